import { evenlySpaced } from "../math/order-statistics.ts";
import type { Layout } from "../model/layout.ts";
import { measuredAmong } from "../model/terms/index.ts";

const MONITORED_STATES = 50;
/** Neighbouring states are much alike, so a figure that is costly or may be rough takes one of them in so many. */
const SOME_STATES = 3;

/** A row of monitored values: σ², Q's lower triangle by rows, then some entries of the path. */
export interface Columns {
  /** `sigma2`, `Q11`, `Q21`, `Q22`, … */
  readonly staticNames: readonly string[];
  /** For each entry of the path that follows those, its index in a whole path. */
  readonly pathEntries: readonly number[];
  /** The columns that hold Q's diagonal. */
  readonly diagonal: readonly number[];
  /** The columns of the static parameters that the model has: σ² if it is constant, and Q's diagonal. */
  readonly statics: readonly number[];
  /** The columns that hold the coefficients, and those of some of the states. */
  readonly coefficients: readonly number[];
  readonly someCoefficients: readonly number[];
  /** Those of each other parameter, by its name in a sentence. */
  readonly others: ReadonlyMap<string, readonly number[]>;
}

export function columnsOf(
  { dimension: d, parameters, hasConstantVariance }: Layout,
  states: number,
): Columns {
  const staticNames = ["sigma2"];
  const diagonal: number[] = [];
  for (let row = 1; row <= d; row++) {
    for (let column = 1; column <= row; column++) staticNames.push(`Q${row}${row > 9 ? "_" : ""}${column}`);
    diagonal.push(staticNames.length - 1);
  }
  const pathEntries: number[] = [];
  const coefficients: number[] = [];
  const measured = measuredAmong(parameters);
  const others = new Map<string, number[]>();
  for (const [j, { phrase }] of parameters.entries()) if (!measured.includes(j)) others.set(phrase, []);
  for (const state of evenlySpaced(states, MONITORED_STATES)) {
    for (const [j, { phrase }] of parameters.entries()) {
      (others.get(phrase) ?? coefficients).push(staticNames.length + pathEntries.length);
      pathEntries.push(state * d + j);
    }
  }
  const statics = hasConstantVariance ? [0, ...diagonal] : diagonal;
  const someCoefficients = coefficients.filter(
    (_, at) => Math.floor(at / measured.length) % SOME_STATES === 0,
  );
  return { staticNames, pathEntries, diagonal, statics, coefficients, someCoefficients, others };
}
