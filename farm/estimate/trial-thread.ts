// Times one job on a thread of the trial.

import { Piscina } from "piscina";
import type { ChainDraws } from "../../core/chain/draws.ts";
import { messageOf } from "../../core/errors.ts";
import { parseLikelihood } from "../../core/likelihoods/likelihood.ts";
import { layoutOf, parameterNames } from "../../core/model/layout.ts";
import { summarize } from "../../core/posterior/summarize.ts";
import { SAMPLERS } from "../../core/samplers/index.ts";
import { finishJob, startJob } from "../../core/study/chain.ts";
import { experimentOf } from "../../core/study/jobs.ts";
import type { Job, Study } from "../../core/study/study.ts";
import { startCpuClock } from "../cpu-time.ts";

export interface TrialTask {
  readonly job: Job;
  /** The wall time after which the chain is cut off. */
  readonly limitSeconds: number;
}

export interface Timing {
  /** The CPU time of the whole job, measured or extrapolated. */
  readonly seconds: number;
  /** Whether the job ran to its end, with its own settings. */
  readonly whole: boolean;
  readonly error?: string;
}

const WARM_UP_SECONDS = 0.1;
/** On a busy machine a stretch of wall time may hold less than one tick of the CPU clock. */
const LEAST_CPU_SECONDS = 0.02;
/** Fewer draws than this have no summary whose time would say anything. */
const LEAST_KEPT = 16;
const SUMMARY_ROWS = 500;

/** The kernels that this thread has run, each of which is slow until the engine has optimised it. */
const warm = new Set<string>();

export default function timeJob({ job, limitSeconds }: TrialTask): Timing {
  const study: Study = Piscina.workerData;
  const kernel = `${parameterNames(layoutOf(experimentOf(study, job.experiment)))} ${parseLikelihood(job.likelihood).family}`;
  const clock = startCpuClock();
  try {
    if (!warm.has(kernel)) time(withoutBurnIn(study), job, Math.min(WARM_UP_SECONDS, limitSeconds));
    warm.add(kernel);
    return time(study, job, limitSeconds);
  } catch (error) {
    return { seconds: clock(), whole: false, error: messageOf(error) };
  }
}

/** Keeps every draw from the first, so that even a short stretch has a summary to time. */
function withoutBurnIn(study: Study): Study {
  const { kind, draws, particles } = study.sampler;
  return { ...study, sampler: { kind, draws, particles, burnIn: 0, thin: 1 } };
}

function time(study: Study, job: Job, limitSeconds: number): Timing {
  // A sampler that tunes itself during burn-in, or extends its chain, must be timed with its own settings.
  const timed = SAMPLERS[study.sampler.kind].constantIterationCost ? withoutBurnIn(study) : study;
  const clock = startCpuClock();
  const chain = startJob(timed, job);
  const startedAt = performance.now();
  const runUntil = (share: number): { iteration: number; seconds: number } => {
    const leastSeconds = clock() + LEAST_CPU_SECONDS;
    while (!chain.done) {
      chain.step();
      if (performance.now() - startedAt > 1000 * share * limitSeconds && clock() > leastSeconds) break;
    }
    return { iteration: chain.iteration, seconds: clock() };
  };
  const first = runUntil(0.25);
  const last = runUntil(1);
  if (chain.done && timed === study) {
    finishJob(study, job, chain);
    return { seconds: clock(), whole: true };
  }

  const perIteration = (last.seconds - first.seconds) / Math.max(1, last.iteration - first.iteration);
  // A chain that may be costly has an early first goal, and is unlikely to end there.
  const goal = Math.max(chain.goal, study.sampler.draws);
  const sampling = last.seconds + perIteration * (goal - chain.iteration);
  const kept = (goal - study.sampler.burnIn) / study.sampler.thin;
  return { seconds: sampling + summarySeconds(chain.save(), kept), whole: false };
}

/** The time of a summary of so many draws. That of a few is mostly fixed cost, so they are repeated first. */
function summarySeconds(draws: ChainDraws, kept: number): number {
  if (draws.paths.length < LEAST_KEPT) return 0;
  const rows = Math.min(kept, Math.max(SUMMARY_ROWS, draws.monitored.length));
  const repeat = <Row>(from: readonly Row[]): Row[] =>
    Array.from(
      { length: (rows * from.length) / draws.monitored.length },
      (_, row) => from[row % from.length],
    );
  const clock = startCpuClock();
  summarize([{ ...draws, monitored: repeat(draws.monitored), paths: repeat(draws.paths) }]);
  return (clock() * kept) / rows;
}
