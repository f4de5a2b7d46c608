// Correlation that the fit has left in its residuals: a season, or too low an order.
import { range, sum as total } from "d3-array";
import { normalQuantile } from "../math/distributions.ts";
import { evenlySpaced } from "../math/order-statistics.ts";
import { clipped, type Residuals } from "./residuals.ts";
import { slowCycle } from "./slow-cycle.ts";
import { undatedSeason } from "./undated-season.ts";

/** Enough for a year of days, or for a week of half hours. */
const MOST_LAGS = 400;
/** A long series is judged on so many stretches of so many points, which resolve far less than `SMALLEST`. */
const STRETCHES = { count: 8, length: 5000 };
const FALSE_ALARMS = 0.005;
/** A smaller correlation explains under 1% of the variance, however certain it is. */
const SMALLEST = 0.1;
/** Of the lags that come this near the strongest, the first is named. */
const NEAR_STRONGEST = 0.8;

/** A period is judged by the correlations at its first multiples together. */
const MULTIPLES = 3;
/** So much correlation at a calendar's period and at twice that is a season, however short the series. */
const PLAIN_SEASON = 0.3;

export interface LagCheck {
  /** From lag 1. */
  readonly correlations: Float32Array;
  /** For each lag, the size past which its correlation counts. */
  readonly limits: Float32Array;
  /** The lag to name, if any is past its limit. */
  readonly lag?: number;
  /** The period of a season that is left in the residuals. It is then `lag` too. */
  readonly season?: number;
  /** If no lag is past its limit, the period of a slow cycle that is left in the residuals. */
  readonly cycle?: number;
}

function stretchesOf(residuals: Residuals): Float64Array[] {
  const total = residuals.standardized.length;
  const length = total > STRETCHES.count * STRETCHES.length ? STRETCHES.length : total;
  return evenlySpaced(total - length + 1, STRETCHES.count).map((start) => {
    const stretch = new Float64Array(length).map((_, i) => clipped(residuals, start + i));
    const present = stretch.filter((value) => !Number.isNaN(value));
    const mean = present.reduce((sum, value) => sum + value, 0) / present.length;
    return stretch.map((value) => value - mean || 0);
  });
}

/** The sum of the products at one lag, and its variance by their own spread, which holds under a moving variance too. */
function productsAt(stretches: readonly Float64Array[], lag: number): { sum: number; squares: number } {
  let [sum, squares] = [0, 0];
  for (const stretch of stretches) {
    for (let i = lag; i < stretch.length; i++) {
      const product = stretch[i] * stretch[i - lag];
      sum += product;
      squares += product * product;
    }
  }
  return { sum, squares };
}

/** The normal score of the correlations at the first multiples of a period, taken together. */
function scoreAt(stretches: readonly Float64Array[], period: number): number {
  const products = range(1, MULTIPLES + 1).map((multiple) => productsAt(stretches, multiple * period));
  return total(products, ({ sum }) => sum) / Math.sqrt(total(products, ({ squares }) => squares)) || 0;
}

/** Whether the correlations at a period's multiples stand out from those of the periods beside it. */
function standsOut(stretches: readonly Float64Array[], period: number): boolean {
  const [before, own, after] = [-1, 0, 1].map((shift) => scoreAt(stretches, period + shift));
  return own > Math.max(before, after);
}

/**
 * `periods` are the seasons that the calendar or the model has. Each is tested by itself, whatever its length.
 * In a signal, what repeats is a pitch or a hum, so no other season is looked for.
 */
export function checkLags(residuals: Residuals, periods: readonly number[] = [], isSignal = false): LagCheck {
  const tested = periods.filter((period) => period <= residuals.count / 2);
  const lags = Math.max(Math.min(MOST_LAGS, Math.floor(residuals.count / 4)), ...tested);
  const stretches = stretchesOf(residuals);
  const critical = normalQuantile(1 - FALSE_ALARMS / (2 * Math.max(1, lags)));
  const correlations = new Float32Array(lags);
  const limits = new Float32Array(lags);
  const variance = productsAt(stretches, 0).sum || 1;
  const criticalOfPeriod = normalQuantile(1 - FALSE_ALARMS / (2 * Math.max(1, tested.length)));
  for (let lag = 1; lag <= lags; lag++) {
    const { sum, squares } = productsAt(stretches, lag);
    correlations[lag - 1] = sum / variance;
    // The many other lags are no reason to doubt one that was named in advance.
    const score = tested.includes(lag) ? criticalOfPeriod : critical;
    limits[lag - 1] = Math.max(SMALLEST, (score * Math.sqrt(squares)) / variance);
  }

  const named = lagToName(correlations, limits);
  const sizeAt = (lag: number): number => Math.abs(correlations[lag - 1] ?? 0);
  const correlationAt = (lag: number): number =>
    correlations[lag - 1] ?? productsAt(stretches, lag).sum / variance;
  const isLeft = (period: number): boolean =>
    sizeAt(period) > limits[period - 1] ||
    Math.min(correlationAt(period), correlationAt(2 * period)) > PLAIN_SEASON ||
    (sizeAt(period) > SMALLEST && scoreAt(stretches, period) > criticalOfPeriod);
  // Correlation that only tails off from the short lags is no season.
  const isPeak = (period: number): boolean =>
    correlations[period - 1] > 0
      ? standsOut(stretches, period)
      : sizeAt(period) > Math.max(sizeAt(period - 1), sizeAt(period + 1));
  const season =
    tested.find((period) => isLeft(period) && (named === undefined || isPeak(period))) ??
    (isSignal ? undefined : undatedSeason({ correlationAt, limits, count: stretches[0].length }));
  const lag = season ?? named;
  const count = Math.min(
    residuals.count,
    total(stretches, ({ length }) => length),
  );
  const cycle = lag === undefined ? slowCycle(correlations, count) : undefined;
  return { correlations, limits, lag, ...(season && { season }), ...(cycle && { cycle }) };
}

function lagToName(correlations: Float32Array, limits: Float32Array): number | undefined {
  const past = Array.from(correlations.keys()).filter((i) => Math.abs(correlations[i]) > limits[i]);
  if (past.length === 0) return undefined;
  const strongest = Math.max(...past.map((i) => Math.abs(correlations[i])));
  const strong = past.filter((i) => Math.abs(correlations[i]) >= NEAR_STRONGEST * strongest);
  const isPeak = (i: number): boolean =>
    correlations[i] > Math.max(0, correlations[i - 1] ?? 0, correlations[i + 1] ?? 0);
  return (strong.find(isPeak) ?? strong[0]) + 1;
}
