// What a whole `hmc` job costs at default settings, and the effective draws that it gives.
// `--replicates N` sets the jobs of each cell (default 3), and `--every K` takes every K-th likelihood only.
// `--against DIR` also runs each job in another checkout, which must be built. The two take turns, so that a drift
// in the machine's speed cancels.

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { groups, sum } from "d3-array";
import type { Diagnostics } from "../core/posterior/posterior.ts";
import { BUILT_IN_STUDIES } from "../core/study/built-in.ts";
import { startJob } from "../core/study/chain.ts";
import { resolveStudy } from "../core/study/resolve.ts";
import type { Job, Study } from "../core/study/study.ts";
import { cpuSeconds, median, secondsPerCall } from "./support/measure.ts";
import { figure, printResults, type Result } from "./support/results.ts";

interface Measured {
  readonly seconds: number;
  readonly diagnostics: Diagnostics;
}

const { values } = parseArgs({
  options: {
    replicates: { type: "string", default: "3" },
    every: { type: "string", default: "1" },
    against: { type: "string" },
  },
});
const replicates = Array.from({ length: Number(values.replicates) }, (_, index) => index + 1);

/** Measures the paper's jobs under `hmc` with the code of a checkout. */
async function measurerOf(checkout: string): Promise<(job: Job) => Measured> {
  const load = (file: string) => import(pathToFileURL(resolve(checkout, "core/study", file)).href);
  const jobs: typeof import("../core/study/chain.ts") = await load("chain.ts");
  const studies: typeof import("../core/study/resolve.ts") = await load("resolve.ts");
  const study = await studies.resolveStudy({ ...BUILT_IN_STUDIES.paper, sampler: { kind: "hmc" } });
  const measure = (job: Job): Measured => {
    const results: Diagnostics[] = [];
    const seconds = cpuSeconds(() => {
      const chain = jobs.startJob(study, job);
      while (!chain.done) chain.step();
      results.push(jobs.finishJob(study, job, chain).diagnostics);
    });
    return { seconds, diagnostics: results[0] };
  };
  // First jobs let the compiler warm up, as it has in all but the first jobs of a thread.
  for (const likelihood of ["time", "dw-15-boundary", "bw-30-15"])
    measure({ experiment: "dahlhaus", replicate: 1, likelihood });
  return measure;
}

/** The CPU time of a job under `pgas` at the paper's settings, from that of its sweeps. */
function pgasSeconds(paper: Study, likelihood: string): number {
  const chain = startJob(paper, { experiment: "dahlhaus", replicate: 1, likelihood });
  return paper.sampler.draws * secondsPerCall([() => chain.step()])[0];
}

const paper = await resolveStudy(BUILT_IN_STUDIES.paper);
const measure = await measurerOf(resolve(import.meta.dirname, ".."));
const measureOther = values.against === undefined ? undefined : await measurerOf(values.against);

const cells = paper.experiments.flatMap(({ name: experiment }) =>
  paper.likelihoods
    .filter((likelihood, index) => index % Number(values.every) === 0 || likelihood === "dw-15")
    .map((likelihood) => ({
      name: `${experiment}, ${likelihood}`,
      jobs: replicates.map((replicate) => {
        const job = { experiment, replicate, likelihood };
        return {
          ...measure(job),
          family: likelihood.split("-")[0],
          otherSeconds: measureOther?.(job).seconds ?? 0,
        };
      }),
    })),
);

function worstCell(what: string, atLeast: number, read: (diagnostics: Diagnostics) => number): Result {
  const medians = cells.map(({ jobs }) => median(jobs.map(({ diagnostics }) => read(diagnostics))));
  const value = Math.min(...medians);
  const detail = `${cells[medians.indexOf(value)].name}; the median cell has ${figure(median(medians))}`;
  return { what, value, atLeast, detail };
}

const againstPgas = ["time", "dw-15"].map((likelihood): Result => {
  const jobs = cells.filter(({ name }) => name === `dahlhaus, ${likelihood}`).flatMap((cell) => cell.jobs);
  const [own, theirs] = [median(jobs.map(({ seconds }) => seconds)), pgasSeconds(paper, likelihood)];
  const detail = `${figure(own)} s against ${figure(theirs)} s`;
  return { what: `CPU time saved on pgas, ${likelihood} at order 2`, value: theirs / own, unit: "×", detail };
});
const all = cells.flatMap(({ jobs }) => jobs);

function againstOther(what: string, jobs: typeof all, atMost?: number): Result {
  const [own, theirs] = [sum(jobs, (job) => job.seconds), sum(jobs, (job) => job.otherSeconds)];
  const detail = `${figure(own)} s against ${figure(theirs)} s`;
  return {
    what: `CPU time over the other checkout's, ${what}`,
    value: own / theirs,
    unit: "×",
    atMost,
    detail,
  };
}

const byFamily = groups(all, ({ family }) => family).map(([family, jobs]) => againstOther(family, jobs));

printResults(`hmc on ${cells.length} cells of the paper`, [
  ...(measureOther ? [againstOther("all cells", all, 0.75), ...byFamily] : []),
  ...againstPgas,
  {
    what: "Mean CPU time of a job",
    value: sum(all, (job) => job.seconds) / all.length,
    unit: " s",
  },
  worstCell("Median effective draws of φ, in the worst cell", 700, ({ essBulkMedian }) => essBulkMedian),
  worstCell(
    "Least effective draws on Q's diagonal, in the worst cell",
    100,
    ({ essCovariance }) => essCovariance,
  ),
  {
    what: "Doubtful chains",
    value: all.filter((job) => job.diagnostics.warnings.length > 0).length,
    detail: `of ${all.length}`,
  },
]);
