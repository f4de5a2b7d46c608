// The likelihoods of any product of factors. The host calls a pass over the whole path for each factor in turn, and
// each pass is unrolled for every size of a factor. So one build serves all models.
export { attach, attachObservations, quadratic, writeCoordinate } from "../path.ts";
export { mapFactor, pullBackFactor, writeFactor } from "./coefficients.ts";
export { attachRecursion, recursionLikelihood, STRIP } from "./recursion.ts";
export {
  attachOrdinates,
  differentiateTransfers,
  multiplyTransfers,
  ordinatesLikelihood,
} from "./whittle.ts";
