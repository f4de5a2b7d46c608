// The terms of an autoregression's Whittle likelihoods, from its |a(ω)|² (see ../transfer.ts).

import { add, clear, div, get, mul, one, splat, sub, tabled } from "../lanes.ts";
import { addLog } from "../log-sum.ts";
import { logVarianceAt, statePrecision } from "../path.ts";
import { LAGS } from "../shape.ts";
import { phi } from "../stability.ts";
import {
  addTransferGradient,
  autocorrelate,
  autocorrelation,
  autocorrelationBar,
  LEAST_TRANSFER,
  loadTransfer,
  throughAutocorrelation,
  transfers,
} from "../transfer.ts";
import { addOuterProduct, loadState, storeState } from "./state.ts";

/** The p values 2 cos hω of one frequency. */
export const FREQUENCY_BYTES: i32 = 16 * LAGS;

/** Begins a state. One that is not observed is taken for white noise, whose logarithms are all 0. */
// step
export function loadSegment(offset: i32, inverseVariance: f64, isObserved: v128): void {
  loadState(offset, inverseVariance);
  for (let j = 0; j < LAGS; j++) phi[j] = mul(isObserved, phi[j]);
  autocorrelate(LAGS);
  clear(autocorrelationBar, LAGS + 1);
}

/**
 * Adds Σ log|a(ω)|² over consecutive frequencies to a log sum, in (frequencies + 1)/2 factors, and its gradient
 * times `weight` to `autocorrelationBar`.
 */
// step
export function addLogTransfers(which: i32, first: usize, frequencies: i32, weight: v128): void {
  const endOfPairs = first + (frequencies & ~1) * FREQUENCY_BYTES;
  // Two frequencies share one division, and one factor of the product.
  for (let cosines = first; cosines < endOfPairs; cosines += 2 * FREQUENCY_BYTES) {
    loadTransfer(LAGS, 0, cosines);
    loadTransfer(LAGS, 1, cosines + FREQUENCY_BYTES);
    const both = mul(transfers[0], transfers[1]);
    const reciprocal = div(weight, both);
    addTransferGradient(LAGS, cosines, mul(reciprocal, transfers[1]));
    addTransferGradient(LAGS, cosines + FREQUENCY_BYTES, mul(reciprocal, transfers[0]));
    addLog(which, both);
  }
  if (frequencies & 1) {
    loadTransfer(LAGS, 0, endOfPairs);
    addTransferGradient(LAGS, endOfPairs, div(weight, transfers[0]));
    addLog(which, transfers[0]);
  }
}

/**
 * As `addLogTransfers`, where the last `pairs` frequencies mirror the first about π/2. At ω and π − ω, the terms of
 * |a|² with an odd h only change their sign, so the product of the two is even² − odd², at half the work.
 */
// step
export function addMirrored(which: i32, first: usize, frequencies: i32, pairs: i32, weight: v128): void {
  const rest = first + pairs * FREQUENCY_BYTES;
  for (let cosines = first; cosines < rest; cosines += FREQUENCY_BYTES) {
    let even = autocorrelation[0];
    let odd = mul(autocorrelation[1], get(cosines, 0));
    for (let h = 2; h <= LAGS; h++) {
      if (h === 2 * (h / 2)) even = add(even, mul(autocorrelation[h], get(cosines, h - 1)));
      else odd = add(odd, mul(autocorrelation[h], get(cosines, h - 1)));
    }
    const both = f64x2.pmax(mul(add(even, odd), sub(even, odd)), tabled(LEAST_TRANSFER, 0));
    const twice = div(add(weight, weight), both);
    even = mul(even, twice);
    odd = mul(odd, twice);
    autocorrelationBar[0] = add(autocorrelationBar[0], even);
    for (let h = 1; h <= LAGS; h++) {
      if (h === 2 * (h / 2))
        autocorrelationBar[h] = add(autocorrelationBar[h], mul(even, get(cosines, h - 1)));
      else autocorrelationBar[h] = sub(autocorrelationBar[h], mul(odd, get(cosines, h - 1)));
    }
    addLog(which, both);
  }
  addLogTransfers(which, rest, frequencies - 2 * pairs, weight);
}

/** Ends a state, given the p + 1 sums 2π Σ_k w_k I_k · (1, 2 cos hω_k), whose product with c is q. */
// step
export function storeSegment(offset: i32, cosineSums: usize, count: v128): void {
  let ownQuadratic = splat(0);
  for (let h = 0; h <= LAGS; h++) {
    ownQuadratic = add(ownQuadratic, mul(autocorrelation[h], get(cosineSums, h)));
    autocorrelationBar[h] = sub(autocorrelationBar[h], mul(statePrecision[0], get(cosineSums, h)));
  }
  throughAutocorrelation(LAGS);
  storeState(offset, count, ownQuadratic);
}

/** An exponential observation's information is ∇log f ∇log fᵀ. */
// step
export function addOrdinateInformation(information: usize, cosines: usize, weight: v128): void {
  loadTransfer(LAGS, 0, cosines);
  autocorrelationBar[0] = div(one(), transfers[0]);
  for (let h = 1; h <= LAGS; h++) autocorrelationBar[h] = mul(autocorrelationBar[0], get(cosines, h - 1));
  throughAutocorrelation(LAGS);
  addOuterProduct(information, weight, logVarianceAt, splat(-1));
}
