// A Whittle likelihood with one ordinate for each state:  log|a(ω)|² − log σ² − q/σ²,  with q = 2π I |a(ω)|².
// A row of `data` holds a weight, 1 or 0 for a state that is not observed, and then 2π I. The rows go through the
// entries of `table` in a cycle, and each holds −cos hω and sin hω for h = 1..p. For one frequency, the two parts of
// a(ω) take fewer operations than the autocorrelation of ../transfer.ts.

import { registers } from "../../../kernel/memory.ts";
import { add, div, exponent, get, logOfProduct, mantissa, mul, one, splat, sub, tabled } from "../lanes.ts";
import {
  data,
  endPass,
  logVarianceAt,
  pathRows,
  stateBytes,
  statePrecision,
  sums,
  table,
  tableEntries,
} from "../path.ts";
import { LAGS } from "../shape.ts";
import { gradient, phi, throughStability } from "../stability.ts";
import { LEAST_TRANSFER } from "../transfer.ts";
import { addOuterProduct, beginPass, informationOf, loadState, storeState } from "./state.ts";

const ROW_BYTES: i32 = 32;
const ENTRY_BYTES: i32 = 32 * LAGS;

/** The real and the imaginary part of a(ω), and |a(ω)|². */
const response = registers(3);

// step
function loadResponse(waves: usize): void {
  response[0] = add(one(), mul(phi[0], get(waves, 0)));
  response[1] = mul(phi[0], get(waves, 1));
  for (let j = 1; j < LAGS; j++) {
    response[0] = add(response[0], mul(phi[j], get(waves, 2 * j)));
    response[1] = add(response[1], mul(phi[j], get(waves, 2 * j + 1)));
  }
  const squares = add(mul(response[0], response[0]), mul(response[1], response[1]));
  response[2] = f64x2.pmax(squares, tabled(LEAST_TRANSFER, 0));
}

/** Sets `gradient` to that of |a(ω)|², times `scale`. */
// step
function differentiateResponse(waves: usize, scale: v128): void {
  const twice = add(scale, scale);
  const real = mul(twice, response[0]);
  const imaginary = mul(twice, response[1]);
  for (let j = 0; j < LAGS; j++)
    gradient[j] = add(mul(real, get(waves, 2 * j)), mul(imaginary, get(waves, 2 * j + 1)));
  throughStability(LAGS);
}

export function singleOrdinateLikelihood(inverseVariance: f64): f64 {
  let mantissas = one();
  let exponents = splat(0);
  let observed = data;
  const end = pathRows * stateBytes;
  const first = table;
  const last = first + (tableEntries - 1) * ENTRY_BYTES;
  let waves = first;
  beginPass();
  for (let offset = 0; offset < end; offset += stateBytes) {
    const weight = get(observed, 0);
    const ordinate = get(observed, 1);
    loadState(offset, inverseVariance);
    loadResponse(waves);
    differentiateResponse(waves, sub(div(weight, response[2]), mul(ordinate, statePrecision[0])));
    storeState(offset, weight, mul(ordinate, response[2]));
    // A state that is not observed gives the factor 1.
    const product = mul(mantissas, add(mul(weight, response[2]), sub(one(), weight)));
    exponents = i64x2.add(exponents, exponent(product));
    mantissas = mantissa(product);
    observed += ROW_BYTES;
    waves = select<usize>(first, waves + ENTRY_BYTES, waves === last);
  }
  return endPass(sums[0], sums[1], inverseVariance) + logOfProduct(mantissas, exponents, pathRows);
}

/** An exponential observation's information is ∇log f ∇log fᵀ. */
export function singleOrdinateInformation(inverseVariance: f64): void {
  beginPass();
  for (let row = 0; row < pathRows; row++) {
    const waves = table + (row % tableEntries) * ENTRY_BYTES;
    loadState(row * stateBytes, inverseVariance);
    loadResponse(waves);
    differentiateResponse(waves, div(one(), response[2]));
    addOuterProduct(informationOf(row), get(data + row * ROW_BYTES, 0), logVarianceAt, splat(-1));
  }
}
