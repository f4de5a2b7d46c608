import type { Random } from "../../../math/random.ts";
import type { Snapshot } from "../../sampler.ts";
import type { Target } from "../target.ts";
import type { Tuning } from "../tuning.ts";

/** What a move may read of the warm-up. It may tune itself only until `isFrozen`. */
export type Stage = Pick<Tuning, "isFrozen" | "isSearching" | "caution">;

/** An update that leaves the posterior invariant, unless `isSearching`, made before an iteration's trajectory. */
export interface Move {
  /**
   * Whether it changes the kernel's path directly, and leaves z and the density out of date. Any other move needs an
   * evaluated target, and leaves it evaluated.
   */
  readonly editsPath?: boolean;
  /** Whether it moves Q well enough that the trajectories of Q may be cut short. */
  readonly shortensTrajectories?: boolean;
  /** Once the warm-up is over this must not depend on the chain's point, or the posterior would not stay invariant. */
  applies(target: Target, stage: Stage): boolean;
  step(target: Target, random: Random, stage: Stage): void;
  /** A copy of its state. Stored checkpoints have these keys, so they must never change. */
  save?(): Snapshot;
  /** The target is factorised and evaluated afterwards. */
  restore?(snapshot: Snapshot, target: Target): void;
  /** See `Sampler.jumpStates`. */
  jumpStates?(): number[];
}

/** Takes a step of each move in turn, and leaves the target evaluated. */
export function makeMoves(moves: readonly Move[], target: Target, random: Random, stage: Stage): void {
  for (const [at, move] of moves.entries()) {
    move.step(target, random, stage);
    // Finding z again costs a factorisation, so neighbours that edit the path share one.
    if (move.editsPath && !moves[at + 1]?.editsPath) target.adoptPath();
  }
}
