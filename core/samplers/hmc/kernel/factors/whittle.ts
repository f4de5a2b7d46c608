// Whittle's terms for a product of factors:  Σ_k w_k log g_k − n log σ² − q/σ²,  with g = Π|a(ω)|² / Π|b(ω)|² and
// q = Σ_k w_k 2π I_k g_k. A row of `data` holds 1, or 0 for a state that is not observed, and then each w_k 2π I_k.
// The first `edges` frequencies have the weight w/2, and the others w.

import { registers } from "../../../kernel/memory.ts";
import { add, clear, div, get, halved, logOfProduct, mul, one, set, splat, sub, tabled } from "../lanes.ts";
import { addObservedLog, clearLogSum, exponents, mantissas } from "../log-sum.ts";
import {
  addVarianceTerms,
  data,
  endPass,
  loadPrecision,
  path,
  pathGradient,
  pathRows,
  stateBytes,
  statePrecision,
  sums,
  tableEntries,
} from "../path.ts";
import { LARGEST_BLOCK } from "../shape.ts";
import { gradient, loadBlock, loadShrinkage } from "../stability.ts";
import {
  addTransferGradient,
  autocorrelate,
  autocorrelationBar,
  LEAST_TRANSFER,
  loadTransfer,
  throughAutocorrelation,
  transfers,
} from "../transfer.ts";

/** For each state and frequency: g, and the derivative of the log-likelihood in log g. */
export let gains: usize = 0;
export let pulls: usize = 0;
let edges: i32 = 0;
let weight: f64 = 1;

/** `tableEntries` is K, the frequencies of a state. */
export function attachOrdinates(
  gainRegion: usize,
  pullRegion: usize,
  edgeCount: i32,
  innerWeight: f64,
): void {
  gains = gainRegion;
  pulls = pullRegion;
  edges = edgeCount;
  weight = innerWeight;
  for (let i = 0; i < pathRows * tableEntries; i += 1) set(gains, i, one());
}

// step
function multiplyBlock(
  size: i32,
  start: i32,
  isMovingAverage: bool,
  first: usize,
  cosineRowBytes: i32,
): void {
  const frequencies = tableEntries;
  const end = pathRows * stateBytes;
  let gain = gains;
  let row = first;
  loadShrinkage(size, path + 16 * start);
  for (let offset = 16 * start; offset < end; offset += stateBytes) {
    loadBlock(size, path + offset);
    autocorrelate(size);
    for (let k = 0, cosines = row; k < frequencies; k += 1, cosines += 16 * size) {
      loadTransfer(size, 0, cosines);
      set(gain, 0, isMovingAverage ? div(get(gain, 0), transfers[0]) : mul(get(gain, 0), transfers[0]));
      gain += 16;
    }
    row += cosineRowBytes;
  }
}

/**
 * Takes one factor into `gains`. `cosines` holds its 2 cos(h × stride × ω_k), in a row for each state, or with
 * `cosineRowBytes` of 0 in one row for all.
 */
export function multiplyTransfers(
  wanted: i32,
  start: i32,
  isMovingAverage: bool,
  cosines: usize,
  cosineRowBytes: i32,
): void {
  for (let size = 1; size <= LARGEST_BLOCK; size++)
    if (size === wanted) multiplyBlock(size, start, isMovingAverage, cosines, cosineRowBytes);
}

const ownQuadratic = registers(1);

/** The terms of a state's frequencies `from` to `to`, whose logarithms go into one log sum. It sets their gains back to 1. */
// step
function addOrdinates(which: i32, observed: usize, first: i32, from: i32, to: i32, own: v128): void {
  for (let k = from; k < to; k += 1) {
    const gain = f64x2.pmax(get(gains, first + k), tabled(LEAST_TRANSFER, 0));
    const term = mul(get(observed, k + 1), gain);
    ownQuadratic[0] = add(ownQuadratic[0], term);
    set(pulls, first + k, sub(own, mul(term, statePrecision[0])));
    set(gains, first + k, one());
    addObservedLog(which, gain, get(observed, 0));
  }
}

/** After `multiplyTransfers` of every factor. `differentiateTransfers` of each must follow. */
export function ordinatesLikelihood(inverseVariance: f64): f64 {
  const frequencies = tableEntries;
  const count = splat(weight * (f64(frequencies) - 0.5 * f64(edges)));
  let observed = data;
  clearLogSum(0);
  clearLogSum(1);
  clear(sums, 2);
  for (let row = 0; row < pathRows; row += 1) {
    const own = mul(get(observed, 0), splat(weight));
    loadPrecision(row * stateBytes, inverseVariance);
    ownQuadratic[0] = splat(0);
    addOrdinates(0, observed, row * frequencies, 0, edges, halved(own));
    addOrdinates(1, observed, row * frequencies, edges, frequencies, own);
    addVarianceTerms(row * stateBytes, mul(get(observed, 0), count), ownQuadratic[0]);
    observed += 16 * (frequencies + 1);
  }
  const atEdges = logOfProduct(mantissas[0], exponents[0], edges * pathRows);
  const inside = logOfProduct(mantissas[1], exponents[1], (frequencies - edges) * pathRows);
  return endPass(sums[0], sums[1], inverseVariance) + weight * (0.5 * atEdges + inside);
}

// step
function differentiateBlock(size: i32, start: i32, sign: v128, first: usize, cosineRowBytes: i32): void {
  const frequencies = tableEntries;
  const end = pathRows * stateBytes;
  let pull = pulls;
  let row = first;
  loadShrinkage(size, path + 16 * start);
  for (let offset = 16 * start; offset < end; offset += stateBytes) {
    loadBlock(size, path + offset);
    autocorrelate(size);
    clear(autocorrelationBar, size + 1);
    for (let k = 0, cosines = row; k < frequencies; k += 1, cosines += 16 * size) {
      loadTransfer(size, 0, cosines);
      addTransferGradient(size, cosines, div(get(pull, 0), transfers[0]));
      pull += 16;
    }
    throughAutocorrelation(size);
    for (let j = 0; j < size; j++) set(pathGradient + offset, j, mul(sign, gradient[j]));
    row += cosineRowBytes;
  }
}

/** Writes one factor's part of `pathGradient`. Its arguments are those of `multiplyTransfers`. */
export function differentiateTransfers(
  wanted: i32,
  start: i32,
  isMovingAverage: bool,
  cosines: usize,
  cosineRowBytes: i32,
): void {
  for (let size = 1; size <= LARGEST_BLOCK; size++)
    if (size === wanted)
      differentiateBlock(size, start, splat(isMovingAverage ? -1 : 1), cosines, cosineRowBytes);
}
