import { sum } from "d3-array";
import type { ChainDraws } from "../chain/draws.ts";
import { exp, log } from "../math/elementary.ts";
import { spreadSample } from "../math/spread-sample.ts";
import { LocalReader } from "../model/layout.ts";
import { laggedSum, type Prediction } from "../model/local.ts";
import { modelOf } from "../model/model.ts";
import { placeFinder, stateGridOf } from "../posterior/interpolation.ts";
import { pooledDraws } from "../posterior/pooled-draws.ts";
import { datedJumps, logDensities, type Regime, switchingAt } from "../posterior/verdict/dating.ts";

/** The posterior means take this many draws, and fewer of a long path, so as to read about `values` numbers. */
const DRAWS = { most: 128, fewest: 16, values: 1e7 };
/** The residuals that their scale is estimated from. */
const SCALE_SAMPLE = 20_000;
/** Checks cut a residual off at this many of its scale, so that outliers neither cause nor hide another finding. */
export const CLIP = 3;
/** The variance of a standard normal that is cut off there. */
const CLIPPED_VARIANCE = 0.995;

/** Arrays are indexed by t − 1. */
export interface Residuals {
  /** The series as it was fitted. */
  readonly values: Float64Array;
  /** The longest autoregressive lag, and the longest of any kind. */
  readonly order: number;
  readonly reach: number;
  /** The prediction errors that a moving average needs, with 0 for NaN. Empty without one. */
  readonly innovations: Float64Array;
  /** Each value less its prediction, over σ_t. NaN for the first p, and where the value or a lag is missing. */
  readonly standardized: Float32Array;
  /** How many are not NaN. */
  readonly count: number;
  /** Their root mean square, which is near 1 under a time likelihood. */
  readonly rootMeanSquare: number;
  /** Their standard deviation, with outliers cut off. */
  readonly scale: number;
  modelAt(index: number): Prediction;
}

/**
 * For each state, the posterior means of the multiplied-out φ and b, of the intercept and of μ, and σ from the mean of its logarithm.
 * The lags of a smooth series are nearly collinear, and the medians of its coefficients, one by one, predict it badly.
 */
function meanStates(chains: readonly ChainDraws[]): (state: number) => Regime {
  const [{ settings, times }] = chains;
  const model = modelOf(settings);
  const reader = new LocalReader(model);
  const { ar, ma } = reader.local;
  const intercept = ar.lags.length + ma.lags.length;
  const width = intercept + 3;
  const affordable = Math.floor(DRAWS.values / (times.length * Math.max(model.dimension, intercept)));
  const draws = pooledDraws(chains, Math.max(DRAWS.fewest, Math.min(DRAWS.most, affordable)));
  const table = new Float64Array(times.length * width);
  for (const { path, row } of draws) {
    const logSigma2 = log(row[0]);
    for (let state = 0, to = 0; to < table.length; state++) {
      const local = reader.read(path, state, logSigma2);
      for (let m = 0; m < ar.values.length; m++) table[to++] += ar.values[m];
      for (let m = 0; m < ma.values.length; m++) table[to++] += ma.values[m];
      table[to++] += local.intercept;
      table[to++] += local.logVariance;
      table[to++] += local.mean;
    }
  }
  for (let i = 0; i < table.length; i++) table[i] /= draws.length;
  const predictionAt = (state: number, at = state * width): Regime => ({
    ar: { lags: ar.lags, values: table.subarray(at, at + ar.lags.length) },
    ma: { lags: ma.lags, values: table.subarray(at + ar.lags.length, at + intercept) },
    intercept: table[at + intercept],
    deviation: exp(table[at + intercept + 1] / 2),
    mean: table[at + intercept + 2],
  });
  // Callers go through the times in order, and a block's share one state.
  let latest = { state: 0, prediction: predictionAt(0) };
  return (state) => {
    if (state !== latest.state) latest = { state, prediction: predictionAt(state) };
    return latest.prediction;
  };
}

/**
 * The model for each index: that of the nearest state, but with a jump made sudden where that predicts the values better.
 * The sampler spreads a jump over a stretch, so the values on either side of a large step would look like outliers.
 */
function meanModels(values: Float64Array, chains: readonly ChainDraws[]): (index: number) => Prediction {
  const { times } = chains[0];
  const regimeOf = meanStates(chains);
  const placeOf = placeFinder({ ...stateGridOf(chains[0]), interpolated: false });
  const gradual = (index: number): Prediction => regimeOf(placeOf(index + 1));
  const switches = datedJumps(values, chains).flatMap(({ before, after, t }) => {
    const sudden = switchingAt(t - 1, regimeOf(before), regimeOf(after));
    const span = [Math.floor(times[before]) - 1, Math.floor(times[after])] as const;
    const fitOf = (modelAt: typeof gradual): number =>
      sum(logDensities(values, new Float64Array(span[1]), span, modelAt));
    return fitOf(sudden) > fitOf(gradual) ? [{ span, sudden }] : [];
  });
  if (switches.length === 0) return gradual;
  return (index) =>
    (switches.find(({ span }) => index >= span[0] && index < span[1])?.sudden ?? gradual)(index);
}

/** The one-step prediction errors under the posterior mean, whatever the likelihood. */
export function residualsOf(values: Float64Array, chains: readonly ChainDraws[]): Residuals {
  const { ar, ma } = new LocalReader(modelOf(chains[0].settings)).local;
  const order = ar.reach;
  const modelAt = meanModels(values, chains);
  const standardized = new Float32Array(values.length).fill(Number.NaN, 0, order);
  const innovations = new Float64Array(ma.lags.length > 0 ? values.length : 0);
  let [count, squares] = [0, 0];
  for (let i = order; i < values.length; i++) {
    const local = modelAt(i);
    const error =
      values[i] - local.intercept - laggedSum(local.ar, values, i) - laggedSum(local.ma, innovations, i);
    const residual = error / local.deviation;
    standardized[i] = residual;
    if (Number.isNaN(residual)) continue;
    if (i < innovations.length) innovations[i] = error;
    count++;
    squares += residual * residual;
  }
  const rootMeanSquare = Math.sqrt(squares / count);
  const scale = clippedScale(standardized, rootMeanSquare);
  const reach = Math.max(order, ma.reach);
  return { values, order, reach, innovations, standardized, count, rootMeanSquare, scale, modelAt };
}

/** Huber's scale, by iteration from above. It stays above zero even if most residuals are zero. */
function clippedScale(standardized: Float32Array, start: number): number {
  const sample = spreadSample(standardized, SCALE_SAMPLE);
  let scale = start;
  for (let round = 0; round < 8; round++) {
    let squares = 0;
    for (const residual of sample) squares += Math.min(residual * residual, CLIP * CLIP * scale * scale);
    scale = Math.sqrt(squares / (sample.length * CLIPPED_VARIANCE)) || scale;
  }
  return scale || 1;
}

/** A residual in units of the scale, cut off at `CLIP`. NaN stays NaN. */
export function clipped({ standardized, scale }: Residuals, index: number): number {
  return Math.max(-CLIP, Math.min(CLIP, standardized[index] / scale));
}
