// What to do about correlation that is left in the residuals: a season, a higher order, or nothing that would help.
import { range, sum } from "d3-array";
import { HIGHEST_ADVISED_ORDER } from "../chain/warnings.ts";
import { FAMILIES } from "../likelihoods/index.ts";
import { parseLikelihood } from "../likelihoods/likelihood.ts";
import { LIMITS } from "../limits.ts";
import { modelOf } from "../model/model.ts";
import { formatSeason, type Season, seasonsOf } from "../model/seasons.ts";
import { calendarPeriods } from "../series/time-step.ts";
import { differenced } from "../series/transform.ts";
import { UNSUITED } from "../wording.ts";
import { exactLikelihood, isWhittle, type MisfitContext, needing, rounded } from "./advice.ts";
import type { LagCheck } from "./lags.ts";

/** A season that leaves this much correlation hardly fades, and is better differenced than fitted. */
const STRONG_SEASON = 0.5;
/** A series must span a seasonal lag more than twice, after any difference. */
const LEAST_SPANS = 2.25;
/** The highest order to advise. On a calendar, the lags beyond are a season's. A lag also needs so many values. */
const ADVISED_ORDER = { most: HIGHEST_ADVISED_ORDER, onCalendar: 6, valuesPerLag: 10 };
/** A correlation that explains about 2% of the variance. */
const FAINT = 0.15;
/** The order that is advised beside a season, in place of a high one. */
const ORDER_WITH_SEASON = 2;
/** The correlation of a series' steps, one period apart, at which a high order is taken to stand in for a season. */
const SEASONAL_STEPS = 0.3;

/** The model's season with one more term, or undefined if it has all that is likely to help. */
function richerSeason(
  period: number,
  hardlyFades: boolean,
  spans: number,
  present?: Season,
): Season | undefined {
  if (spans < LEAST_SPANS) return undefined;
  if (!present) {
    const isStrong = hardlyFades && spans - 1 >= LEAST_SPANS;
    return { period, order: Number(!isStrong), differences: Number(isStrong), maOrder: 1 };
  }
  if (present.maOrder === 0) return { ...present, maOrder: 1 };
  const order = present.order + 1;
  return order <= 2 && spans >= order * LEAST_SPANS ? { ...present, order } : undefined;
}

/** How many more coefficients the model may have. */
function roomOf({ settings }: MisfitContext): number {
  return LIMITS.order - sum(modelOf(settings).factors, ({ size }) => size);
}

function seasonAdvice(period: number, correlation: number, context: MisfitContext): string | undefined {
  const { series, settings, spell } = context;
  const seasons = seasonsOf(settings.season);
  const present = seasons.find((season) => season.period === period);
  // Beside a season that is differenced, a seasonal lag glides to a root of 1, where chains stick.
  const hardlyFades = correlation > STRONG_SEASON || seasons.some(({ differences }) => differences > 0);
  const richer = richerSeason(period, hardlyFades, series.values.length / period, present);
  if (!richer || (!present && seasons.length >= LIMITS.seasons)) return undefined;
  const added = richer.order + richer.maOrder - (present ? present.order + present.maOrder : 0);
  const isTooHigh = added > roomOf(context) || settings.order > ADVISED_ORDER.most;
  const order = isTooHigh ? Math.min(ORDER_WITH_SEASON, settings.order) : settings.order;
  if (added > roomOf(context) + settings.order - order) return undefined;
  const likelihood = parseLikelihood(settings.likelihood);
  const takesSeasons = isWhittle(settings)
    ? !FAMILIES[likelihood.family].needsAutoregression
    : likelihood.observeRecursion !== undefined;
  const setting = spell("season", formatSeason(richer));
  const fix = present ? `Use ${setting} in place of ${formatSeason(present)}` : `Add ${setting}`;
  return (
    fix +
    needing(
      context,
      order < settings.order && spell("order", order),
      !takesSeasons && exactLikelihood(context),
    )
  );
}

