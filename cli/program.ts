import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../core/errors.ts";
import { packageVersion } from "../library/version.ts";
import { EXIT } from "./exit.ts";
import { examples } from "./flags/common.ts";
import { noteError, printable } from "./output/terminal.ts";

/** In the order of `--help`. Only the command that is asked for is loaded. */
const COMMANDS: Record<string, () => Promise<{ register(program: Command): void }>> = {
  run: () => import("./commands/run.ts"),
  fit: () => import("./commands/fit.ts"),
  replay: () => import("./commands/replay.ts"),
  report: () => import("./commands/report.ts"),
  merge: () => import("./commands/merge.ts"),
  simulate: () => import("./commands/simulate.ts"),
  periodogram: () => import("./commands/periodogram.ts"),
  plan: () => import("./commands/plan.ts"),
  doctor: () => import("./commands/doctor.ts"),
  submit: () => import("./commands/submit.ts"),
  status: () => import("./commands/status.ts"),
  list: () => import("./commands/list.ts"),
  fetch: () => import("./commands/fetch.ts"),
  retry: () => import("./commands/retry.ts"),
  cancel: () => import("./commands/cancel.ts"),
  delete: () => import("./commands/delete.ts"),
  worker: () => import("./commands/worker.ts"),
};

/** The program with the named command, or with all of them if there is none of that name. */
export async function createProgram(command = ""): Promise<Command> {
  const program = new Command("whittle-farm")
    .description("Bayesian time-varying autoregressions under exact and Whittle likelihoods.")
    .version(packageVersion())
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.split("\n").map(printable).join("\n")) })
    .showHelpAfterError("Add --help for the options and some examples.")
    .addHelpText(
      "after",
      `${examples(
        "run quick --out results/quick",
        "fit prices.csv --transform log-diff --prior adaptive --volatility --out results/prices",
        "submit paper --sampler hmc --wait --out results/paper",
      )}\n\nExit codes: 0 done, 1 failed or incomplete, 2 bad input, 130 interrupted.`,
    );
  const loaders = Object.hasOwn(COMMANDS, command) ? [COMMANDS[command]] : Object.values(COMMANDS);
  for (const load of loaders) (await load()).register(program);
  return program;
}

/** Runs one command line, and turns whatever it throws into a message and an exit code. */
export async function runProgram(args: readonly string[]): Promise<void> {
  try {
    if (args[0] === "--client" && args.length === 2)
      return await (await import("./client/serve.ts")).serveClient(args[1], createProgram);
    const program = await createProgram(args[0]);
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = explain(error);
  }
}

function explain(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  const trace = process.env.WHITTLE_FARM_DEBUG && error instanceof Error ? error.stack : undefined;
  noteError(trace ?? messageOf(error));
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}
