import type { Seed } from "../math/random.ts";
import type { ObservedModel } from "../model/model.ts";
import type { Spell } from "../wording.ts";

/** All that a sampler needs, beside its model and settings, to resume with the same bits. */
export type Snapshot = Readonly<Record<string, number | Float64Array | Uint32Array>>;

/** How the sampler itself fared after burn-in. Each sampler gives the fields that apply to it. */
export interface SamplerStatistics {
  /** `hmc`: the mean acceptance probability. */
  readonly acceptance?: number;
  /** `hmc`: trajectories whose energy error blew up. */
  readonly divergences?: number;
  /** `pgas`: the share of states that a sweep changed, on average. */
  readonly updateRate?: number;
}

/** A Markov chain on (θ_0..θ_M, Q, σ²). */
export interface Sampler {
  /** One iteration. The first `burnIn` of them may tune the sampler. */
  step(): void;
  /** Warms up again from the current point for so many iterations, with more caution, and resets the statistics. */
  retune?(burnIn: number): void;
  /** Ends a warm-up before its time. Only a few draws follow, so they should be cheap. */
  cutWarmUp?(): void;
  /** Writes the parameters (see `Layout`) of each of the M states in turn. */
  readPath(into: Float32Array): void;
  /** The current Q, d × d by rows. Valid until the next step. */
  covariance(): Float64Array;
  /** The current σ²; 1 under stochastic volatility. */
  variance(): number;
  /** The states, from 0, at which the current path jumps: one for each jump of each coordinate. */
  jumpStates?(): number[];
  statistics(): SamplerStatistics;
  /** If iterations differ in cost: roughly the arithmetic operations so far, and those of one iteration on a hard posterior. */
  work?(): { readonly done: number; readonly hardIteration: number };
  save(): Snapshot;
  /** Takes the place of the state of a new sampler with the same model and settings. */
  restore(snapshot: Snapshot): void;
}

/** What a sampler reads of a chain's settings. */
export interface SamplerOptions {
  readonly burnIn: number;
  readonly particles?: number;
}

/** The size of a posterior: M states of d coordinates each. */
export interface PathSize {
  readonly states: number;
  readonly dimension: number;
}

/** An entry of the table of samplers. Its warnings name settings through `asKey`. */
export interface SamplerDefinition {
  /** Part of every result's key: raise it when the same seed would give other draws. */
  readonly version: number;
  readonly defaults: SamplerOptions & { readonly draws: number; readonly thin: number };
  /** A chain of default length is extended until it has these effective sizes. Without them, it is not extended. */
  readonly defaultTargets?: {
    /** The 5th percentile of the coefficients', and their median. */
    readonly coefficients: number;
    readonly median: number;
    readonly covariance: number;
  };
  /**
   * Whether every iteration takes the same time, in burn-in and after. If so, the estimate of a study's time
   * scales up a few iterations of a job. If not, it runs whole jobs.
   */
  readonly constantIterationCost: boolean;
  /** If that time is known beforehand: roughly its CPU seconds for each unit of a `ScheduledJob`'s cost. */
  iterationSeconds?(options: SamplerOptions): number;
  /** Throws an InputError if a posterior of this size will not fit. It is called before any work. */
  check?(size: PathSize, options: SamplerOptions, spell: Spell): void;
  /** A sentence on what to try when a chain mixes poorly. `moreDraws` is the setting for a longer chain. */
  mixingAdvice(moreDraws: string): string;
  /** The doubts that the sampler's own statistics raise, over so many iterations after burn-in. */
  warnings?(
    statistics: SamplerStatistics,
    iterations: number,
    options?: SamplerOptions & { readonly draws: number },
  ): string[];
  create(model: ObservedModel, options: SamplerOptions, seed: Seed): Sampler;
}
