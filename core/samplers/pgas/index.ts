import type { Seed } from "../../math/random.ts";
import type { ObservedModel } from "../../model/model.ts";
import { asKey } from "../../wording.ts";
import type { SamplerDefinition } from "../sampler.ts";
import { Gibbs, type PathUpdate } from "./gibbs.ts";
import { checkHistorySize, VectorisedPathUpdate } from "./vectorised.ts";

const PARTICLES = 100;
/** A sweep that changes less of the path than this, on average, is warned of. */
const MIN_UPDATE_RATE = 0.1;
/** To move one coordinate of one particle on by a state: the time of the study `paper` on an AMD EPYC, over its steps. */
const PARTICLE_STEP_SECONDS = 4.2e-9;
const OTHER_SAMPLER = asKey("sampler.kind", "hmc");

/** The paper's sampler and settings, around one implementation of the path update. */
export function gibbsWith(
  createPathUpdate: (model: ObservedModel, particles: number, seed: Seed) => PathUpdate,
): SamplerDefinition {
  return {
    version: 1,
    defaults: { draws: 12_000, burnIn: 2000, thin: 2, particles: PARTICLES },
    constantIterationCost: true,
    iterationSeconds: ({ particles = PARTICLES }) => particles * PARTICLE_STEP_SECONDS,
    check: (size, { particles = PARTICLES }, spell) => checkHistorySize(size, particles, spell),
    mixingAdvice: (moreDraws) => `Try ${OTHER_SAMPLER}, which mixes far better, or ${moreDraws}.`,
    warnings({ updateRate = 1 }) {
      if (updateRate >= MIN_UPDATE_RATE) return [];
      return [
        `Try ${OTHER_SAMPLER}, or more ${asKey("sampler.particles")}: a sweep changed only ${Math.round(100 * updateRate)}% of the path.`,
      ];
    },
    create({ prior, ...rest }, { burnIn, particles = PARTICLES }, seed) {
      if (prior.kind !== "paper") throw new Error("The sampler pgas takes only the paper's prior.");
      const model = { ...rest, prior };
      return new Gibbs(model, burnIn, seed, (pathSeed) => createPathUpdate(model, particles, pathSeed));
    },
  };
}

export const pgas = gibbsWith((model, particles, seed) => new VectorisedPathUpdate(model, particles, seed));
