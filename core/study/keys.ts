// A result is known by a hash of all that it depends on, so a changed setting never meets an old result.

import { createHash } from "node:crypto";
import type { ModelSettings } from "../model/model.ts";
import { PAPER_INITIAL_VARIANCE } from "../model/priors/resolve.ts";
import { SAMPLERS } from "../samplers/index.ts";
import type { JobRequest } from "./answers.ts";
import { entryName, experimentOf, jobsOfReplicate, storedSettingsOf } from "./jobs.ts";
import type { Experiment, Job, Replicate, Study, Versions } from "./study.ts";

/** Raise it when anything but a sampler changes a result: simulation, periodograms, priors, stopping, quantiles, diagnostics, answers. */
const PIPELINE_VERSION = 2;
/** Raise it when the same results would give other measures. */
const MEASURES_VERSION = 1;

/** The versions of this program's algorithms. */
export function currentVersions({ sampler }: Pick<Study, "sampler">): Versions {
  return {
    pipeline: PIPELINE_VERSION,
    sampler: SAMPLERS[sampler.kind].version,
    measures: MEASURES_VERSION,
  };
}

/** A stored study keeps the versions that it ran under, so that a later release still finds its results. */
export function versionsOf(study: Study): Versions {
  return study.versions ?? currentVersions(study);
}

/** Neither the order of an object's fields nor a field left undefined changes the hash. */
function canonical(_field: string, value: unknown): unknown {
  if (value instanceof Float64Array) return Array.from(value);
  if (value === null || typeof value !== "object" || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** 128 bits, in lower-case hexadecimal: safe in any key or file name, whatever the experiment is called. */
function hash(...parts: readonly unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts, canonical)).digest("hex").slice(0, 32);
}

const sourceKeys = new WeakMap<Experiment, string>();

/** Where an experiment's series come from. Dates are only labels. */
function sourceKey(experiment: Experiment): string {
  let key = sourceKeys.get(experiment);
  if (key === undefined) {
    const source =
      experiment.kind === "real" ? { ...experiment.series, dates: undefined } : experiment.simulation;
    key = hash(entryName(experiment), source);
    sourceKeys.set(experiment, key);
  }
  return key;
}

const requestKeys = new WeakMap<JobRequest, string>();

/** A request may hold thousands of values, and keys are asked for often. */
function requestKey(request: JobRequest): string {
  const key = requestKeys.get(request) ?? hash(request);
  requestKeys.set(request, key);
  return key;
}

/** Identifies the series that a replicate's jobs share. */
export function seriesKey(study: Study, { experiment, replicate }: Replicate): string {
  return hash(study.seed, sourceKey(experimentOf(study, experiment)), replicate);
}

/** Identifies a job's result. The study's name, its other experiments and likelihoods, and its size play no part. */
export function jobKey(study: Study, job: Job): string {
  const { pipeline, sampler } = versionsOf(study);
  const experiment = experimentOf(study, job.experiment);
  const asked = experiment.kind === "real" && experiment.request ? [requestKey(experiment.request)] : [];
  return hash(pipeline, sampler, seriesKey(study, job), storedSettingsOf(study, job), ...asked);
}

/** Identifies a replicate's measures. */
export function replicateKey(study: Study, replicate: Replicate): string {
  const keys = jobsOfReplicate(study, replicate).map((job) => jobKey(study, job));
  return hash(versionsOf(study).measures, keys);
}

/** Identifies a study's summary: equal for two studies that differ in name alone. */
export function studyKey(study: Study): string {
  const firstReplicates = study.experiments.map(({ name }) =>
    replicateKey(study, { experiment: name, replicate: 1 }),
  );
  return hash(study.replicates, firstReplicates);
}

/**
 * Stored settings leave out the defaults of their time. Under pipeline 1, all of θ₀ had the paper's variance, and the
 * adaptive prior was plainer.
 */
export function withStoredDefaults<Settings extends ModelSettings>(
  settings: Settings,
  pipeline: unknown,
): Settings {
  if (pipeline !== 1) return settings;
  return {
    ...settings,
    prior: { initialVariance: PAPER_INITIAL_VARIANCE, isOfPipeline1: true, ...settings.prior },
  };
}
