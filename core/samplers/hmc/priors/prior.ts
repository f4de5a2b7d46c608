import type { JumpLaw } from "../../../model/priors/definition.ts";

/**
 * The random walk's prior, as the sampler needs it. Q is given by the lower triangular B with Q⁻¹ = BᵀB, d × d by
 * rows, where column j stands for coordinate `pivots[j]` of the state. A density is that
 * of B's entries below the diagonal and the logarithms of those on it.
 */
export interface WalkPrior {
  /** Whether Q is diagonal. */
  readonly isDiagonal: boolean;
  /** A diagonal of Q that errs on the large side, for a chain to start from. */
  readonly looseVariances: readonly number[];
  /** How many observed increments the prior is worth. It sets the first guess at the posterior's width. */
  readonly weight: number;
  /** If Q is not diagonal, the prior's precision of each entry below the diagonal in a column of B, by coordinate. */
  readonly columnPrecisions?: readonly number[];
  readonly jumps?: JumpLaw;
  logDensity(root: Float64Array, pivots: Uint32Array): number;
  /** Adds the derivative of `logDensity` in each entry of B. */
  addGradient(root: Float64Array, pivots: Uint32Array, gradient: Float64Array): void;
}
