import type { ObservedModel } from "../../../model/model.ts";
import { jumpsOf } from "./jumps.ts";
import { LevelMoves } from "./level.ts";
import type { Move } from "./move.ts";
import { SpreadMoves } from "./spread.ts";

/** A new chain's moves, in the order that an iteration makes them. No other file of the sampler names one. */
export function movesFor(model: ObservedModel): Move[] {
  return [
    jumpsOf(model), // Only under a prior that has jumps.
    new LevelMoves(model),
    new SpreadMoves(model),
  ].filter((move) => move !== undefined);
}
