import type { ObservedModel } from "../../../model/model.ts";
import { Excursions } from "./excursions.ts";
import { Explanations } from "./explanations.ts";
import { jumpsOf } from "./jumps.ts";
import { LevelMoves } from "./level.ts";
import type { Move } from "./move.ts";
import { Shifts } from "./shifts.ts";
import { SpreadMoves } from "./spread.ts";

/** A new chain's moves, in the order that an iteration makes them. No other file of the sampler names one. */
export function movesFor(model: ObservedModel): Move[] {
  const jumps = jumpsOf(model); // Only under a prior that has them.
  return [
    jumps,
    jumps && new Shifts(jumps),
    jumps && new Explanations(model, jumps),
    jumps && new Excursions(model, jumps),
    new LevelMoves(model),
    new SpreadMoves(model),
  ].filter((move) => move !== undefined);
}
