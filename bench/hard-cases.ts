// `fit` where Q's posterior is wide or far from its prior, against an easy fit of the same size.
// `--data DIR` adds two public series that are not shipped: INDPRO.csv (from FRED) and speech.csv
// (from the R package astsa).
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Diagnostics } from "../core/posterior/posterior.ts";
import { measureCommand, median, scratchFolder } from "./support/measure.ts";
import { figure, printResults, type Result } from "./support/results.ts";

const REFERENCE = join(import.meta.dirname, "../test/fixtures/reference");
const SEEDS = ["1", "2", "3"];

interface Case {
  readonly file: string;
  readonly reading: readonly string[];
  readonly model: readonly string[];
  /** A reference series that the model fits well. It is cut to the hard series' length. */
  readonly easy: string;
}

interface Fit {
  readonly cpuSeconds: number;
  readonly diagnostics: Diagnostics;
  readonly series: { readonly length: number };
}

const { values } = parseArgs({ options: { data: { type: "string" } } });
const scratch = scratchFolder();

function fits(file: string, flags: readonly string[]): Fit[] {
  return SEEDS.map((seed) => {
    const words = ["fit", file, ...flags, "--seed", seed, "--json", "--out", join(scratch, "fit")];
    const { cpuSeconds, stdout } = measureCommand(words);
    return { ...JSON.parse(stdout), cpuSeconds };
  });
}

function resultsOf(name: string, { file, reading, model, easy }: Case): Result[] {
  const hard = fits(file, [...reading, ...model]);
  const lines = readFileSync(join(REFERENCE, easy), "utf8").split("\n");
  const easyFile = join(scratch, easy);
  writeFileSync(easyFile, lines.slice(0, hard[0].series.length + 1).join("\n"));
  const [hardSeconds, easySeconds] = [hard, fits(easyFile, model)].map((runs) =>
    median(runs.map((run) => run.cpuSeconds)),
  );
  const rhat = Math.max(...hard.map(({ diagnostics }) => diagnostics.rhat));
  return [
    { what: `${name}: R-hat − 1, at worst`, value: rhat - 1, atMost: 0.02 },
    {
      what: `${name}: effective draws of Q, at worst`,
      value: Math.min(...hard.map(({ diagnostics }) => diagnostics.essCovariance)),
      atLeast: 200,
    },
    {
      what: `${name}: CPU time over an easy fit's`,
      value: hardSeconds / easySeconds,
      unit: "×",
      atMost: 8,
      detail: `${figure(hardSeconds)} s against ${figure(easySeconds)} s`,
    },
  ];
}

const cases = new Map<string, Case>([
  [
    "leaky, dw-15",
    {
      file: join(REFERENCE, "leaky.csv"),
      reading: [],
      model: ["--likelihood", "dw-15", "--no-standardize"],
      easy: "dahlhaus.csv",
    },
  ],
]);
for (const [name, ...reading] of [["INDPRO", "--transform", "log-diff"], ["speech"]]) {
  for (const likelihood of ["time", "bw-100-50"]) {
    if (values.data === undefined) continue;
    const model = ["--volatility", "--likelihood", likelihood];
    cases.set(`${name}, ${likelihood}`, {
      file: join(values.data, `${name}.csv`),
      reading,
      model,
      easy: "volatile.csv",
    });
  }
}
printResults(
  `Hard posteriors under fit, over ${SEEDS.length} seeds`,
  [...cases].flatMap(([name, hardCase]) => resultsOf(name, hardCase)),
);
