// Binds ../../kernel/factors/recursion.ts.
import { sum } from "d3-array";
import type { RecursionObservations } from "../../../../likelihoods/observations.ts";
import { exp } from "../../../../math/elementary.ts";
import type { Binaries } from "../../../../math/instantiate.ts";
import type { Factor, Layout } from "../../../../model/layout.ts";
import { attachGuest, type Guest, type Host, type KernelLikelihood, PAIR_BYTES } from "../guest.ts";
import { InformationSum } from "./information.ts";

interface Exports extends Guest {
  attachRecursion(...regions: number[]): void;
  mapFactor(size: number, start: number, into: number): void;
  recursionLikelihood(inverseVariance: number): number;
  pullBackFactor(size: number, start: number): void;
  STRIP: WebAssembly.Global;
}

/** One coefficient of a multiplied-out polynomial, by the number of its column in the kernel. */
interface Coefficient {
  readonly column: number;
  readonly lag: number;
  /** The two columns of which it is the product, unless it is a factor's own. */
  readonly productOf?: readonly [number, number];
}

/** Next to a moving average's unit root, the mean's information has no bound. It is taken at b(1) of at least this. */
const LEAST_MOVING_SUM = 0.05;

/** The coefficients of one polynomial. A factor's own have their coordinates' columns, and products those from `free` on. */
function multiplyOut(factors: readonly Factor[], free: number): Coefficient[] {
  const coefficients: Coefficient[] = [];
  let column = free;
  for (const { start, size, stride } of factors) {
    const before = [...coefficients];
    for (let j = 0; j < size; j++) {
      const lag = (j + 1) * stride;
      coefficients.push({ column: start + j, lag });
      for (const earlier of before)
        coefficients.push({
          column: column++,
          lag: earlier.lag + lag,
          productOf: [earlier.column, start + j],
        });
    }
  }
  return coefficients;
}

/**
 * The Gauss-Newton information, ∇e ∇eᵀ/σ². While the coefficients change slowly, e_t's derivative in a factor's
 * coefficient at lag l is ∓u_{t−l}, where u is e filtered by that factor's inverse (Box and Jenkins 1970, ch. 7).
 */
function addInformation(
  layout: Layout,
  { observed, usable, first, step }: RecursionObservations,
  negatedErrors: Float64Array,
  host: Host,
  inverseVariance: number,
): void {
  const { factors, logVarianceAt, meanAt } = layout;
  const information = new InformationSum(layout, host);
  const { state: g, gradient } = information;
  const filtered = factors.map(() => new Float64Array(negatedErrors.length));
  for (let state = 0; state < observed.length; state++) {
    information.visit(state);
    const precision = logVarianceAt === undefined ? inverseVariance : exp(-g[logVarianceAt]);
    for (let t = state * step; t < Math.min((state + 1) * step, negatedErrors.length); t++) {
      let level = 1;
      for (let f = 0; f < factors.length; f++) {
        const { kind, start, size, stride } = factors[f];
        const u = filtered[f];
        let atOne = 1;
        u[t] = -negatedErrors[t];
        for (let j = 0, earlier = t - stride; j < size; j++, earlier -= stride) {
          const lagged = earlier >= 0 ? u[earlier] : 0;
          u[t] += g[start + j] * lagged;
          gradient[start + j] = kind === "ar" ? lagged : -lagged;
          atOne -= g[start + j];
        }
        level *= kind === "ar" ? atOne : 1 / Math.max(LEAST_MOVING_SUM, atOne);
      }
      if (!usable[first + t]) continue;
      if (meanAt !== undefined) gradient[meanAt] = level;
      information.add(precision);
      if (logVarianceAt !== undefined) information.addToDiagonal(logVarianceAt, 0.5);
    }
  }
  information.finish();
}

export function bindRecursion(
  layout: Layout,
  observations: RecursionObservations,
  host: Host,
  binaries: Binaries,
): KernelLikelihood {
  const { values, usable, first, step } = observations;
  const { factors } = layout;
  const { run, ...shared } = attachGuest<Exports>(binaries, {}, layout, host);
  const ofKind = (wanted: Factor["kind"]): Factor[] => factors.filter(({ kind }) => kind === wanted);
  const columnsAfter = (terms: readonly Coefficient[]): number =>
    layout.dimension + terms.filter(({ productOf }) => productOf).length;
  const autoregressive = multiplyOut(ofKind("ar"), layout.dimension);
  const moving = multiplyOut(ofKind("ma"), columnsAfter(autoregressive));
  const terms = [...autoregressive, ...moving];

  // A column and its gradient take a pair of values for each state of a strip. The kernel has two more of its own.
  const strip: number = run.STRIP.value;
  const columns = host.allocate(strip * (columnsAfter(terms) + 2));
  const addressOf = (column: number): number => columns + PAIR_BYTES * strip * column;
  const records = host.allocate(terms.length);
  const coefficients = host.allocate((host.fold.half + 1) * layout.dimension);
  const count = values.length - first;
  const states = observations.observed.length;
  const termsPerState = Math.min(step, count);
  const lead = Math.max(first, ...moving.map(({ lag }) => lag));
  // Each is the address of the first term's entry, with room before it for the longest lag, and after it for one value too many.
  const [series, weights, errors, adjoints] = [0, 1, 2, 3].map(
    () => host.allocate(Math.ceil((lead + states * termsPerState + 1) / 2)) + 8 * lead,
  );
  const { buffer } = host.memory;
  new Float64Array(buffer, series - 8 * first, values.length).set(values);
  new Float64Array(buffer, weights, count).set(usable.subarray(first));
  new Uint32Array(buffer, records).set(
    terms.flatMap(({ column, lag, productOf }, m) => [
      addressOf(column),
      (m < autoregressive.length ? 0 : errors - series) - 8 * lag,
      ...(productOf?.map(addressOf) ?? [0, 0]),
    ]),
  );
  run.attachRecursion(
    columns,
    addressOf(columnsAfter(terms)),
    records,
    autoregressive.length,
    moving.length,
    coefficients,
    series,
    weights,
    errors,
    adjoints,
    states,
    termsPerState,
  );

  return {
    ...shared,
    count: sum(usable) / 2,
    logLikelihood(inverseVariance) {
      for (const { size, start } of factors) run.mapFactor(size, start, coefficients);
      const value = run.recursionLikelihood(inverseVariance);
      for (const { size, start } of factors) run.pullBackFactor(size, start);
      return value;
    },
    addInformation: (inverseVariance) =>
      addInformation(
        layout,
        observations,
        new Float64Array(host.memory.buffer, errors, count),
        host,
        inverseVariance,
      ),
  };
}
