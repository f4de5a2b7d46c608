// The terms of an autoregression's Whittle likelihoods, from its |a(ω)|² (see ../transfer.ts).

import { add, div, get, mul, one, splat, sub } from "../lanes.ts";
import { addLog } from "../log-sum.ts";
import { logVarianceAt, statePrecision } from "../path.ts";
import { LAGS } from "../shape.ts";
import {
  addTransferGradient,
  autocorrelation,
  autocorrelationBar,
  loadTransfer,
  throughAutocorrelation,
  transfers,
} from "../transfer.ts";
import { addOuterProduct, storeState } from "./state.ts";

/** The p values 2 cos hω of one frequency. */
export const FREQUENCY_BYTES: i32 = 16 * LAGS;

/**
 * Adds Σ log|a(ω)|² over consecutive frequencies to a log sum, in (frequencies + 1)/2 factors, and its gradient
 * times `weight` to `autocorrelationBar`.
 */
// step
export function addLogTransfers(
  which: i32,
  first: usize,
  frequencies: i32,
  isObserved: v128,
  weight: v128,
): void {
  const endOfPairs = first + (frequencies & ~1) * FREQUENCY_BYTES;
  // Two frequencies share one division, and one factor of the product.
  for (let cosines = first; cosines < endOfPairs; cosines += 2 * FREQUENCY_BYTES) {
    loadTransfer(LAGS, 0, cosines);
    loadTransfer(LAGS, 1, cosines + FREQUENCY_BYTES);
    const both = mul(transfers[0], transfers[1]);
    const reciprocal = div(weight, both);
    addTransferGradient(LAGS, cosines, mul(reciprocal, transfers[1]));
    addTransferGradient(LAGS, cosines + FREQUENCY_BYTES, mul(reciprocal, transfers[0]));
    addLog(which, both, isObserved);
  }
  if (frequencies & 1) {
    loadTransfer(LAGS, 0, endOfPairs);
    addTransferGradient(LAGS, endOfPairs, div(weight, transfers[0]));
    addLog(which, transfers[0], isObserved);
  }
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
