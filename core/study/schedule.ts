// The order in which jobs start. It changes no number, only how soon a study ends and how well its remaining time is estimated.
import { mean } from "d3-array";
import { parseLikelihood } from "../likelihoods/likelihood.ts";
import { layoutOf } from "../model/layout.ts";
import { SAMPLERS } from "../samplers/index.ts";
import type { SamplerDefinition } from "../samplers/sampler.ts";
import { jobsOfReplicate, lengthOf, replicateCount } from "./jobs.ts";
import type { Job, Study } from "./study.ts";

export interface ScheduledJob {
  readonly job: Job;
  /** Roughly the work of one iteration, in coordinates of a state under `time`. */
  readonly cost: number;
}

function pathCost(name: string, length: number, order: number): number {
  const likelihood = parseLikelihood(name);
  return likelihood.stateCount(length, order) * likelihood.costPerState;
}

/**
 * Replicate by replicate, so that the mix of work is even from start to end and a study that is cut short
 * covers every experiment. Within a replicate the longest jobs go first, so that no thread idles for long at the end.
 */
export function schedule(study: Study): ScheduledJob[] {
  const rounds: ScheduledJob[][] = [];
  for (const experiment of study.experiments) {
    const length = lengthOf(experiment);
    const { dimension, lags } = layoutOf(experiment);
    const costs = study.likelihoods.map((name) => dimension * pathCost(name, length, lags));
    for (let replicate = 1; replicate <= replicateCount(study, experiment); replicate++) {
      rounds[replicate - 1] ??= [];
      const jobs = jobsOfReplicate(study, { experiment: experiment.name, replicate });
      for (const [index, job] of jobs.entries()) rounds[replicate - 1].push({ job, cost: costs[index] });
    }
  }
  return rounds.flatMap((round) => round.sort((a, b) => b.cost - a.cost));
}

/** Roughly the CPU seconds of a study's average job. Undefined if only a trial of its sampler can tell. */
export function roughJobSeconds(study: Study): number | undefined {
  const { iterationSeconds }: SamplerDefinition = SAMPLERS[study.sampler.kind];
  if (!iterationSeconds) return undefined;
  return (
    study.sampler.draws * iterationSeconds(study.sampler) * (mean(schedule(study), ({ cost }) => cost) ?? 0)
  );
}
