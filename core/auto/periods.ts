// The periods at which a series may have a season. These are only proposals: the evidence decides.
import { mean, median, range, sum } from "d3-array";
import { LIMITS } from "../limits.ts";
import { cos, sin } from "../math/elementary.ts";
import { fitConstant } from "../series/constant-fit.ts";
import { calendarPeriods, type TimeStep } from "../series/time-step.ts";
import { differenced } from "../series/transform.ts";

const LEAST_CYCLES = 3;
const MOST_PERIODS = 2;
/** A season is looked for in so many of the last values. */
const LATEST = 12_000;
/** The autocorrelation's peaks are looked for after so many lags are taken out, which leaves a season of 4 in. */
const SHORT_LAGS = 2;
const PEAKS_TRIED = 12;
/** In standard errors. */
const LEAST_PEAK = 3;
/** A line has this many times the median power of so many frequencies on each side. Noise does once in a hundred. */
const LINE = { ratio: 8, neighbours: 6 };
/** The correlation between the two halves' mean patterns. */
const LEAST_LIKENESS = 0.4;

function lagProduct(values: Float64Array, lag: number): number {
  let total = 0;
  for (let t = lag; t < values.length; t++) total += values[t] * values[t - lag];
  return total;
}

export interface Periods {
  readonly periods: readonly number[];
  readonly source: "calendar" | "series";
}

/** The steps of a series, standardised, with NaN for gaps. */
function stepsOf(values: Float64Array): Float64Array {
  const steps = differenced(values, 1);
  const centre = mean(steps) ?? 0;
  const scale = Math.sqrt(mean(steps, (step) => (step - centre) * (step - centre)) ?? 0) || 1;
  return steps.map((step) => (step - centre) / scale);
}

function powerAt(values: Float64Array, cyclesPerStep: number): number {
  const [c, s] = [cos(2 * Math.PI * cyclesPerStep), sin(2 * Math.PI * cyclesPerStep)];
  let [re, im] = [0, 0];
  for (let t = 0; t < values.length; t++) {
    const turned = c * re - s * im + values[t];
    im = s * re + c * im;
    re = turned;
  }
  return re * re + im * im;
}

/**
 * Whether the spectrum has a line at the period itself. A multiple of a season has none, nor has a cycle whose length
 * varies, nor a hum that repeats only every third cycle, though the autocorrelation peaks for all of them.
 */
function hasLine(values: Float64Array, period: number): boolean {
  const reach = Math.min(LINE.neighbours, Math.ceil(values.length / period) - 1);
  const around = range(1, reach + 1).flatMap((k) =>
    [-k, k].map((side) => powerAt(values, 1 / period + side / values.length)),
  );
  return powerAt(values, 1 / period) > LINE.ratio * (median(around) ?? Infinity);
}

/** Whether the first half's pattern is still in step in the second. That of a voice, whose pitch drifts, is not. */
function keepsTime(values: Float64Array, period: number): boolean {
  const [early, late] = [new Float64Array(period), new Float64Array(period)];
  for (let t = 0; t < values.length; t++) (2 * t < values.length ? early : late)[t % period] += values[t];
  const product = (a: Float64Array, b: Float64Array): number => sum(a, (value, phase) => value * b[phase]);
  return product(early, late) > LEAST_LIKENESS * Math.sqrt(product(early, early) * product(late, late));
}

function periodsIn(values: Float64Array): number[] {
  const steps = stepsOf(values);
  const phi = fitConstant(steps, SHORT_LAGS, false)?.phi ?? [];
  const errors = steps.map(
    (step, t) => phi.reduce((rest, weight, j) => rest - weight * steps[t - 1 - j], step) || 0,
  );
  const longest = Math.min(LIMITS.period, Math.floor(values.length / LEAST_CYCLES));
  const products = range(longest + 2).map((lag) => lagProduct(errors, lag));
  const least = (LEAST_PEAK * products[0]) / Math.sqrt(errors.length);
  return range(SHORT_LAGS + 1, longest + 1)
    .filter((lag) => products[lag] > Math.max(least, products[lag - 1], products[lag + 1]))
    .sort((a, b) => products[b] - products[a])
    .slice(0, PEAKS_TRIED)
    .filter((period) => hasLine(errors, period) && keepsTime(errors, period))
    .slice(0, MOST_PERIODS)
    .sort((a, b) => a - b);
}

/** Those of the calendar, or else those that the series shows. A signal that is timed in seconds has none. */
export function proposePeriods(values: Float64Array, step: TimeStep): Periods {
  const usual = calendarPeriods(step);
  if (usual.length > 0 || step.unit === "second")
    return { periods: usual.filter((period) => LEAST_CYCLES * period <= values.length), source: "calendar" };
  return { periods: periodsIn(values.subarray(-LATEST)), source: "series" };
}
