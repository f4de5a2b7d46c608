import { log } from "../../../math/elementary.ts";
import type { PaperPrior } from "../../../model/priors/definition.ts";
import type { WalkPrior } from "./prior.ts";

/** A chain's Q starts at this many times the prior's mean. */
const LOOSENESS = 10;

/** The inverse Wishart prior. By Bartlett's decomposition, B's entries are independent under it. */
export function paperWalk({ degreesOfFreedom, scale }: PaperPrior): WalkPrior {
  const d = scale.length;
  const power = (row: number): number => degreesOfFreedom - d + row + 1;
  return {
    isDiagonal: false,
    looseVariances: scale.map((value) => (LOOSENESS * value) / Math.max(1, degreesOfFreedom - d - 1)),
    columnPrecisions: scale,
    weight: degreesOfFreedom,
    logDensity(root, pivots) {
      let value = 0;
      for (let i = 0; i < d; i++) {
        value += power(i) * log(root[i * d + i]);
        for (let j = 0; j <= i; j++) value -= 0.5 * scale[pivots[j]] * root[i * d + j] * root[i * d + j];
      }
      return value;
    },
    addGradient(root, pivots, gradient) {
      for (let i = 0; i < d; i++) {
        gradient[i * d + i] += power(i) / root[i * d + i];
        for (let j = 0; j <= i; j++) gradient[i * d + j] -= scale[pivots[j]] * root[i * d + j];
      }
    },
  };
}
