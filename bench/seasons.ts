// Moving averages and seasons: accuracy on `ls1` and `ls2`, and the cost of fits against a default fit of 1,500 points.
// `--data FOLDER` adds the real series that docs/benchmarks.md names, `--replicates N` sets those of the study (default 100),
// and `--seeds N` the fits of each series (default 3).

import { join } from "node:path";
import { parseArgs } from "node:util";
import { range } from "d3-array";
import type { FitSettings } from "../core/chain/settings.ts";
import { type PrepareOptions, prepareSeries } from "../core/series/prepare.ts";
import { readSeries, runStudy, simulate } from "../index.ts";
import { defaultFitSeconds, fitHere } from "./support/fit-here.ts";
import { median, OutOfTime } from "./support/measure.ts";
import { figure, printResults, type Result } from "./support/results.ts";

type Options = FitSettings & PrepareOptions;

const ADAPTIVE = { prior: { kind: "adaptive" } } as const;
const AIRLINE = { order: 0, maOrder: 1, season: "12:0,1,1" };
const DEMAND = { order: 1, transform: "log" } as const;
const REAL: readonly { file: string; options: Options; atMost: number }[] = [
  { file: "air-passengers.csv", options: { ...AIRLINE, transform: "log-diff" }, atMost: 3 },
  { file: "co2.csv", options: { ...AIRLINE, transform: "diff" }, atMost: 3 },
  { file: "us-unemployed-construction.csv", options: { ...AIRLINE, transform: "log-diff" }, atMost: 3 },
  { file: "taylor.csv", options: { ...DEMAND, season: [48, "336:0,1,1"] }, atMost: 20 },
  { file: "taylor.csv", options: { ...DEMAND, season: [48, 336], volatility: true }, atMost: 20 },
  { file: "taylor.csv", options: { ...DEMAND, season: [48, 336] }, atMost: 20 },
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

/** The fit of median cost among the seeds, and the warnings of all. One that is cut off at `limit` seconds costs Infinity. */
function typicalFit(
  values: ArrayLike<number>,
  options: Options,
  limit = Infinity,
): { seconds: number; warnings: string[] } {
  const { series } = prepareSeries(values, options);
  const fits = range(1, Number(flags.seeds) + 1).map((seed) => {
    try {
      const { seconds, diagnostics } = fitHere(series, { ...ADAPTIVE, ...options, seed }, limit);
      return { seconds, warnings: diagnostics.warnings };
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      return { seconds: Infinity, warnings: [error.message] };
    }
  });
  return {
    seconds: median(fits.map(({ seconds }) => seconds)),
    warnings: fits.flatMap(({ warnings }) => warnings),
  };
}

async function realCosts(folder: string): Promise<Result[]> {
  const unit = defaultFitSeconds();
  const results: Result[] = [];
  for (const { file, options, atMost } of REAL) {
    const { seconds, warnings } = typicalFit(
      (await readSeries(join(folder, file))).values,
      options,
      2 * atMost * unit,
    );
    const name = `${file}, ${options.season}${options.volatility ? ", volatility" : ""}`;
    const detail = `${figure(seconds)} s against ${figure(unit)} s`;
    results.push(
      { what: `${name}: CPU time`, value: seconds / unit, unit: "×", atMost, detail },
      { what: `${name}: sampler warnings`, value: warnings.length, atMost: 0, detail: warnings[0] },
    );
  }
  return results;
}

function seasonalSeconds(length: number, period: number): number {
  const line = (from: number, to: number) => [from, to].map((value, at) => ({ at, value: [value] }));
  const seasonal = [{ period, phi: line(0.3, 0.7) }];
  const { values } = simulate({ name: "seasonal", length, ma: line(0.6, 0.2), seasonal });
  return typicalFit(values, { order: 0, maOrder: 1, season: period }).seconds;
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
  ...(flags.data ? await realCosts(flags.data) : []),
  ...growth(),
]);
