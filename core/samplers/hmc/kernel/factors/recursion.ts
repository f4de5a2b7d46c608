// The time likelihood of a product of factors. Multiplied out, both polynomials are 1 + Σ c_m L^(l_m), and
//   e_t = (x_t − μ) + Σ_AR c_m (x_{t−l_m} − μ) − Σ_MA c_m e_{t−l_m}.
// The gradient comes from a pass back in time:
//   λ_t = −e_t/σ²_t − Σ_MA c_m λ_{t+l_m},  with each c_m taken at t + l_m.
// Only the sums over MA must go one t at a time. The rest goes by columns (see columns.ts), in strips that fit the cache.

import { exponential, get, set } from "../lanes.ts";
import {
  dimension,
  endPass,
  logVarianceAt,
  meanAt,
  path,
  pathGradient,
  pathRows,
  stateBytes,
} from "../path.ts";
import { addProduct, addScaled, blockBytes, multiply, setStrip, stripBytes, sumProducts } from "./columns.ts";

/** The states of a strip. */
export const STRIP: i32 = 64;
/** From a column to that of the gradient in it, and on to the next column. */
const TO_GRADIENT: i32 = 8 * STRIP;
const COLUMN_BYTES: i32 = 2 * TO_GRADIENT;
/** The first columns hold −g, −log σ² and −μ for each coordinate. So a factor's own c_m are there already. */
let columns: usize = 0;
/** Two more columns: 1 + Σ_AR c_m, and ones. Their gradients' places are scratch. */
let levels: usize = 0;
let ones: usize = 0;

/**
 * A record for each c_m, the autoregressive ones first. Its four words hold the address of its column, the way from
 * x_t to what it multiplies, and the columns of which it is the product, or zeros.
 */
const RECORD_BYTES: i32 = 16;
let firstRecord: usize = 0;
let firstMovingAverage: usize = 0;
let endOfRecords: usize = 0;
/** Each factor's g(θ), laid out as the path is. */
let coefficients: usize = 0;
/** The address of the first term's x_t. Terms without weight fill up the last state. */
let firstValue: usize = 0;
let states: i32 = 0;
let step: i32 = 1;
/** From x_t to 1 or 0 for whether it has a term, to −e_t and to λ_t. The last two have room before them, for any lag. */
let toWeight: usize = 0;
let toError: usize = 0;
let toAdjoint: usize = 0;

export function attachRecursion(
  firstColumn: usize,
  spareColumns: usize,
  records: usize,
  autoregressive: i32,
  movingAverage: i32,
  mapped: usize,
  values: usize,
  weights: usize,
  errors: usize,
  adjoints: usize,
  stateCount: i32,
  termsPerState: i32,
): void {
  columns = firstColumn;
  levels = spareColumns;
  ones = levels + COLUMN_BYTES;
  for (let i = 0; i < STRIP; i += 1) store<f64>(ones + 8 * i, 1);
  firstRecord = records;
  firstMovingAverage = firstRecord + autoregressive * RECORD_BYTES;
  endOfRecords = firstMovingAverage + movingAverage * RECORD_BYTES;
  coefficients = mapped;
  firstValue = values;
  toWeight = weights - values;
  toError = errors - values;
  toAdjoint = adjoints - values;
  states = stateCount;
  step = termsPerState;
}

/** Copies, with the sign changed, between a column and a coordinate of a folded region. The strip begins after so many states. */
// inline
function exchange(column: usize, region: usize, before: i32, isRead: bool): void {
  const bytes = stateBytes;
  const half = pathRows - 1;
  const end = column + stripBytes;
  const turn = min(end, column + 8 * max(0, half - before));
  let at = column;
  for (let entry = region + (before + 1) * bytes; at < turn; at += 8, entry += bytes)
    store<f64>(isRead ? at : entry, -load<f64>(isRead ? entry : at));
  for (let entry = region + (2 * half - max(before, half) - 1) * bytes + 8; at < end; at += 8, entry -= bytes)
    store<f64>(isRead ? at : entry, -load<f64>(isRead ? entry : at));
}

/** Fills the columns for the strip that begins after so many states, and returns the address of its first x_t. */
function openStrip(before: i32): usize {
  setStrip(min(STRIP, states - before), step);
  for (let k = 0; k < dimension; k += 1) {
    const region = k === meanAt || k === logVarianceAt ? path : coefficients;
    exchange(columns + k * COLUMN_BYTES, region + 16 * k, before, true);
  }
  for (let record = firstRecord; record < endOfRecords; record += RECORD_BYTES)
    if (load<u32>(record, 8) !== 0) multiply(load<u32>(record), load<u32>(record, 8), load<u32>(record, 12));
  if (meanAt >= 0) {
    multiply(levels, ones, ones);
    for (let record = firstRecord; record < firstMovingAverage; record += RECORD_BYTES)
      addProduct(levels, load<u32>(record), ones);
  }
  return firstValue + before * blockBytes;
}

