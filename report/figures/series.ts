import * as Plot from "@observablehq/plot";
import type { Posterior } from "../../core/posterior/posterior.ts";
import type { Series } from "../../core/series/series.ts";
import { rateOf, type TimeStep } from "../../core/series/time-step.ts";
import { counted } from "../../core/wording.ts";
import type { Figure } from "../page/page.ts";
import { extent, linearAxis, marginFor, type Timeline, timeAxis } from "../svg/axes.ts";
import { stack } from "../svg/drawing.ts";
import { legend } from "../svg/legend.ts";
import { MARGINS, panel } from "../svg/panel.ts";
import { BAND_OPACITY, FIGURE_WIDTH, INK, MUTED, PALETTE } from "../theme.ts";
import { ribbonsOf, thinLine, valuesIn } from "./curves.ts";
import { marksOf } from "./paths.ts";

const POINTS = 2600;
const MEAN_COLOR = PALETTE.blue;
const GAP_OPACITY = 0.4;

export function timelineOf({ values, dates }: Series, step?: TimeStep): Timeline {
  return { length: values.length, dates, rate: step && rateOf(step) };
}

/** The series that was fitted, in its own units, with its gaps shaded, and with the mean of a posterior that has one. */
export function seriesFigure(
  series: Series,
  name: string,
  title: string,
  { posterior, timeStep }: { readonly posterior?: Posterior; readonly timeStep?: TimeStep } = {},
): Figure {
  const { values, center, scale, dates } = series;
  const line = thinLine(values.length, (t) => center + scale * values[t - 1], POINTS);
  const meanAt = posterior?.parameters.indexOf("mean") ?? -1;
  const mean = posterior && meanAt >= 0 ? ribbonsOf(posterior, POINTS / 2)[meanAt] : undefined;
  const y = linearAxis(
    extent([...line.map(([, value]) => value), ...(mean ? valuesIn(mean) : [])]),
    "Value",
    7,
  );
  const marginLeft = marginFor(y);
  const plotWidth = FIGURE_WIDTH - marginLeft - MARGINS.right;
  const gaps = gapsOf(values, values.length / plotWidth);
  const drawing = panel({
    width: FIGURE_WIDTH,
    height: 190,
    marginLeft,
    ariaLabel: "series",
    x: timeAxis(timelineOf(series, timeStep), plotWidth),
    y,
    marks: [
      Plot.rect(gaps, {
        x1: "0",
        x2: "1",
        fill: PALETTE.orange,
        fillOpacity: GAP_OPACITY,
        ariaDescription: "gaps",
      }),
      Plot.line(line, { stroke: mean ? MUTED : INK, strokeWidth: 0.7, ariaDescription: "series" }),
      ...marksOf({ ribbon: mean && { median: mean.median, outer: mean.outer } }, MEAN_COLOR),
    ],
  });
  const missing = values.filter(Number.isNaN).length;
  const keys = [
    ...(mean
      ? [
          { label: "Moving mean", color: MEAN_COLOR },
          { label: "95% band", color: MEAN_COLOR, band: BAND_OPACITY },
        ]
      : []),
    ...(missing ? [{ label: "Gap", color: PALETTE.orange, band: GAP_OPACITY }] : []),
  ];
  return {
    name,
    title,
    caption:
      `${counted(values.length - missing, "value")}${dates ? ` from ${dates.at(0)} to ${dates.at(-1)}` : ""}, ` +
      "after any transformation and in their own units." +
      (missing ? ` Shading marks the gaps, ${counted(missing, "point")} in all.` : "") +
      (values.length > POINTS ? " The line keeps the least and greatest value of every half pixel." : ""),
    drawing: keys.length > 0 ? stack([legend(keys), drawing]) : drawing,
  };
}

/** The runs of missing values, each at least a pixel wide so that it shows. */
function gapsOf(values: Float64Array, pixel: number): [from: number, to: number][] {
  const gaps: [number, number][] = [];
  const half = Math.max(1, pixel) / 2;
  for (let t = 1; t <= values.length; t++) {
    if (!Number.isNaN(values[t - 1])) continue;
    const [from, to] = [Math.max(1, t - half), Math.min(values.length, t + half)];
    const latest = gaps.at(-1);
    if (latest && from <= latest[1]) latest[1] = to;
    else gaps.push([from, to]);
  }
  return gaps;
}
