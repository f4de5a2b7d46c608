import type { Command } from "commander";
import { InputError } from "../../core/errors.ts";
import { STATIONARY_NAME } from "../../core/stationary/study.ts";
import { addJsonOption, addThreadsOption, examples } from "../flags/common.ts";
import { addStudyOptions, studyFromFlags } from "../flags/study.ts";
import type { RunFlags } from "../output/show-study.ts";

const STATIONARY_FLAGS = ["--out", "--replicates", "--seed", "--threads", "--json"];

function requireStationaryFlags(command: Command): void {
  const refused = command.options
    .filter((option) => command.getOptionValueSource(option.attributeName()) === "cli")
    .map((option) => option.long ?? option.flags)
    .filter((flag) => !STATIONARY_FLAGS.includes(flag));
  if (refused.length === 0) return;
  throw new InputError(
    `${STATIONARY_NAME} has a fixed design and no sampler, so leave out ${refused.join(", ")}. ` +
      `It takes ${STATIONARY_FLAGS.join(", ")}.`,
  );
}

async function run(nameOrFile: string, flags: RunFlags, command: Command): Promise<void> {
  const { showStationary, showStudy } = await import("../output/show-study.ts");
  if (nameOrFile !== STATIONARY_NAME) return showStudy(await studyFromFlags(nameOrFile, flags), flags);
  requireStationaryFlags(command);
  return showStationary(flags);
}

export function register(program: Command): void {
  const command = program
    .command("run")
    .summary("run a study on this machine's cores")
    .description("Runs a study on this machine's cores. Run again, it computes only what the folder lacks.")
    .argument(
      "<study>",
      "quick, paper, frontier, classics, arma, stationary-ar1, egg-prices, or a YAML or JSON file",
    )
    .requiredOption("--out <dir>", "the folder for the results")
    .option("--shard <I/N>", "compute only share I of N of the replicates, for merge to join");
  addJsonOption(addThreadsOption(addStudyOptions(command)))
    .addHelpText(
      "after",
      examples(
        "run quick --out results/quick",
        "run paper --sampler hmc --replicates 10 --out results/paper",
        "run paper --experiments dahlhaus --likelihoods dw-15,dw-15-taper --out results/taper",
        "run egg-prices --data prices.csv --column price --out results/eggs",
        "run my-study.yaml --threads 4 --json --out results/mine",
        "run my-study.yaml --shard 2/8 --out shards/2",
      ),
    )
    .action(run);
}
