// Simulation-based calibration (Talts et al. 2018). When data come from the prior and the model, the true value's
// rank among the posterior's draws is uniform. Unlike the joint-distribution test, this covers warm-up too.
import { sum } from "d3-array";
import { deriveSeed, Random } from "../../../core/math/random.ts";
import { parameterNames } from "../../../core/model/layout.ts";
import type { ObservedModel } from "../../../core/model/model.ts";
import type { SamplerDefinition } from "../../../core/samplers/sampler.ts";
import {
  type Design,
  drawData,
  drawParameters,
  type Parameters,
  readParameters,
  smallModel,
} from "./prior.ts";

const THIN = 6;
export const BINS = 10;
/** A χ² with 9 degrees of freedom exceeds this by chance once in 5,000 times. The benchmark computes about 150 of them. */
export const CHI_SQUARE_LIMIT = 32;

export interface CalibrationOptions {
  readonly sets: number;
  /** One less than a multiple of `BINS`. */
  readonly draws: number;
  readonly burnIn: number;
}

function quantities(
  model: ObservedModel,
  { path, covariance, variance, jumps }: Parameters,
): Record<string, number> {
  const d = model.dimension;
  const named: Record<string, number> = model.hasConstantVariance ? { sigma2: variance } : {};
  const middle = d * Math.floor(path.length / d / 2);
  const isAdaptive = model.prior.kind === "adaptive";
  if (isAdaptive)
    Object.assign(named, { "number of jumps": jumps.length, "last jump": Math.max(-1, ...jumps) });
  for (const [i, name] of parameterNames(model).entries()) {
    named[`middle ${name}`] = path[middle + i];
    named[`last ${name}`] = path[path.length - d + i];
    for (let j = isAdaptive ? i : 0; j <= i; j++) named[`Q${i + 1}${j + 1}`] = covariance[i * d + j];
  }
  return named;
}

/** Over its whole length, the path wanders about as far as the small model's does in a few steps. */
function longModel(design: Design): ObservedModel {
  const small = smallModel(design);
  if (small.prior.kind !== "paper") return small;
  const scale = small.prior.scale.map((value) => (10 * value) / small.observations.times.length);
  return { ...small, prior: { ...small.prior, scale } };
}

/** The largest χ² of a histogram of ranks, and its quantity. */
export function calibrate(
  design: Design,
  definition: Pick<SamplerDefinition, "create">,
  { sets, draws: count, burnIn }: CalibrationOptions,
): { value: number; detail: string } {
  const empty = longModel(design);
  const histograms = new Map<string, number[]>();
  for (let set = 0; set < sets; set++) {
    const random = new Random(deriveSeed("calibration data", JSON.stringify(design), set));
    const parameters = drawParameters(empty, random);
    const model = drawData(empty, parameters, random);
    const sampler = definition.create(model, { burnIn }, deriveSeed("calibration chain", set));
    for (let i = 0; i < burnIn; i++) sampler.step();
    const draws = Array.from({ length: count }, () => {
      for (let i = 0; i < THIN; i++) sampler.step();
      return quantities(model, readParameters(model, sampler));
    });
    for (const [name, truth] of Object.entries(quantities(model, parameters))) {
      const counts = histograms.get(name) ?? Array(BINS).fill(0);
      // Counts of jumps tie, and ties are broken at random.
      const [below, ties] = [
        sum(draws, (draw) => Number(draw[name] < truth)),
        sum(draws, (draw) => Number(draw[name] === truth)),
      ];
      const rank = below + Math.floor((ties + 1) * random.uniform());
      counts[Math.floor((BINS * rank) / (count + 1))]++;
      histograms.set(name, counts);
    }
  }
  const expected = sets / BINS;
  const [[name, value]] = Array.from(histograms, ([quantity, counts]): [string, number] => [
    quantity,
    sum(counts, (count) => (count - expected) ** 2 / expected),
  ]).sort((a, b) => b[1] - a[1]);
  return { value, detail: `${name}, the worst of ${histograms.size}` };
}
