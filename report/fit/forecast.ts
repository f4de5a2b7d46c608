import * as Plot from "@observablehq/plot";
import { range } from "d3-array";
import type { Forecast } from "../../core/posterior/forecast/forecast.ts";
import { PROBABILITIES } from "../../core/posterior/posterior.ts";
import { listLabels } from "../../core/series/labels.ts";
import type { Series } from "../../core/series/series.ts";
import { inSeconds } from "../../core/series/time-step.ts";
import { describeSteps } from "../../core/series/transform.ts";
import { counted } from "../../core/wording.ts";
import { ribbonOver } from "../figures/curves.ts";
import { marksOf } from "../figures/paths.ts";
import type { Figure } from "../page/page.ts";
import type { Table } from "../page/sortable-table.ts";
import { type Axis, cutTo, extent, linearAxis, marginFor, timeAxis } from "../svg/axes.ts";
import { stack } from "../svg/drawing.ts";
import { legend } from "../svg/legend.ts";
import { MARGINS, panel } from "../svg/panel.ts";
import { significant } from "../text.ts";
import { BAND_OPACITY, FIGURE_WIDTH, INK, PALETTE } from "../theme.ts";

const COLOR = PALETTE.blue;
/** The values that are drawn before the forecast: so many for each of its steps, and no fewer than `fewest`. */
const HISTORY = { perStep: 3, fewest: 36 };
/** The bands from the outermost in, each by the index of its lower quantile. */
const BANDS = [0, 1, 2];
/** The axis follows the bands no further than this many times the range of the history and the median, each way. */
const FAN_ROOM = 0.5;
const [LOW, MEDIAN, HIGH] = [0.025, 0.5, 0.975].map((probability) => PROBABILITIES.indexOf(probability));

/** Each step's name, and its quantiles in the units that the user gave. */
function stepsOf(forecast: Forecast, rate?: number): { name: string; quantiles: Float64Array }[] {
  const { quantiles } = forecast.original ?? forecast;
  const count = PROBABILITIES.length;
  return range(quantiles.length / count).map((h) => ({
    name: forecast.dates?.[h] ?? `${rate ? inSeconds(h + 2, rate) : counted(h + 1, "step")} ahead`,
    quantiles: quantiles.subarray(h * count, (h + 1) * count),
  }));
}

/** A quantile, with digits enough to show the width of its band. */
function shown(quantiles: Float64Array, k: number): string {
  const digits = 2 + Math.ceil(Math.log10(Math.abs(quantiles[k]) / (quantiles[HIGH] - quantiles[LOW])));
  return significant(quantiles[k], Math.min(12, Math.max(3, digits || 0)));
}

/** The first and the last step in words. */
export function forecastFinding(forecast: Forecast, rate?: number): string {
  const steps = stepsOf(forecast, rate);
  const ends = [...new Set([steps[0], steps[steps.length - 1]])].map(
    ({ name, quantiles }) =>
      `${shown(quantiles, MEDIAN)} for ${name} (95% band ${shown(quantiles, LOW)} to ${shown(quantiles, HIGH)})`,
  );
  return `The forecast is ${ends.join(", and ")}.`;
}

export function forecastTable(forecast: Forecast, rate?: number): Table {
  return {
    headings: ["Time", "Median", "2.5%", "97.5%"],
    rows: stepsOf(forecast, rate).map(({ name, quantiles }) => [
      name,
      ...[MEDIAN, LOW, HIGH].map((k) => ({ text: shown(quantiles, k), value: quantiles[k] })),
    ]),
    caption: "In the units of the given values. forecast.csv has more quantiles.",
  };
}

