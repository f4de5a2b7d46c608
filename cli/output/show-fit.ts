// What `fit` and `replay` show in the terminal.
import { join } from "node:path";
import type { Command } from "commander";
import { describeHoldout } from "../../core/posterior/forecast/holdout.ts";
import { fitIntoFolder, type NamedFit } from "../../library/fit/outputs.ts";
import { holdoutOf } from "../../library/fit/plan-fit.ts";
import { REPORT_PAGE } from "../../library/folder.ts";
import { interruptible } from "../exit.ts";
import { commandWords, type OutputFlags } from "../flags/fit.ts";
import { formatFit } from "./fit-summary.ts";
import { withProgress } from "./progress.ts";
import { formatDuration, note, print, printJson, TERMINAL, warn } from "./terminal.ts";

function describeLongFit(timeLeft: string): string {
  return (
    `This fit may take another ${timeLeft}, or longer if its chains must be extended. ` +
    "If it is interrupted it writes nothing, and starts afresh the next time."
  );
}

/** The flags that `--auto` prints have a prior and an order, so a fit with those is not sent back to it. */
function leavesChoices(command: Command): boolean {
  const { auto, order, prior } = command.opts();
  return command.name() === "fit" && !auto && (order === undefined || prior === undefined);
}

/** Has the library run a fit under a progress bar, and prints the result. */
export async function showFit(fit: NamedFit, command: Command): Promise<void> {
  const { out, keepPaths, threads, json } = command.opts<OutputFlags>();
  const options = { out, keepPaths, threads, command: commandWords(command) };
  const written = await interruptible("Interrupted. Nothing was written.", (signal) =>
    withProgress(
      "iterations",
      (onProgress) => fitIntoFolder(fit, { ...options, signal, onProgress }, TERMINAL),
      describeLongFit,
    ),
  );
  if (!written) return;
  const { posterior, answers, changeNotes, summary, samplingSeconds } = written;
  note(`Sampled in ${formatDuration(samplingSeconds)}`);
  if (json) printJson({ ...summary, out });
  else print(`\n${formatFit(written, fit.settings, fit.seeds.length, fit.series.dates)}\n`);
  const holdout = holdoutOf(fit, answers);
  if (holdout && !json) print(`${describeHoldout(holdout)}\n`);
  for (const text of changeNotes) note(text);
  for (const { warning } of answers.misfits) warn(warning);
  for (const warning of posterior.diagnostics.warnings) warn(warning);
  if ((answers.misfits.length > 0 || fit.cautioned?.includes("trend")) && leavesChoices(command))
    note(
      "Try --auto, which chooses the transform, seasons, orders, volatility and mean that you have not set.",
    );
  note(`The tables are in ${out}, and the figures in ${join(out, REPORT_PAGE)}`);
}
