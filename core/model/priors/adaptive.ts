import { sum } from "d3-array";
import type { Layout } from "../layout.ts";
import { type AdaptivePrior, initialVarianceAt, type PriorDefinition } from "./definition.ts";

/** docs/methods.md says how these were chosen. Results depend on them: see `PIPELINE_VERSION`. */
const CONSTANTS = { glideScale: 0.1, jumpRatio: 0.1, jumpVariance: 1 };
/** A jump takes about this many time steps. The data seldom date one more closely. */
const JUMP_DURATION = 8;
/**
 * A moving mean's part of the jump ratio. Levels shift more often than coefficients do, and with only an equal part a
 * shift is taken for a root near 1.
 */
const MEAN_JUMP_RATIO = 0.4;

/**
 * Next to a unit root the likelihood is flat in θ. A half-Cauchy tail alone then lets θ race off and back within a few
 * steps, which is no slowly changing process, and which no chain can follow. The limit is what crossing the whole
 * stable region takes. It grows as a random walk does in a longer series, and with a θ₀ that is wider.
 */
const GLIDE_LIMIT = { glide: 3, steps: 4000, initialVariance: 10 };

/** For each coordinate, the L in the factor exp(−(glide/L)⁴) of its density, in a series of so many time steps. */
export function glideLimitsOf({ parameters }: Layout, prior: AdaptivePrior, steps: number): number[] {
  const { glideLimit = Infinity } = prior;
  return parameters.map(({ isCoefficient }, k) => {
    if (!isCoefficient) return Infinity;
    const width = Math.max(1, initialVarianceAt(prior, k) / GLIDE_LIMIT.initialVariance);
    return glideLimit * Math.sqrt(width * Math.max(1, steps / GLIDE_LIMIT.steps));
  });
}

/** The other coordinates jump as often as they would if all were alike. */
function jumpsFavouringMean({ dimension, meanAt }: Layout): Pick<AdaptivePrior, "jumpRatio" | "jumpShares"> {
  const parts = Array.from({ length: dimension }, (_, k) =>
    k === meanAt ? MEAN_JUMP_RATIO : CONSTANTS.jumpRatio / dimension,
  );
  const total = sum(parts);
  return { jumpRatio: Number(total.toPrecision(2)), jumpShares: parts.map((part) => part / total) };
}

/** Each coordinate may stay constant, glide or jump. There is nothing to set. */
export const adaptive: PriorDefinition<AdaptivePrior> = {
  label: "the adaptive prior",
  samplers: ["hmc"],
  settings: [],
  resolve: ({ isOfPipeline1 }, layout, step) => ({
    kind: "adaptive",
    ...CONSTANTS,
    ...(!isOfPipeline1 && { glideLimit: GLIDE_LIMIT.glide }),
    ...(layout.meanAt !== undefined && !isOfPipeline1 && jumpsFavouringMean(layout)),
    jumpSteps: Math.max(1, Math.round(JUMP_DURATION / step)),
  }),
  asSet: (prior) => prior,
  allowsConstancy: true,
  keepsWideStart: false,
  jumps: ({ jumpRatio, jumpShares, jumpVariance, jumpSteps }) => ({
    ratio: jumpRatio,
    shares: jumpShares,
    variance: jumpVariance,
    steps: jumpSteps,
  }),
  describe: ({ glideScale, glideLimit, jumpRatio, jumpShares, jumpVariance }) =>
    `the adaptive prior for the walk (each coordinate's glide over the series is half-Cauchy with scale ${glideScale}, ` +
    (glideLimit ? `with a coefficient's tail cut off from about ${glideLimit}, ` : "") +
    `the number of jumps is geometric with ratio ${jumpRatio}, ` +
    (jumpShares ? `${Math.round(100 * Math.max(...jumpShares))}% of them are the mean's, ` : "") +
    `and a jump is N(0, ${jumpVariance}))`,
};
