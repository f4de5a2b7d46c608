// What a prior of the random walk tells the rest of the program. The priors are listed in index.ts.
import { InputError } from "../../errors.ts";
import type { Layout } from "../layout.ts";

/** θ_0 ~ N(0, initialVariance · I) and σ² ~ IG(varianceShape, varianceScale), whatever the prior of the random walk. */
export interface SharedPrior {
  readonly initialVariance: number;
  /** If the coordinates of θ_0 differ in their variance, that of each. `initialVariance` is then the largest. */
  readonly initialVariances?: readonly number[];
  readonly varianceShape: number;
  readonly varianceScale: number;
}

export function initialVarianceAt(
  { initialVariance, initialVariances }: SharedPrior,
  coordinate: number,
): number {
  return initialVariances?.[coordinate] ?? initialVariance;
}

export const PAPER_VARIANCE_PRIOR = { shape: 0.01, scale: 0.01 } as const;

/** Q ~ IW(degreesOfFreedom, diag(scale)). */
export interface PaperPrior extends SharedPrior {
  readonly kind: "paper";
  readonly degreesOfFreedom: number;
  /** The diagonal of S₀, already multiplied by a block likelihood's step. */
  readonly scale: readonly number[];
}

/** Each coordinate glides at a rate of its own, which may be next to nothing, and now and then jumps. */
export interface AdaptivePrior extends SharedPrior {
  readonly kind: "adaptive";
  /** Q is diagonal, and √(M Q_kk), how far a coordinate glides over all M states, is half-Cauchy with this scale. */
  readonly glideScale: number;
  /** A coefficient's density falls off steeply from about this glide on: see `glideLimitsOf`. Default: never. */
  readonly glideLimit?: number;
  /** The number of jumps n is geometric: P(n + 1)/P(n). Each falls on any stretch alike. */
  readonly jumpRatio: number;
  /** For each coordinate, the probability that a jump falls on it. Default: all alike. */
  readonly jumpShares?: readonly number[];
  /** The size of a jump is N(0, jumpVariance). */
  readonly jumpVariance: number;
  /** The path from θ_0 on is cut into stretches of this many steps, and a jump is spread evenly over one. */
  readonly jumpSteps: number;
}

export type Prior = PaperPrior | AdaptivePrior;

/** How a prior lets the path jump (see `AdaptivePrior`). */
export interface JumpLaw {
  readonly ratio: number;
  readonly shares?: readonly number[];
  readonly variance: number;
  readonly steps: number;
}

/** Priors as a user sets them. What is left out takes the paper's value. */
export interface PriorSettings {
  /** `adaptive` lets each coefficient stay constant, glide or jump. Default: `paper`. */
  readonly kind?: Prior["kind"];
  /** The variance of every coordinate of θ₀. docs/methods.md gives the defaults, which depend on the lag and the series. */
  readonly initialVariance?: number;
  /** In its place, the variance of each coordinate. */
  readonly initialVariances?: readonly number[];
  readonly degreesOfFreedom?: number;
  /** The diagonal of S₀ for one time step, or one number for all of it. */
  readonly scale?: number | readonly number[];
  readonly varianceShape?: number;
  /** Default: 0.01, times the residual variance of a constant AR(p) if the series is standardised. */
  readonly varianceScale?: number;
  /** No option: it marks a stored result whose glides had no limit, and whose mean jumped no more often than a coefficient. */
  readonly isOfPipeline1?: true;
}

/** The settings of Q's prior. Only the paper's has any. */
export type WalkSettings = Pick<PriorSettings, "degreesOfFreedom" | "scale">;

export interface PriorDefinition<OwnPrior extends Prior = Prior> {
  /** Such as "the paper's prior". */
  readonly label: string;
  /** The kinds of sampler that take it. Default: all. */
  readonly samplers?: readonly string[];
  /** The settings that it takes, beside those of `SharedPrior`. */
  readonly settings: readonly (keyof WalkSettings)[];
  /** Fills in the defaults, for states that lie `step` time steps apart. Refuses what gives no proper prior. */
  resolve(settings: PriorSettings, layout: Layout, step: number): Omit<OwnPrior, keyof SharedPrior>;
  /** As a user would set it, for summary.json and the report: what grows with the step is given for one time step. */
  asSet(prior: OwnPrior, step: number): OwnPrior;
  /** The random walk's prior in words, given the result of `asSet`. */
  describe(prior: OwnPrior): string;
  /** Whether a coordinate may stay constant under it. If not, it finds change in any series, and gives no verdict. */
  readonly allowsConstancy: boolean;
  /** Whether the lags that the paper fitted keep the paper's wide prior of θ₀. All other coefficients have a narrow one. */
  readonly keepsWideStart: boolean;
  jumps?(prior: OwnPrior): JumpLaw;
  /** If it holds Q near one value: the standard normal score, under it, of each entry of Q's diagonal. */
  scoresOf?(prior: OwnPrior, diagonal: readonly number[]): number[];
}

export function positive(field: string, value: number): number {
  if (Number.isFinite(value) && value > 0) return value;
  throw new InputError(`prior.${field} is ${value}. Give a number above 0.`);
}
