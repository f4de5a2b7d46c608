import { LIMITS } from "../limits.ts";

/** The time from one value to the next, such as 5 minutes. Periods are in its unit, and frequencies in cycles per unit. */
export interface TimeStep {
  readonly count: number;
  /** `step` for a series that has neither a calendar nor a rate. */
  readonly unit:
    | "step"
    | "second"
    | "minute"
    | "hour"
    | "day"
    | "business day"
    | "week"
    | "month"
    | "quarter"
    | "year";
}

export const PLAIN_STEP: TimeStep = { count: 1, unit: "step" };

/** A series that is timed in seconds, by a rate or by its dates. */
export function isSignal({ unit }: TimeStep): boolean {
  return unit === "second";
}

/** A signal's samples per second. */
export function rateOf(step: TimeStep): number | undefined {
  return isSignal(step) ? 1 / step.count : undefined;
}

/**
 * The time from the first sample to sample t, with the decimals that tell two samples apart.
 *
 * @example inSeconds(126, 250) // "0.5 s"
 */
export function inSeconds(t: number, rate: number): string {
  const decimals = String(Math.ceil(Math.min(rate, 1e15) - 1e-6) - 1).length;
  return `${Number(((t - 1) / rate).toFixed(decimals))} s`;
}

/** The angular frequency ω, which is per step, in cycles per unit. */
export function frequencyOf(omega: number, { count }: TimeStep): number {
  return omega / (2 * Math.PI * count);
}

/** What turns f(ω) into the one-sided density over cycles per unit, whose integral is the variance. */
export function densityFactor({ count }: TimeStep): number {
  return 4 * Math.PI * count;
}

export function frequencyUnit({ unit }: TimeStep): string {
  return unit === "second" ? "Hz" : `cycles per ${unit}`;
}

export function periodUnit({ unit }: TimeStep): string {
  return `${unit}s`;
}

const DAY_AND_WEEK = [1, 7];
/** The lengths of the calendar's cycles, in each unit. Seconds have none: a series that fast is a signal. */
const CYCLES: Partial<Record<TimeStep["unit"], readonly number[]>> = {
  minute: DAY_AND_WEEK.map((days) => 1440 * days),
  hour: DAY_AND_WEEK.map((days) => 24 * days),
  day: [7, 365],
  "business day": [5],
  week: [52],
  month: [12],
  quarter: [4],
};

/** The periods, in steps, at which a series on this calendar may have a season. */
export function calendarPeriods({ count, unit }: TimeStep): number[] {
  return (CYCLES[unit] ?? [])
    .map((cycle) => cycle / count)
    .filter((period) => Number.isInteger(period) && period >= 2 && period <= LIMITS.period);
}
