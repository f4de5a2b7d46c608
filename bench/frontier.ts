// The likelihoods beyond the paper against their targets, from finished runs of the studies frontier and paper.
// Without a run of paper, its 24 likelihoods are read from docs/results/summary.csv.
//   npm run bench -- frontier FRONTIER_FOLDER [PAPER_FOLDER]

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { least } from "d3-array";
import { REFERENCE_LIKELIHOOD } from "../core/likelihoods/index.ts";
import { figure, printResults, type Result } from "./support/results.ts";

const TARGETS = {
  "bw-30-15-balanced": { perturbation: 0.85, cpuTime: 0.45 },
  "bw-30-15-debiased": { perturbation: 0.7, cpuTime: 1 },
  "time-15": { perturbation: 0.7, cpuTime: 0.25 },
};

type Row = Record<"experiment" | "likelihood", string> &
  Record<"replicates" | "perturbation" | "efficiency" | "coverage95" | "cpu_seconds", number>;

const readSummary = (folder: string): Row[] =>
  parse(readFileSync(join(folder, "summary.csv")), { columns: true, cast: true });

const [frontierFolder, paperFolder = join(import.meta.dirname, "../docs/results")] = process.argv.slice(2);
if (frontierFolder === undefined) {
  console.error("Give the --out folder of `run frontier`, and optionally one of `run paper --sampler hmc`.");
  process.exit(2);
}
const [frontier, paper] = [frontierFolder, paperFolder].map(readSummary);

for (const experiment of new Set(paper.map((row) => row.experiment))) {
  const rowOf = (likelihood: string): Row => {
    const found = frontier.find((row) => row.experiment === experiment && row.likelihood === likelihood);
    if (!found) throw new Error(`${frontierFolder} has no ${likelihood} in ${experiment}.`);
    return found;
  };
  const exact = rowOf(REFERENCE_LIKELIHOOD);
  const rivals = paper.filter(
    (row) => row.experiment === experiment && row.likelihood !== REFERENCE_LIKELIHOOD,
  );
  const best = least(rivals, (row) => row.perturbation) as Row;
  const results = Object.entries(TARGETS).flatMap(([likelihood, target]): Result[] => {
    const own = rowOf(likelihood);
    return [
      {
        what: `${likelihood}: perturbation over the least of the paper's ${rivals.length}`,
        value: own.perturbation / best.perturbation,
        atMost: target.perturbation,
        detail: `${figure(own.perturbation)} against ${figure(best.perturbation)} of ${best.likelihood}`,
      },
      { what: `${likelihood}: efficiency`, value: own.efficiency, atLeast: 0.97 },
      { what: `${likelihood}: coverage`, value: own.coverage95, atLeast: 0.95 },
      {
        what: `${likelihood}: CPU time of a job over that of time`,
        value: own.cpu_seconds / exact.cpu_seconds,
        atMost: target.cpuTime,
        detail: `${figure(own.cpu_seconds)} s against ${figure(exact.cpu_seconds)} s`,
      },
    ];
  });
  printResults(
    `${experiment}, ${exact.replicates} replicates against the paper's ${best.replicates}`,
    results,
  );
}
