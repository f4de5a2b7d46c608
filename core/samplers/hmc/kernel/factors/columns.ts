// A column holds one value for each state of a strip, in the order of time. Loops over whole columns keep no value
// waiting for another, and take two neighbours at a time. They may run one value past the end of an odd strip.
import { add, get, mul, set, splat, total } from "../lanes.ts";

/** The bytes of the present strip's part of a column, and of the series' values that belong to one state. */
export let stripBytes: i32 = 0;
export let blockBytes: i32 = 8;

export function setStrip(states: i32, step: i32): void {
  stripBytes = 8 * states;
  blockBytes = 8 * step;
}

export function multiply(into: usize, a: usize, b: usize): void {
  const end = stripBytes;
  for (let at = 0; at < end; at += 16) set(into + at, 0, mul(get(a + at, 0), get(b + at, 0)));
}

export function addProduct(into: usize, a: usize, b: usize): void {
  const end = stripBytes;
  for (let at = 0; at < end; at += 16)
    set(into + at, 0, add(get(into + at, 0), mul(get(a + at, 0), get(b + at, 0))));
}

/** At each t of the strip, adds to the series `into` that t's state's entry of `column`, times the series `source`. */
export function addScaled(into: usize, column: usize, source: usize): void {
  const bytes = blockBytes;
  if (bytes === 8) {
    addProduct(into, column, source);
    return;
  }
  for (let state = 0, at = 0, end = bytes; state < stripBytes; state += 8, end += bytes) {
    const factor = load<f64>(column + state);
    const both = splat(factor);
    for (; at + 8 < end; at += 16) set(into + at, 0, add(get(into + at, 0), mul(both, get(source + at, 0))));
    if (at < end) store<f64>(into + at, load<f64>(into + at) + factor * load<f64>(source + at));
    at = end;
  }
}

/** Sets each state's entry of `column` to the sum, over its t, of the product of two series. */
export function sumProducts(column: usize, a: usize, b: usize): void {
  const bytes = blockBytes;
  if (bytes === 8) {
    multiply(column, a, b);
    return;
  }
  for (let state = 0, at = 0, end = bytes; state < stripBytes; state += 8, end += bytes) {
    let sum = splat(0);
    for (; at + 8 < end; at += 16) sum = add(sum, mul(get(a + at, 0), get(b + at, 0)));
    store<f64>(column + state, total(sum) + (at < end ? load<f64>(a + at) * load<f64>(b + at) : 0));
    at = end;
  }
}
