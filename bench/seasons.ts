// Moving averages and seasons: accuracy on `ls1` and `ls2`, and the cost of fits against a default fit of 1,500 points.
// `--data FOLDER` adds the real series that docs/benchmarks.md names, `--replicates N` sets those of the study (default 100),
// and `--seeds N` the fits of each series (default 3).

import { join } from "node:path";
import { parseArgs } from "node:util";
import { range } from "d3-array";
import { prepareSeries } from "../core/series/prepare.ts";
import { runStudy, simulate } from "../index.ts";
import { defaultFitSeconds } from "./support/default-fit.ts";
import { fitHere } from "./support/fit-here.ts";
import { measureCommand, median, scratchFolder } from "./support/measure.ts";
import { figure, printResults, type Result } from "./support/results.ts";

const ADAPTIVE = { prior: { kind: "adaptive" } } as const;
const AIRLINE = "--order 0 --ma-order 1 --season 12:0,1,1 --forecast 24";
const DEMAND = "--transform log --order 1 --season 48 --season";
const REAL = [
  { file: "air-passengers.csv", model: `--transform log-diff ${AIRLINE}`, atMost: 3 },
  { file: "co2.csv", model: `--transform diff ${AIRLINE}`, atMost: 3 },
  { file: "us-unemployed-construction.csv", model: `--transform log-diff ${AIRLINE}`, atMost: 3 },
  { file: "taylor.csv", model: `${DEMAND} 336:0,1,1`, atMost: 20 },
  { file: "taylor.csv", model: `${DEMAND} 336 --volatility`, atMost: 20 },
  { file: "taylor.csv", model: `${DEMAND} 336`, atMost: 20 },
];

const { values: flags } = parseArgs({
  options: {
    data: { type: "string" },
    replicates: { type: "string", default: "100" },
    seeds: { type: "string", default: "3" },
  },
});

async function spectralErrors(replicates: number): Promise<Result[]> {
  if (replicates === 0) return [];
  const { rows } = await runStudy({
    replicates,
    experiments: [
      { name: "ls1", maOrder: 2, volatility: true },
      { name: "ls2", maOrder: 1, volatility: true },
    ],
    likelihoods: ["time"],
    ...ADAPTIVE,
  });
  return rows.map(({ experiment, spectralError, spectralErrorSe, doubtful }, i) => ({
    what: `Spectral error on ${experiment}`,
    value: spectralError ?? Number.NaN,
    atMost: [0.075, 0.06][i],
    detail: `standard error ${figure(spectralErrorSe ?? Number.NaN)}, ${doubtful} of ${replicates} doubtful`,
  }));
}

const seeds = range(1, Number(flags.seeds) + 1);

/** Of whole commands: the median cost among the seeds, and the sampler's warnings under all. */
function realCosts(folder: string): Result[] {
  const out = scratchFolder();
  return REAL.flatMap(({ file, model, atMost }) => {
    const unit = defaultFitSeconds();
    const words = [
      "fit",
      join(folder, file),
      ...model.split(" "),
      "--prior",
      "adaptive",
      "--json",
      "--out",
      out,
    ];
    const runs = seeds.map((seed) => measureCommand([...words, "--seed", String(seed)]));
    const seconds = median(runs.map(({ cpuSeconds }) => cpuSeconds));
    const warnings: string[] = runs.flatMap(({ stdout }) => JSON.parse(stdout).diagnostics.warnings);
    const name = `${file} ${model}`;
    const detail = `${figure(seconds)} s against ${figure(unit)} s`;
    return [
      { what: `${name}: CPU time`, value: seconds / unit, unit: "×", atMost, detail },
      { what: `${name}: sampler warnings`, value: warnings.length, atMost: 0, detail: warnings[0] },
    ];
  });
}

function seasonalSeconds(length: number, period: number): number {
  const line = (from: number, to: number) => [from, to].map((value, at) => ({ at, value: [value] }));
  const seasonal = [{ period, phi: line(0.3, 0.7) }];
  const { values } = simulate({ name: "seasonal", length, ma: line(0.6, 0.2), seasonal });
  const { series } = prepareSeries(values);
  return median(
    seeds.map((seed) => fitHere(series, { ...ADAPTIVE, order: 0, maOrder: 1, season: period, seed }).seconds),
  );
}

function growth(): Result[] {
  const [base, longer, slower] = [
    seasonalSeconds(1500, 12),
    seasonalSeconds(15_000, 12),
    seasonalSeconds(1500, 120),
  ];
  const ratio = (what: string, seconds: number, atMost: number): Result => {
    return {
      what,
      value: seconds / base,
      unit: "×",
      atMost,
      detail: `${figure(seconds)} s against ${figure(base)} s`,
    };
  };
  return [
    ratio("CPU time as T grows from 1,500 to 15,000", longer, 12),
    ratio("CPU time as the period grows from 12 to 120", slower, 2),
  ];
}

printResults("Moving averages and seasons, under the adaptive prior", [
  ...(await spectralErrors(Number(flags.replicates))),
  ...(flags.data ? realCosts(flags.data) : []),
  ...growth(),
]);
