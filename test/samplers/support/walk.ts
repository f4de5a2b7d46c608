// The random walk drawn from each prior, as core/model/model.ts defines it. Nothing here shares code with a sampler.
import { bisectRight, cumsum } from "d3-array";
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import type { Random } from "../../../core/math/random.ts";
import type { ObservedModel } from "../../../core/model/model.ts";
import type { AdaptivePrior, PaperPrior } from "../../../core/model/priors/definition.ts";

export interface Walk {
  /** θ and the further coordinates, for each state. */
  readonly states: readonly (readonly number[])[];
  readonly covariance: Matrix;
  /** The state in the middle of each jump. */
  readonly jumps: readonly number[];
}

interface Jump {
  readonly first: number;
  readonly steps: number;
  readonly coordinate: number;
  readonly size: number;
}

/** The degrees of freedom must be a whole number: Q⁻¹ is a sum of ν outer products of N(0, S₀⁻¹). */
function inverseWishart({ degreesOfFreedom, scale }: PaperPrior, random: Random): Matrix {
  const rows = Array.from({ length: degreesOfFreedom }, () =>
    scale.map((value) => random.normal() / Math.sqrt(value)),
  );
  const inverted = inverse(new Matrix(rows).transpose().mmul(new Matrix(rows)));
  return Matrix.add(inverted, inverted.transpose()).div(2);
}

/** By rejection from the half-Cauchy. The small models are too short and narrow for a limit to be widened. */
function glides({ prior, parameters }: ObservedModel, states: number, random: Random): Matrix {
  const { glideScale, glideLimit = Infinity } = prior as AdaptivePrior;
  const draw = (limit: number): number => {
    const glide = glideScale * Math.tan((Math.PI / 2) * random.uniform());
    return limit === Infinity || random.uniform() < Math.exp(-((glide / limit) ** 4)) ? glide : draw(limit);
  };
  return Matrix.diag(
    parameters.map(({ isCoefficient }) => draw(isCoefficient ? glideLimit : Infinity) ** 2 / states),
  );
}

function drawJumps(prior: AdaptivePrior, d: number, states: number, random: Random): Jump[] {
  const { jumpRatio, jumpVariance, jumpSteps: steps } = prior;
  const below = (count: number): number => Math.floor(count * random.uniform());
  const coordinate = (): number =>
    prior.jumpShares ? bisectRight(cumsum(prior.jumpShares), random.uniform(), 0, d - 1) : below(d);
  const jumps: Jump[] = [];
  while (random.uniform() < jumpRatio) {
    const first = steps * below(Math.floor(states / steps));
    jumps.push({ first, steps, coordinate: coordinate(), size: Math.sqrt(jumpVariance) * random.normal() });
  }
  return jumps;
}

export function drawWalk(model: ObservedModel, random: Random): Walk {
  const { prior } = model;
  const d = model.dimension;
  const { length } = model.observations.times;
  const covariance = prior.kind === "paper" ? inverseWishart(prior, random) : glides(model, length, random);
  const jumps = prior.kind === "paper" ? [] : drawJumps(prior, d, length, random);
  const factor = new CholeskyDecomposition(covariance).lowerTriangularMatrix;
  const theta = Array.from(
    { length: d },
    (_, i) => Math.sqrt(prior.initialVariances?.[i] ?? prior.initialVariance) * random.normal(),
  );
  const states = Array.from({ length }, (_, state) => {
    for (let j = 0; j < d; j++) {
      const z = random.normal();
      for (let i = j; i < d; i++) theta[i] += factor.get(i, j) * z;
    }
    for (const { first, steps, coordinate, size } of jumps) {
      if (state >= first && state < first + steps) theta[coordinate] += size / steps;
    }
    return [...theta];
  });
  return { states, covariance, jumps: jumps.map(({ first, steps }) => first + Math.ceil(steps / 2) - 1) };
}
