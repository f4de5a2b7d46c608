import { join } from "node:path";
import type { StoredStudy } from "../../farm/stored-study.ts";
import { summaryRecord } from "../../library/study/outputs.ts";
import { EXIT } from "../exit.ts";
import { describeDoubts, describeShortfall, formatSummary } from "./study-summary.ts";
import { note, noteError, print, printJson, warn } from "./terminal.ts";

export interface Conclusion {
  /** Where the outputs were written, if they were. */
  readonly out?: string;
  readonly json?: boolean;
  /** Further fields for `--json`. */
  readonly extra?: Readonly<Record<string, unknown>>;
}

/** Prints a study's table or JSON, names its doubtful and failed jobs, and sets the exit code if it is incomplete. */
export function concludeStudy(results: Pick<StoredStudy, "study" | "summary">, conclusion: Conclusion): void {
  const { study, summary } = results;
  const { out, json, extra } = conclusion;
  if (!summary.complete) process.exitCode = EXIT.failed;
  if (json) printJson({ ...summaryRecord(results), out, ...extra });
  else print(`\n${formatSummary(study, summary)}\n`);

  const doubts = describeDoubts(summary);
  if (doubts) warn(doubts);
  const shortfall = describeShortfall(summary);
  if (shortfall) noteError(shortfall);
  if (out !== undefined) note(`The tables are in ${out}, and the figures in ${join(out, "report.html")}`);
}
