// The adaptive prior against the paper's on the same series: accuracy, cost, doubtful chains and the verdict.
// Each fit is one chain of default length under `time`. `--replicates N` sets the series of each process (default 100).
import { parseArgs } from "node:util";
import { mean, sum } from "d3-array";
import { Chain } from "../core/chain/chain.ts";
import { resolveSampler } from "../core/chain/resolve.ts";
import { deriveSeed } from "../core/math/random.ts";
import { coverage95, rootMeanSquareError } from "../core/measures/measures.ts";
import type { PriorKind } from "../core/model/priors/index.ts";
import { summarize } from "../core/posterior/summarize.ts";
import { verdictOf } from "../core/posterior/verdict/verdict.ts";
import { simulate, truthOf } from "../core/series/experiments.ts";
import type { Truth } from "../core/series/simulation.ts";
import { figure, printResults, type Result } from "./support/results.ts";

const builtIn = (name: string): Truth => truthOf({ kind: "built-in", name });

const PROCESSES = [
  { name: "static-ar3", truth: builtIn("static-ar3"), ratio: 0.27, changes: false },
  { name: "two breaks", truth: builtIn("two-breaks"), ratio: 0.7, changes: true },
  { name: "dahlhaus", truth: builtIn("dahlhaus"), ratio: 1, changes: true },
  { name: "near-unit-root", truth: builtIn("near-unit-root"), ratio: 0.95, changes: true },
];

interface Fit {
  readonly rmse: number;
  readonly coverage: number;
  readonly cpuSeconds: number;
  readonly isDoubtful: boolean;
  readonly claimsChange: boolean;
}

const { values } = parseArgs({ options: { replicates: { type: "string", default: "100" } } });
const replicates = Number(values.replicates);

function fit(name: string, truth: Truth, replicate: number, kind: PriorKind): Fit {
  const series = simulate(truth, deriveSeed("adaptive benchmark", name, replicate));
  const model = { order: truth.order, volatility: false, likelihood: "time", prior: { kind } };
  const before = process.cpuUsage();
  const chain = new Chain(series, { ...model, sampler: resolveSampler() }, deriveSeed(name, replicate));
  while (!chain.done) chain.step();
  const chains = [chain.save()];
  const posterior = summarize(chains);
  const verdict = verdictOf(chains, posterior, series) ?? [];
  const { user, system } = process.cpuUsage(before);
  return {
    rmse: rootMeanSquareError(posterior, truth),
    coverage: coverage95(posterior, truth),
    cpuSeconds: (user + system) / 1e6,
    isDoubtful: posterior.diagnostics.warnings.length > 0,
    claimsChange: verdict.some(({ changes }) => changes),
  };
}

function shareOf(what: string, fits: readonly Fit[], key: "isDoubtful" | "claimsChange"): Result {
  const count = sum(fits, (each) => Number(each[key]));
  return { what, value: (100 * count) / fits.length, unit: "%", detail: `${count} of ${fits.length}` };
}

function verdictResult(name: string, fits: readonly Fit[], changes: boolean): Result {
  const share = shareOf(`${name}: change is claimed`, fits, "claimsChange");
  return changes ? { ...share, atLeast: 95 } : { ...share, atMost: 5 };
}

const results: Result[] = [];
const adaptiveFits: Fit[] = [];
for (const { name, truth, ratio, changes } of PROCESSES) {
  // The priors take turns, so other load on the machine does not change the ratio of their costs.
  const pairs = Array.from({ length: replicates }, (_, i) => [
    fit(name, truth, i, "adaptive"),
    fit(name, truth, i, "paper"),
  ]);
  const meansOf = (key: "rmse" | "coverage" | "cpuSeconds"): number[] =>
    [0, 1].map((prior) => mean(pairs, (pair) => pair[prior][key]) ?? Number.NaN);
  const ratioOf = (what: string, [own, papers]: number[], atMost: number): Result => ({
    what: `${name}: ${what} over the paper's`,
    value: own / papers,
    atMost,
    detail: `${figure(own)} against ${figure(papers)}`,
  });
  const fits = pairs.map(([own]) => own);
  adaptiveFits.push(...fits);
  results.push(
    ratioOf("RMSE", meansOf("rmse"), ratio),
    { what: `${name}: coverage of the 95% band`, value: meansOf("coverage")[0], atLeast: 0.9 },
    // A chain crosses slowly between a jump and a fast glide, and is extended for that.
    ratioOf("CPU seconds", meansOf("cpuSeconds"), name === "two breaks" ? 10 : 3),
    verdictResult(name, fits, changes),
    shareOf(`${name}: doubtful chains`, fits, "isDoubtful"),
  );
}
results.push({ ...shareOf("All: doubtful chains", adaptiveFits, "isDoubtful"), atMost: 1 });
printResults(`The adaptive prior, over ${replicates} replicates`, results);