/** A fan chart of the fitted series, and over it one in the original units if there was a transform. */
export function forecastFigure(
  { values, center, scale, dates }: Series,
  forecast: Forecast,
  rate?: number,
): Figure {
  const { firstTime, original } = forecast;
  const horizon = forecast.quantiles.length / PROBABILITIES.length;
  const before = Math.min(firstTime - 1, Math.max(HISTORY.fewest, HISTORY.perStep * horizon));
  // Positions count from 1 at the first value drawn.
  const offset = firstTime - 1 - before;

  const fanOf = (label: string, quantiles: Float64Array, valueAt: (t: number) => number) => {
    const history = range(1, before + 1).map((at) => [at, valueAt(offset + at)]);
    // The fan opens from the last value, so that a single step has a width too.
    const last = history[before - 1][1];
    const positions = range(before, before + horizon + 1);
    const quantileAt = (i: number, k: number): number =>
      i === 0 ? last : quantiles[(i - 1) * PROBABILITIES.length + k];
    const [least, most] = extent([
      ...history.map(([, value]) => value),
      ...positions.map((_, i) => quantileAt(i, MEDIAN)),
    ]);
    const room = FAN_ROOM * (most - least) || Infinity;
    const [lowest, highest] = [least - room, most + room];
    const within = (i: number, k: number): number => Math.max(lowest, Math.min(highest, quantileAt(i, k)));
    const ends = positions.flatMap((_, i) => [within(i, LOW), within(i, HIGH)]);
    const y = cutTo(linearAxis(extent([least, most, ...ends]), label, 7), [lowest, highest]);
    const isCut = ends.includes(lowest) || ends.includes(highest);
    const ribbon = ribbonOver(positions, within);
    const middle = positions.map((at, i) => [at, within(i, 1), within(i, PROBABILITIES.length - 2)]);
    const marks = [
      Plot.areaY(middle, { x: "0", y1: "1", y2: "2", fill: COLOR, fillOpacity: BAND_OPACITY }),
      ...marksOf({ ribbon }, COLOR),
      Plot.line(history, { stroke: INK, strokeWidth: 1, ariaDescription: "series" }),
    ];
    return { label, y, marks, isCut };
  };
  const fans = [
    ...(original
      ? [fanOf("Original units", original.quantiles, (t) => original.latest.at(t - firstTime) ?? Number.NaN)]
      : []),
    fanOf(
      original ? `After ${describeSteps(original)}` : "Value",
      forecast.quantiles,
      (t) => center + scale * values[t - 1],
    ),
  ];

  const marginLeft = Math.max(...fans.map(({ y }) => marginFor(y)));
  const length = before + horizon;
  const x =
    dates && forecast.dates && firstTime === values.length + 1
      ? timeAxis(
          { length, dates: [...listLabels(dates, offset), ...forecast.dates] },
          FIGURE_WIDTH - marginLeft - MARGINS.right,
        )
      : stepAxis(before, horizon, rate);
  const keys = [
    { label: "Series" },
    { label: "Median forecast", color: COLOR },
    ...BANDS.toReversed().map((k) => ({
      label: `${Math.round(100 * (1 - 2 * PROBABILITIES[k]))}% band`,
      color: COLOR,
      band: 1 - (1 - BAND_OPACITY) ** (k + 1),
    })),
  ];
  const panels = fans.map(({ label, y, marks }) =>
    panel({ width: FIGURE_WIDTH, height: 210, marginLeft, ariaLabel: `forecast ${label}`, x, y, marks }),
  );
  return {
    name: "forecast",
    title: `Forecast of ${counted(horizon, "step")}`,
    caption:
      "The bands allow for the noise, for doubt about the parameters, and for their further change. " +
      "They hold for each step alone, and only if the model fits." +
      (fans.some(({ isCut }) => isCut) ? " They run off the scale, which keeps the history readable." : ""),
    drawing: stack([legend(keys), ...panels]),
  };
}

/** In steps, or for a signal with this `rate` in seconds. */
function stepAxis(before: number, horizon: number, rate?: number): Axis {
  const unit = rate ?? 1;
  const span = [(1 - before) / unit, horizon / unit] as const;
  const name = `${rate ? "Seconds" : "Steps"} after the last value`;
  const { ticks, tickFormat, label } = cutTo(linearAxis(span, name, 10), span);
  return {
    label,
    domain: [1, before + horizon],
    ticks: ticks.map((time) => time * unit + before),
    tickFormat: (at) => tickFormat((at - before) / unit),
    readout: { label: name, origin: before, unit, isWhole: !rate },
  };
}
