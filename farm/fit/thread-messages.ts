// What passes between `runChains` and its threads.

import type { Plan } from "../../core/chain/budget.ts";
import type { SavedChain } from "../../core/chain/chain.ts";
import type { FitSetup } from "../../core/chain/fit-setup.ts";

export interface WorkerData extends Omit<FitSetup, "seed"> {
  /** Shared: the iteration that each chain has reached. */
  readonly iterations: Int32Array;
  /** Shared: the iteration that each chain is heading for. */
  readonly goals: Int32Array;
}

/** Take one chain to its goal, from the start or from where it was saved. */
export interface ChainLeg {
  readonly index: number;
  readonly saved?: SavedChain;
  /** What a saved chain does next. */
  readonly plan?: Plan;
}

/** Transferring a buffer between threads has a fixed cost, so small arrays are copied. They may share a buffer too. */
const WORTH_MOVING_BYTES = 8192;

/** The buffers that change threads without a copy. */
export function movable({ paths, histograms }: SavedChain): ArrayBuffer[] {
  return [...paths, ...(histograms ? [histograms.bytes, histograms.ranges] : [])].flatMap(
    ({ buffer, byteLength }) => (byteLength >= WORTH_MOVING_BYTES ? [buffer as ArrayBuffer] : []),
  );
}
