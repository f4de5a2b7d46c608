// Moves a jump to a stretch nearby, by swapping the increments of the two stretches. The prior is indifferent to that,
// so the likelihood alone decides. The sites have no say: around a jump they were fitted to where it has been.
import { log } from "../../../math/elementary.ts";
import type { Random } from "../../../math/random.ts";
import type { Target } from "../target.ts";
import { incrementOf, raiseBetween } from "./anchors.ts";
import type { Jumps } from "./jumps.ts";
import type { Move } from "./move.ts";

/** A jump is moved by up to this many stretches, and most often by one. */
const LONGEST_SHIFT = 6;

/** Swaps coordinate k's increments in two links, the earlier first. That moves the anchors between them. */
function swapIncrements(target: Target, k: number, first: number, second: number): void {
  raiseBetween(target, k, first, second, incrementOf(target, k, second) - incrementOf(target, k, first));
}

export class Shifts implements Move {
  private readonly jumps: Jumps;

  constructor(jumps: Jumps) {
    this.jumps = jumps;
  }

  applies(): boolean {
    return this.jumps.applies();
  }

  step(target: Target, random: Random): void {
    const { jumps } = this;
    if (jumps.places.length === 0) return;
    const { anchors } = target.kernel;
    const d = target.model.dimension;
    let present = target.likelihood;
    for (let round = 0; round < jumps.rounds; round++) {
      const chosen = jumps.places[Math.floor(jumps.places.length * random.uniform())];
      const from = Math.floor(chosen / d);
      const share = random.uniform();
      const distance = Math.ceil(LONGEST_SHIFT * share * share * share) * (random.uniform() < 0.5 ? -1 : 1);
      const to = from + distance;
      if (to < 0 || to >= jumps.stretches) continue;
      // Half of the time all coordinates take part, so that those which jump together move together.
      const movesAll = random.uniform() < 0.5;
      const isMoved = (k: number): boolean => movesAll || k === chosen % d;
      const before = anchors.slice();
      for (let k = 0; k < d; k++)
        if (isMoved(k)) swapIncrements(target, k, Math.min(from, to), Math.max(from, to));
      const proposed = target.evaluateLikelihood();
      if (!(log(random.uniform()) < proposed - present)) {
        anchors.set(before);
        continue;
      }
      present = proposed;
      const after = jumps.places.map((place) => {
        const stretch = Math.floor(place / d);
        return isMoved(place % d)
          ? place + d * distance * (Number(stretch === from) - Number(stretch === to))
          : place;
      });
      jumps.place(target, after);
    }
    target.rewhiten();
    target.evaluate();
  }
}
