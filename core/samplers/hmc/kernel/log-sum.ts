// Sums of logarithms over a pass, each kept as a product of mantissas and a sum of exponents (see ../lanes.ts).
import { registers } from "../../kernel/memory.ts";
import { add, exponent, mantissa, mul, one, splat, sub } from "./lanes.ts";

/** There are two sums, for terms of two weights. */
export const mantissas = registers(2);
export const exponents = registers(2);

// step
export function clearLogSum(which: i32): void {
  mantissas[which] = one();
  exponents[which] = splat(0);
}

/** Adds the logarithm of a positive value. */
// step
export function addLog(which: i32, value: v128): void {
  const product = mul(mantissas[which], value);
  exponents[which] = i64x2.add(exponents[which], exponent(product));
  mantissas[which] = mantissa(product);
}

/** The same where `isObserved` is 1, and nothing where it is 0. */
// step
export function addObservedLog(which: i32, value: v128, isObserved: v128): void {
  addLog(which, add(mul(isObserved, value), sub(one(), isObserved)));
}
