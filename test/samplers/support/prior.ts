// Parameters and data drawn from exactly the model that a sampler fits. Nothing here shares code with a
// sampler's conditionals or likelihood.

import type { Observations } from "../../../core/likelihoods/observations.ts";
import type { Random } from "../../../core/math/random.ts";
import { constrain, layoutOf } from "../../../core/model/layout.ts";
import type { ObservedModel } from "../../../core/model/model.ts";
import type { PaperPrior, Prior } from "../../../core/model/priors/definition.ts";
import type { MeanKind } from "../../../core/model/terms/term.ts";
import type { Sampler, SamplerDefinition } from "../../../core/samplers/sampler.ts";
import { densityOf, innovationsOf } from "./polynomials.ts";
import { drawWalk } from "./walk.ts";

export interface Design {
  readonly family: "time" | "dw" | "bw";
  readonly order: number;
  readonly maOrder?: number;
  readonly season?: readonly string[];
  readonly volatility: boolean;
  readonly mean?: MeanKind;
  /** Chooses the adaptive prior, with jumps that take this many steps. Default: the paper's prior. */
  readonly jumpSteps?: number;
  /** The adaptive prior's. Default: none. */
  readonly glideLimit?: number;
  /** Default: 8. */
  readonly states?: number;
  /** States, from 0, that a gap hides. */
  readonly hidden?: readonly number[];
}

/** A draw in the form that a sampler gives it. */
export interface Parameters {
  /** φ_1..φ_p, and then log σ²_t and μ_t if they move, for each state. */
  readonly path: ArrayLike<number>;
  readonly covariance: ArrayLike<number>;
  readonly variance: number;
  /** The state of each jump. */
  readonly jumps: readonly number[];
}

const FREQUENCIES = Float64Array.from([1, 2, 3], (k) => (2 * Math.PI * k) / 7);

/** A short model with tight, proper priors. Its data are placeholders until `drawData`. */
export function smallModel({
  family,
  order,
  maOrder,
  season,
  volatility,
  mean,
  jumpSteps,
  glideLimit,
  states = 8,
  hidden = [],
}: Design): ObservedModel {
  const layout = layoutOf({ order, maOrder, season, volatility, mean });
  const { lags } = layout;
  const times = Int32Array.from({ length: states }, (_, state) => lags + 1 + state);
  const observed = Uint8Array.from(times, (_, state) => (hidden.includes(state) ? 0 : 1));
  const perState = family === "bw" ? FREQUENCIES.length : 1;
  const observations: Observations =
    family === "time"
      ? layout.isAutoregression
        ? { kind: "time", times, observed, lagged: new Float64Array(states * (order + 1)) }
        : {
            kind: "recursion",
            times,
            observed,
            // The first values stay fixed, and so does one that has no term.
            values: new Float64Array(lags + states).map((_, t) => (-1) ** t / (t + 1)),
            usable: Uint8Array.from([...Array(lags).fill(0), ...observed]),
            first: lags,
            step: 1,
          }
      : {
          kind: "whittle",
          times,
          observed,
          perState,
          ordinates: new Float64Array(states * perState),
          frequencies: FREQUENCIES,
          flooredShare: 0,
        };
  const d = layout.dimension;
  const scale = Array.from({ length: d }, (_, i) => 0.5 + 0.2 * i);
  // Where the paper has no model, θ₀ has another variance in each coordinate.
  const start = !layout.isAutoregression && {
    initialVariances: scale.map((_, i) => 0.3 / (1 + 3 * (i % 2))),
  };
  const shared = { initialVariance: 0.3, ...start, varianceShape: 6, varianceScale: 9 };
  const jumpShares =
    mean === "moving" ? scale.map((_, i) => (i === layout.meanAt ? 0.8 : 0.2 / (d - 1))) : undefined;
  const prior: Prior =
    jumpSteps === undefined
      ? { kind: "paper", ...shared, degreesOfFreedom: d + 9, scale }
      : {
          kind: "adaptive",
          ...shared,
          glideScale: 0.05,
          glideLimit,
          jumpRatio: 0.6,
          jumpVariance: 0.7,
          jumpSteps,
          jumpShares,
        };
  return { ...layout, step: 1, prior, observations };
}

/** (φ, Q, σ²) from the prior. */
export function drawParameters(model: ObservedModel, random: Random): Parameters {
  const { hasConstantVariance, prior } = model;
  const { states, covariance, jumps } = drawWalk(model, random);
  const path = states.flatMap((theta) => [...constrain(model, Float64Array.from(theta))]);
  const variance = hasConstantVariance ? prior.varianceScale / random.gamma(prior.varianceShape) : 1;
  return { path, covariance: covariance.to1DArray(), variance, jumps };
}

/** A sampler's current draw. */
export function readParameters(model: ObservedModel, sampler: Sampler): Parameters {
  const path = new Float32Array(model.observations.times.length * model.dimension);
  sampler.readPath(path);
  return {
    path,
    covariance: sampler.covariance().slice(),
    variance: sampler.variance(),
    jumps: sampler.jumpStates?.() ?? [],
  };
}