/** The lags that the residuals still need: the last at which their partial autocorrelation is past its limit (Durbin 1960). */
function lagsWanted({ correlations, limits }: LagCheck, most: number): number {
  let [phi, variance, wanted]: [number[], number, number] = [[], 1, 0];
  for (const k of range(Math.min(most, correlations.length))) {
    const partial = (correlations[k] - sum(phi, (value, j) => value * correlations[k - 1 - j])) / variance;
    phi = [...phi.map((value, j, all) => value - partial * all[k - 1 - j]), partial];
    variance *= 1 - partial * partial;
    if (Math.abs(partial) > limits[k]) wanted = k + 1;
  }
  return wanted;
}

/** One step to an order that should do, since one lag at a time would take a fit each. */
function orderAdvice(check: LagCheck & { readonly lag: number }, context: MisfitContext): number | undefined {
  const { series, settings, timeStep } = context;
  const highest = Math.min(
    calendarPeriods(timeStep).length > 0 ? ADVISED_ORDER.onCalendar : ADVISED_ORDER.most,
    settings.order + roomOf(context),
    Math.floor(series.values.length / ADVISED_ORDER.valuesPerLag),
  );
  if (settings.order >= highest || check.lag > highest) return undefined;
  const wanted = Math.max(check.lag, lagsWanted(check, highest));
  // Where the order already reaches the lag, a small part of the lags that are wanted would only cost another fit.
  // A faint correlation is worth one only if it can have them all.
  const needed = Math.abs(check.correlations[check.lag - 1]) < FAINT ? wanted : wanted / 2;
  if (check.lag <= settings.order && highest - settings.order < needed) return undefined;
  return Math.min(highest, settings.order + wanted);
}

export function lagWarning(check: LagCheck & { readonly lag: number }, context: MisfitContext): string {
  const { settings, timeStep, spell } = context;
  const { correlations, lag, season } = check;
  const correlation = correlations[lag - 1];
  const finding = `the residuals are still correlated at lag ${lag} (${correlation.toFixed(2)})`;

  // The exact likelihood would have fitted these lags.
  const isFitted = modelOf(settings).factors.some(
    ({ stride, size }) => lag % stride === 0 && lag <= stride * size,
  );
  if (isFitted && isWhittle(settings))
    return `Use ${exactLikelihood(context)}: ${finding}, so ${settings.likelihood} may be too rough for this series.`;
  const fix = season === undefined ? undefined : seasonAdvice(lag, correlation, context);
  if (fix) return `${fix}: ${finding}, which is a season.`;
  const order = season === undefined ? orderAdvice(check, context) : undefined;
  if (order) return `Use ${spell("order", order)}: ${finding}, so order ${settings.order} is too low.`;
  const cause = timeStep.unit === "second" ? ", as from a pitch, a hum or an echo" : "";
  return `${UNSUITED} in detail: ${finding}${cause}. The spectrum shows its outline, and forecasts miss that pattern.`;
}

/** Over means of so many values a slow cycle takes about ten steps, which a low order can follow. */
export function cycleWarning(cycle: number, { timeStep }: MisfitContext): string {
  const tenth = Math.round(cycle / 10);
  const span =
    calendarPeriods(timeStep).find((period) => period >= tenth / 2 && period <= 2 * tenth) ?? tenth;
  return (
    `Use the means of every ${span} values to see a cycle of about ${rounded(cycle)} steps, which is left in the residuals. ` +
    `${UNSUITED} at so slow a cycle: the spectrum and forecasts miss it.`
  );
}

/** A high order can absorb a calendar's season, and so pass the check of lags, but it is slow and seldom settles. */
export function standInWarning(context: MisfitContext): string | undefined {
  const { series, settings, timeStep } = context;
  if (settings.order <= ADVISED_ORDER.most || settings.season) return undefined;
  const period = calendarPeriods(timeStep).find((each) => each <= settings.order);
  if (!period) return undefined;
  const steps = differenced(series.values, 1);
  const correlation = sum(steps, (step, t) => step * steps[t - period]) / sum(steps, (step) => step * step);
  const fix = correlation > SEASONAL_STEPS && seasonAdvice(period, correlation, context);
  return fix
    ? `${fix}: order ${settings.order} stands in for a season of ${period}, with coefficients that are slow to settle and forecast badly.`
    : undefined;
}
