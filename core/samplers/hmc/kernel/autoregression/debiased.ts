// Debiased block Whittle: balanced.ts with 1/|a(ω_k)|² replaced by g_k = Σ_{|τ|<N} κ_τ γ_τ cos τω_k, which is 2π/σ²
// times the expected periodogram. A state gives  −Σ_k w_k log g_k − n log σ² − q/σ²,  with q = Σ_k w_k 2π I_k/g_k.
// The lags τ and N − τ share their cosines, so they are folded into one before the transform.
// A row of `data` holds 1, or 0 for a state that is not observed, and then each w_k 2π I_k. `table` is that of
// balanced.ts. It goes on with w_k and the factors of γ_k and γ_{N−k} for each k, with room for four arrays
// of N + p + 1 values, and with the transform's cosines.

import { add, div, get, logOfProduct, mul, set, splat, sub, tabled } from "../lanes.ts";
import { addObservedLog, clearLogSum, exponents, mantissas } from "../log-sum.ts";
import { data, endPass, pathRows, stateBytes, statePrecision, sums, tableEntries } from "../path.ts";
import { LAGS } from "../shape.ts";
import { LEAST_TRANSFER } from "../transfer.ts";
import { throughAutocovariances, writeAutocovariances } from "./autocovariance.ts";
import { addBalancedInformation, edgeCount, frequencyCount, weightAddress } from "./balanced.ts";
import { cosineTransform } from "./cosine-transform.ts";
import { beginPass, loadState, storeState } from "./state.ts";

const ENTRY_BYTES: i32 = 48;

export function debiasedLikelihood(inverseVariance: f64): f64 {
  const length = tableEntries;
  const frequencies = frequencyCount();
  const weight = load<f64>(weightAddress());
  const count = splat(0.5 * weight * f64(length));
  const entries = weightAddress() + 16;
  const arrayBytes = 16 * (length + LAGS + 1);
  // γ and the gradient in it. Then the folded γ and g, each of which is replaced by the gradient in it.
  const gamma = entries + frequencies * ENTRY_BYTES;
  const gammaBar = gamma + arrayBytes;
  const u = gammaBar + arrayBytes;
  const g = u + arrayBytes;
  const cosines = g + arrayBytes;
  let observed = data;
  const end = pathRows * stateBytes;
  clearLogSum(0);
  clearLogSum(1);
  beginPass();
  for (let offset = 0; offset < end; offset += stateBytes) {
    const isObserved = get(observed, 0);
    loadState(offset, inverseVariance);
    writeAutocovariances(gamma, length);
    for (let k = 0, entry = entries; k < frequencies; k += 1, entry += ENTRY_BYTES)
      set(u, k, add(mul(get(entry, 1), get(gamma, k)), mul(get(entry, 2), get(gamma, length - k))));
    cosineTransform(length, cosines, u, g);

    // The second sum takes back half of what the first gives the edges.
    let edges = get(g, 0);
    if (edgeCount() === 2) edges = mul(edges, get(g, frequencies - 1));
    addObservedLog(1, f64x2.pmax(edges, tabled(LEAST_TRANSFER, 0)), isObserved);
    let ownQuadratic = splat(0);
    for (let k = 0, entry = entries; k < frequencies; k += 1, entry += ENTRY_BYTES) {
      const value = f64x2.pmax(get(g, k), tabled(LEAST_TRANSFER, 0));
      const reciprocal = div(isObserved, value);
      const ratio = mul(get(observed, k + 1), reciprocal);
      ownQuadratic = add(ownQuadratic, ratio);
      set(g, k, mul(reciprocal, sub(mul(ratio, statePrecision[0]), get(entry, 0))));
      addObservedLog(0, value, isObserved);
    }

    cosineTransform(length, cosines, g, u);
    for (let k = 0, entry = entries; k < frequencies; k += 1, entry += ENTRY_BYTES) {
      // At k = N/2 the two lags are one, and the second factor is zero.
      set(gammaBar, length - k, mul(get(entry, 2), get(u, k)));
      set(gammaBar, k, mul(get(entry, 1), get(u, k)));
    }
    throughAutocovariances(gamma, gammaBar, length);
    storeState(offset, mul(isObserved, count), ownQuadratic);
    observed += 16 * (frequencies + 1);
  }
  const all = logOfProduct(mantissas[0], exponents[0], frequencies * pathRows);
  const atEdges = logOfProduct(mantissas[1], exponents[1], pathRows);
  return endPass(sums[0], sums[1], inverseVariance) - weight * (all - 0.5 * atEdges);
}

/** That of the spectral density in place of its smoothed form g: near enough to choose coordinates by. */
export function debiasedInformation(inverseVariance: f64): void {
  addBalancedInformation(inverseVariance, 16 * (frequencyCount() + 1));
}
