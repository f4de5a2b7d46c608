import { log } from "../../../math/elementary.ts";
import type { ObservedModel } from "../../../model/model.ts";
import { glideLimitsOf } from "../../../model/priors/adaptive.ts";
import type { AdaptivePrior } from "../../../model/priors/definition.ts";
import { jumpLawOf } from "../../../model/priors/index.ts";
import type { WalkPrior } from "./prior.ts";

/** A chain starts with glides of this many times the prior's scale. */
const LOOSENESS = 5;

/**
 * A coordinate's glide, √(M Q_kk) = √M/B_kk, is how far it drifts over all M states without jumps. If u, the glide over
 * its prior scale, is half-Cauchy, then log B_kk has a density proportional to 1/(u + 1/u), before its limit.
 */
export function adaptiveWalk(prior: AdaptivePrior, model: ObservedModel): WalkPrior {
  const d = model.dimension;
  const states = model.observations.times.length;
  const typicalRoot = Math.sqrt(states) / prior.glideScale;
  const limits = glideLimitsOf(model, prior, states * model.step);
  const excess = (glide: number, i: number): number => {
    const share = (glide * prior.glideScale) / limits[i];
    return share * share * share * share;
  };
  return {
    isDiagonal: true,
    looseVariances: Array(d).fill((LOOSENESS / typicalRoot) * (LOOSENESS / typicalRoot)),
    weight: 0.5,
    jumps: jumpLawOf(prior),
    logDensity(root) {
      let value = 0;
      for (let i = 0; i < d; i++) {
        const glide = typicalRoot / root[i * d + i];
        value -= log(glide + 1 / glide) + excess(glide, i);
      }
      return value;
    },
    addGradient(root, _pivots, gradient) {
      for (let i = 0; i < d; i++) {
        const glide = typicalRoot / root[i * d + i];
        gradient[i * d + i] +=
          ((glide - 1 / glide) / (glide + 1 / glide) + 4 * excess(glide, i)) / root[i * d + i];
      }
    },
  };
}
