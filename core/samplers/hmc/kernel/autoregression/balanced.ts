// Balanced block Whittle: the terms of periodogram.ts at k = 0..⌊N/2⌋, each with the weight w, or w/2 at 0 and π.
// `tableEntries` is N. `table` holds the frequencies, the edges 0 and π first, and then w.
// A row of `data` is as in periodogram.ts, with the weights in its sums.

import { get, halved, logOfProduct, mul, splat } from "../lanes.ts";
import { clearLogSum, exponents, mantissas } from "../log-sum.ts";
import { data, endPass, pathRows, stateBytes, sums, table, tableEntries } from "../path.ts";
import { LAGS } from "../shape.ts";
import { addMirrored, FREQUENCY_BYTES, loadSegment, storeSegment } from "./ordinates.ts";
import { addSegmentInformation } from "./periodogram.ts";
import { beginPass } from "./state.ts";

const ROW_BYTES: i32 = 16 * (LAGS + 2);

export function frequencyCount(): i32 {
  return tableEntries / 2 + 1;
}

/** π is a Fourier frequency only if N is even. */
export function edgeCount(): i32 {
  return 2 - (tableEntries & 1);
}

/** Where `table` holds w. */
export function weightAddress(): usize {
  return table + frequencyCount() * FREQUENCY_BYTES;
}

export function balancedLikelihood(inverseVariance: f64): f64 {
  const edges = edgeCount();
  const inner = frequencyCount() - edges;
  // The Fourier frequencies lie symmetrically about π/2 if N is even.
  const pairs = tableEntries & 1 ? 0 : inner >> 1;
  const weight = load<f64>(weightAddress());
  const count = splat(0.5 * weight * f64(tableEntries));
  let observed = data;
  const end = pathRows * stateBytes;
  clearLogSum(0);
  clearLogSum(1);
  beginPass();
  for (let offset = 0; offset < end; offset += stateBytes) {
    const isObserved = get(observed, 0);
    const own = mul(isObserved, splat(weight));
    loadSegment(offset, inverseVariance, isObserved);
    addMirrored(0, table, edges, edges - 1, halved(own));
    addMirrored(1, table + edges * FREQUENCY_BYTES, inner, pairs, own);
    storeSegment(offset, observed + 16, mul(isObserved, count));
    observed += ROW_BYTES;
  }
  const atEdges = logOfProduct(mantissas[0], exponents[0], pathRows);
  const inside = logOfProduct(mantissas[1], exponents[1], ((inner + 1) / 2) * pathRows);
  return endPass(sums[0], sums[1], inverseVariance) + weight * (0.5 * atEdges + inside);
}

export function addBalancedInformation(inverseVariance: f64, rowBytes: i32): void {
  addSegmentInformation(inverseVariance, rowBytes, frequencyCount(), edgeCount(), load<f64>(weightAddress()));
}

export function balancedInformation(inverseVariance: f64): void {
  addBalancedInformation(inverseVariance, ROW_BYTES);
}