/** Turns the strip's copy of x into −e, and returns Σ e². */
function writeErrors(values: usize): f64 {
  const moving = firstMovingAverage;
  const end = endOfRecords;
  const errors = toError;
  const weights = toWeight;
  const bytes = blockBytes;
  for (let record = firstRecord; record < moving; record += RECORD_BYTES)
    addScaled(values + errors, load<u32>(record), values + load<u32>(record, 4));
  if (meanAt >= 0) {
    multiply(levels, levels, columns + meanAt * COLUMN_BYTES);
    addScaled(values + errors, levels, values + weights);
  }
  let squares: f64 = 0;
  for (let state = 0, last = stripBytes, at = values; state < last; state += 8) {
    for (const blockEnd = at + bytes; at < blockEnd; at += 8) {
      let error = load<f64>(at + errors);
      // The shortest lag comes last, so that only one product and one sum wait for the latest innovation.
      for (let record = end - RECORD_BYTES; record >= moving; record -= RECORD_BYTES)
        error += load<f64>(load<u32>(record) + state) * load<f64>(at + load<u32>(record, 4));
      error *= -load<f64>(at + weights);
      store<f64>(at + errors, error);
      squares += error * error;
    }
  }
  return squares;
}

/** Completes the strip's λ, which holds what later strips have added. */
function writeAdjoints(values: usize, precisions: usize): void {
  const moving = firstMovingAverage;
  const end = endOfRecords;
  const weights = toWeight;
  const adjoints = toAdjoint;
  const fromError = toAdjoint - toError;
  const bytes = blockBytes;
  addScaled(values + adjoints, precisions, values + toError);
  // λ_t is then already 0 where there is no term.
  if (moving === end) return;
  for (let state = stripBytes - 8, at = values + stripBytes * step - 8; state >= 0; state -= 8) {
    for (const blockEnd = at - bytes; at > blockEnd; at -= 8) {
      const adjoint = load<f64>(at + adjoints) * load<f64>(at + weights);
      store<f64>(at + adjoints, adjoint);
      for (let record = moving; record < end; record += RECORD_BYTES) {
        const earlier = at + load<u32>(record, 4) + fromError;
        store<f64>(earlier, load<f64>(earlier) - load<f64>(load<u32>(record) + state) * adjoint);
      }
    }
  }
}

/** Returns the strip's terms in a moving σ², and writes their gradient. */
function varianceTerms(values: usize, precisions: usize): f64 {
  const column = columns + logVarianceAt * COLUMN_BYTES;
  const gradients = column + TO_GRADIENT;
  const counts = levels + TO_GRADIENT;
  sumProducts(gradients, values + toError, values + toError);
  sumProducts(counts, values + toWeight, values + toWeight);
  let sum: f64 = 0;
  for (let at = 0, end = stripBytes; at < end; at += 8) {
    const scaled = load<f64>(gradients + at) * load<f64>(precisions + at);
    const count = load<f64>(counts + at);
    store<f64>(gradients + at, 0.5 * (count - scaled));
    sum += count * load<f64>(column + at) - scaled;
  }
  return 0.5 * sum;
}

/** From the strip's λ, the gradients in the columns of the coefficients and the mean. */
function differentiate(values: usize): void {
  const adjoints = values + toAdjoint;
  for (let record = firstRecord; record < endOfRecords; record += RECORD_BYTES)
    sumProducts(load<u32>(record) + TO_GRADIENT, adjoints, values + load<u32>(record, 4));
  if (meanAt >= 0) {
    const mean = columns + meanAt * COLUMN_BYTES;
    const sums = levels + TO_GRADIENT;
    sumProducts(sums, adjoints, values + toWeight);
    multiply(mean + TO_GRADIENT, levels, sums);
    for (let record = firstRecord; record < firstMovingAverage; record += RECORD_BYTES)
      addProduct(load<u32>(record) + TO_GRADIENT, mean, sums);
  }
  for (let record = endOfRecords - RECORD_BYTES; record >= firstRecord; record -= RECORD_BYTES) {
    const left = load<u32>(record, 8);
    const right = load<u32>(record, 12);
    if (left === 0) continue;
    addProduct(left + TO_GRADIENT, load<u32>(record) + TO_GRADIENT, right);
    addProduct(right + TO_GRADIENT, load<u32>(record) + TO_GRADIENT, left);
  }
}

/** After `mapFactor` of every factor. It leaves `pathGradient` in the coefficients, so `pullBackFactor` of each must follow. */
export function recursionLikelihood(inverseVariance: f64): f64 {
  const bytes = 8 * states * step;
  memory.copy(firstValue + toError, firstValue, bytes);
  let squares: f64 = 0;
  let before = 0;
  for (; before < states; before += STRIP) squares += writeErrors(openStrip(before));

  memory.fill(firstValue + toAdjoint, 0, bytes);
  memory.fill(pathGradient, 0, pathRows * stateBytes);
  const precisions = ones + TO_GRADIENT;
  for (let i = 0; i < STRIP; i += 1) store<f64>(precisions + 8 * i, inverseVariance);
  let volatileTerms: f64 = 0;
  for (before -= STRIP; before >= 0; before -= STRIP) {
    const values = openStrip(before);
    if (logVarianceAt >= 0) {
      const exponents = columns + logVarianceAt * COLUMN_BYTES;
      for (let at = 0; at < stripBytes; at += 16)
        set(precisions + at, 0, exponential(get(exponents + at, 0)));
      volatileTerms += varianceTerms(values, precisions);
    }
    writeAdjoints(values, precisions);
    differentiate(values);
    for (let k = 0; k < dimension; k += 1)
      exchange(columns + k * COLUMN_BYTES + TO_GRADIENT, pathGradient + 16 * k, before, false);
  }
  return endPass(f64x2(0.5 * squares, 0), f64x2(volatileTerms, 0), inverseVariance);
}