function varianceAt(
  { dimension, logVarianceAt }: ObservedModel,
  { path, variance }: Parameters,
  state: number,
): number {
  return logVarianceAt === undefined ? variance : Math.exp(path[state * dimension + logVarianceAt]);
}

function stateOf({ dimension }: ObservedModel, { path }: Parameters, state: number): number[] {
  return Array.from({ length: dimension }, (_, i) => path[state * dimension + i]);
}

function densityAt(model: ObservedModel, parameters: Parameters, state: number, omega: number): number {
  return densityOf(model, stateOf(model, parameters, state), varianceAt(model, parameters, state), omega);
}

/** The mean of x_t, given the values x_{t−1}.. that follow it in its row. */
function forecast(model: ObservedModel, { path }: Parameters, lagged: Float64Array, state: number): number {
  const d = model.dimension;
  const level = model.meanAt !== undefined ? path[state * d + d - 1] : 0;
  let mean = level;
  for (let lag = 1; lag <= model.lags; lag++) {
    mean += path[state * d + lag - 1] * (lagged[state * (model.lags + 1) + lag] - level);
  }
  return mean;
}

/** The model with new data. A series starts from p fixed values, and from them again after a gap. */
export function drawData(model: ObservedModel, parameters: Parameters, random: Random): ObservedModel {
  const { lags: order, observations } = model;
  const { observed } = observations;
  if (observations.kind === "whittle") {
    const { perState, frequencies } = observations;
    const ordinates = observations.ordinates.map((_, i) => {
      const state = Math.floor(i / perState);
      const density = densityAt(model, parameters, state, frequencies[i % frequencies.length]);
      return observed[state] ? -density * Math.log(random.uniform()) : 0;
    });
    return { ...model, observations: { ...observations, ordinates } };
  }
  if (observations.kind === "recursion") {
    const drawn = { ...observations, values: observations.values.slice() };
    const draw = (state: number): number => Math.sqrt(varianceAt(model, parameters, state)) * random.normal();
    innovationsOf(model, drawn, (state) => stateOf(model, parameters, state), draw);
    return { ...model, observations: drawn };
  }
  if (observations.kind !== "time") throw new Error("No data can be drawn for this likelihood.");
  const lagged = new Float64Array(observations.lagged.length);
  for (let state = 0, row = 0; state < observed.length; state++, row += order + 1) {
    if (!observed[state]) continue;
    for (let lag = 1; lag <= order; lag++) {
      lagged[row + lag] = observed[state - 1] ? lagged[row - order - 2 + lag] : (-1) ** lag / lag;
    }
    lagged[row] =
      forecast(model, parameters, lagged, state) +
      Math.sqrt(varianceAt(model, parameters, state)) * random.normal();
  }
  return { ...model, observations: { ...observations, lagged } };
}

/** The mean of |e_t|/σ or of √(I/f): it ties a draw to the data that it was given. */
export function misfit(model: ObservedModel, parameters: Parameters): number {
  const { observations } = model;
  if (observations.kind === "recursion") {
    const sizes = innovationsOf(model, observations, (state) => stateOf(model, parameters, state))
      .subarray(observations.first)
      .map((innovation, state) => Math.abs(innovation) / Math.sqrt(varianceAt(model, parameters, state)));
    return sizes.reduce((sum, size) => sum + size) / sizes.length;
  }
  if (observations.kind !== "time" && observations.kind !== "whittle")
    throw new Error("This likelihood has no misfit.");
  const perState = observations.kind === "time" ? 1 : observations.perState;
  const count = observations.times.length * perState;
  let sum = 0;
  for (let i = 0; i < count; i++) {
    if (observations.kind === "time") {
      const residual =
        observations.lagged[i * (model.lags + 1)] - forecast(model, parameters, observations.lagged, i);
      sum += Math.abs(residual) / Math.sqrt(varianceAt(model, parameters, i));
    } else {
      const omega = observations.frequencies[i % observations.frequencies.length];
      sum += Math.sqrt(
        observations.ordinates[i] / densityAt(model, parameters, Math.floor(i / perState), omega),
      );
    }
  }
  return sum / count;
}

/** A wrong sampler, for showing that a test can fail: it fits another prior than the one it is given. */
export function withWrongPrior<OwnPrior extends Prior = PaperPrior>(
  definition: Pick<SamplerDefinition, "create">,
  change: (prior: OwnPrior) => Partial<OwnPrior>,
): Pick<SamplerDefinition, "create"> {
  return {
    create: (model, ...rest) =>
      definition.create({ ...model, prior: { ...model.prior, ...change(model.prior as OwnPrior) } }, ...rest),
  };
}

/** A wrong sampler of a moving mean: it sees every value of the series this much too high. */
export function withShiftedData(
  definition: Pick<SamplerDefinition, "create">,
  shift: number,
): Pick<SamplerDefinition, "create"> {
  return {
    create({ observations, ...model }, ...rest) {
      if (observations.kind !== "time") throw new Error("This likelihood has no mean.");
      const lagged = observations.lagged.map((value) => value + shift);
      return definition.create({ ...model, observations: { ...observations, lagged } }, ...rest);
    },
  };
}
