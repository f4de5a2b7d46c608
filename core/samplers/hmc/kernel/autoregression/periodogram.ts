// A Whittle likelihood whose states share K frequencies:  Σ_k log|a(ω_k)|² − K log σ² − q/σ²,  with
// q = 2π Σ_k I_k |a(ω_k)|². A row of `data` holds a weight, 1 or 0 for a state that is not observed, and then the
// p + 1 sums 2π Σ_k I_k · (1, 2 cos hω_k) that q needs. An entry of `table` holds 2 cos hω_k for h = 1..p.
// After the entries stands the number of pairs that mirror each other (see `addMirrored`).

import { get, logOfProduct, mul, splat } from "../lanes.ts";
import { clearLogSum, exponents, mantissas } from "../log-sum.ts";
import { data, endPass, pathRows, stateBytes, sums, table, tableEntries } from "../path.ts";
import { LAGS } from "../shape.ts";
import { autocorrelate } from "../transfer.ts";
import {
  addMirrored,
  addOrdinateInformation,
  FREQUENCY_BYTES,
  loadSegment,
  storeSegment,
} from "./ordinates.ts";
import { beginPass, informationOf, loadState } from "./state.ts";

const ROW_BYTES: i32 = 16 * (LAGS + 2);

export function periodogramLikelihood(inverseVariance: f64): f64 {
  const frequencies = tableEntries;
  const first = table;
  const pairs = i32(load<f64>(first + frequencies * FREQUENCY_BYTES));
  let observed = data;
  const end = pathRows * stateBytes;
  clearLogSum(0);
  beginPass();
  for (let offset = 0; offset < end; offset += stateBytes) {
    const weight = get(observed, 0);
    loadSegment(offset, inverseVariance, weight);
    addMirrored(0, first, frequencies, pairs, weight);
    storeSegment(offset, observed + 16, mul(weight, splat(f64(frequencies))));
    observed += ROW_BYTES;
  }
  const factors = ((frequencies + 1) / 2) * pathRows;
  return endPass(sums[0], sums[1], inverseVariance) + logOfProduct(mantissas[0], exponents[0], factors);
}

/** Adds the information of the table's first frequencies, the first `edges` of them at half the weight. */
export function addSegmentInformation(
  inverseVariance: f64,
  rowBytes: i32,
  frequencies: i32,
  edges: i32,
  weight: f64,
): void {
  beginPass();
  for (let row = 0; row < pathRows; row++) {
    const information = informationOf(row);
    const isObserved = get(data + row * rowBytes, 0);
    loadState(row * stateBytes, inverseVariance);
    autocorrelate(LAGS);
    for (let k = 0; k < frequencies; k++) {
      const own = mul(isObserved, splat(k < edges ? 0.5 * weight : weight));
      addOrdinateInformation(information, table + k * FREQUENCY_BYTES, own);
    }
  }
}

export function periodogramInformation(inverseVariance: f64): void {
  addSegmentInformation(inverseVariance, ROW_BYTES, tableEntries, 0, 1);
}
