// What a fit works out from its draws, beyond the quantiles: checks of fit, derived quantities and a forecast.

import type { ChainDraws } from "../../core/chain/draws.ts";
import type { FitSetup } from "../../core/chain/fit-setup.ts";
import { type CheckedForecast, checkAndForecast } from "../../core/posterior/answers.ts";
import { type Derived, derivedOf } from "../../core/posterior/derived.ts";
import type { Forecast } from "../../core/posterior/forecast/forecast.ts";
import { PROBABILITIES } from "../../core/posterior/posterior.ts";
import type { PreparedSeries } from "../../core/series/prepare.ts";
import type { Series } from "../../core/series/series.ts";
import { inSeconds, type TimeStep } from "../../core/series/time-step.ts";
import { type Spelling, speller } from "../../core/wording.ts";
import { calendarOfLabels, type LabelCalendar } from "../../input/time/labels.ts";

/** The options of a fit that change no draw. */
export interface AnswerOptions {
  /** How many steps to forecast. */
  readonly forecast?: number;
  /** Samples per second, for frequencies in hertz. Without it, `dates` give the unit. */
  readonly rate?: number;
}

export interface AnswerRequest extends AnswerOptions, Pick<PreparedSeries, "place" | "cautioned" | "end"> {
  /** How warnings write a setting, if not as the caller does: a study's job has its settings in a file. */
  readonly spelling?: Spelling;
}

export interface Answers extends CheckedForecast {
  readonly timeStep: TimeStep;
  readonly derived: Derived;
}

/** With the label of each step, if the series' dates follow a calendar. */
export function datedForecast(forecast: Forecast, { values }: Series, { after }: LabelCalendar): Forecast {
  if (!after) return forecast;
  const first = forecast.firstTime - values.length;
  const horizon = forecast.quantiles.length / PROBABILITIES.length;
  return { ...forecast, dates: Array.from({ length: horizon }, (_, h) => after(first + h)) };
}

export function answersOf(
  fit: FitSetup & AnswerRequest,
  chains: readonly ChainDraws[],
  { spelling, rhat }: { readonly spelling: Spelling; readonly rhat?: number },
): Answers {
  const { series, rate, place: inFile = (t: number) => series.dates?.at(t - 1) ?? `t = ${t}` } = fit;
  const place = rate && !series.dates ? (t: number) => `${inSeconds(t, rate)} (${inFile(t)})` : inFile;
  const calendar = calendarOfLabels(series.dates);
  const timeStep: TimeStep = rate === undefined ? calendar.step : { count: 1 / rate, unit: "second" };
  const spell = speller(fit.spelling ?? spelling);
  const { forecast, ...checked } = checkAndForecast({ ...fit, timeStep, spell, place, rhat }, chains);
  return {
    timeStep,
    ...checked,
    derived: derivedOf(chains, timeStep),
    ...(forecast && { forecast: datedForecast(forecast, series, calendar) }),
  };
}
