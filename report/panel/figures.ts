// The figures that show all the series of a panel at once.
import * as Plot from "@observablehq/plot";
import { group, quantile, sort } from "d3-array";
import { REFERENCE_LIKELIHOOD } from "../../core/likelihoods/index.ts";
import type { PanelFit } from "../../core/measures/panel-summary.ts";
import type { Posterior } from "../../core/posterior/posterior.ts";
import { quote } from "../../core/study/check.ts";
import { ribbonsOf } from "../figures/curves.ts";
import { bandKeys, columnsFor, pathGrid, pointsFor } from "../figures/paths.ts";
import { timelineOf } from "../figures/series.ts";
import { styleOf } from "../study/likelihoods.ts";
import { extent, linearAxis, marginFor, timeAxis } from "../svg/axes.ts";
import { type Drawing, grid, stack, textWidth } from "../svg/drawing.ts";
import { legend } from "../svg/legend.ts";
import { MARGINS, panel } from "../svg/panel.ts";
import { FIGURE_WIDTH, INK, MUTED, PALETTE, parameterLabel, TICK_FONT_SIZE } from "../theme.ts";
import type { CommonAxis, FittedSeries, MedianPath } from "./paths.ts";

const COLOR = PALETTE.blue;
const QUARTILE_OPACITY = 0.3;
/** Where fewer of the series than this cover a time, their median would jump to the few that are left. */
const LEAST_COVER = 0.2;

/** A panel for each parameter, from the paths of the series that have it. With `order: auto`, not all do. */
function byParameter(
  series: readonly FittedSeries[],
  parameters: readonly string[],
  draw: (paths: (MedianPath & { readonly id: string })[], label: string, width: number) => Drawing,
): Drawing {
  const columns = columnsFor(parameters.length);
  const panels = parameters.map((name) =>
    draw(
      series.flatMap(({ paths, experiment }) => {
        const path = paths.get(name);
        return path ? { ...path, id: experiment.member.id } : [];
      }),
      parameterLabel(name),
      FIGURE_WIDTH / columns,
    ),
  );
  return grid(panels, columns);
}

/** At most `count` items, evenly spaced. */
function spaced<Item>(items: readonly Item[], count: number): Item[] {
  return items.filter(
    (_, i) => Math.floor((i * count) / items.length) !== Math.floor(((i - 1) * count) / items.length),
  );
}

/** Up to `lines` series' medians over time, under the median and quartiles of all. */
export function overTime(
  series: readonly FittedSeries[],
  parameters: readonly string[],
  axis: CommonAxis,
  lines: number,
): Drawing {
  const panels = byParameter(series, parameters, (paths, label, width) => {
    const atPosition = group(
      paths.flatMap(({ line }) => line),
      ([position]) => position,
    );
    const quartiles = axis.grid.map((position) => {
      const points = atPosition.get(position) ?? [];
      const covering = points.length >= LEAST_COVER * paths.length ? points : [];
      return [position, ...[0.25, 0.5, 0.75].map((p) => quantile(covering, p, ([, value]) => value))];
    });
    const y = linearAxis(extent(paths.flatMap(({ least, most }) => [least, most])), label);
    const marginLeft = marginFor(y);
    const drawn = spaced(paths, lines);
    return panel({
      width,
      height: 240,
      marginLeft,
      ariaLabel: `all series ${label}`,
      x: timeAxis(axis, width - marginLeft - MARGINS.right),
      y,
      marks: [
        Plot.line(
          drawn.flatMap(({ line, id }) => line.map((point) => [...point, id])),
          {
            x: "0",
            y: "1",
            z: "2",
            title: "2",
            stroke: MUTED,
            strokeWidth: 0.6,
            strokeOpacity: Math.min(0.8, 4 / Math.sqrt(drawn.length)),
          },
        ),
        Plot.areaY(quartiles, {
          x: "0",
          y1: "1",
          y2: "3",
          fill: COLOR,
          fillOpacity: QUARTILE_OPACITY,
          ariaDescription: "middle half",
        }),
        Plot.line(quartiles, {
          x: "0",
          y: "2",
          stroke: COLOR,
          strokeWidth: 2,
          ariaDescription: "median of the series",
        }),
      ],
    });
  });
  const keys = [
    { label: "One series", color: MUTED },
    { label: "Median of the series", color: COLOR },
    { label: "Their middle half", color: COLOR, band: QUARTILE_OPACITY },
  ];
  return stack([legend(keys), panels]);
}

/** Each series' average over time, in order of size, with the range that its median covers. */
export function ranked(
  series: readonly FittedSeries[],
  parameters: readonly string[],
  lines: number,
): Drawing {
  const panels = byParameter(series, parameters, (paths, label, width) => {
    const ranks = sort(paths, ({ average }) => average).map((path, index) => ({ ...path, rank: index + 1 }));
    const y = linearAxis(extent(paths.flatMap(({ least, most }) => [least, most])), label);
    const x = linearAxis([1, paths.length], "Series, by rank", 5);
    const drawn = spaced(ranks, lines);
    return panel({
      width,
      height: 220,
      marginLeft: marginFor(y),
      ariaLabel: `ranked series ${label}`,
      x: {
        ...x,
        ticks: x.ticks.filter((tick) => tick >= 1 && Number.isInteger(tick)),
        tickFormat: String,
        readout: { label: "Rank", isWhole: true },
      },
      y,
      marks: [
        Plot.ruleX(drawn, { x: "rank", y1: "least", y2: "most", stroke: COLOR, strokeOpacity: 0.5 }),
        Plot.dot(drawn, {
          x: "rank",
          y: "average",
          r: drawn.length > 50 ? 1.1 : 2.2,
          fill: INK,
          title: "id",
        }),
      ],
    });
  });
  const keys = [
    { label: "Average over time", symbol: "circle" as const },
    { label: "Least to greatest", color: COLOR },
  ];
  return stack([legend(keys), panels]);
}

/** The bands of a few series, each on its own time axis. */
export function bandsOf(chosen: readonly (FittedSeries & { readonly posterior: Posterior })[]): Drawing {
  const rows = chosen.map(({ experiment: { member, series }, posterior }) => {
    const ribbons = ribbonsOf(posterior, pointsFor(columnsFor(posterior.parameters.length)));
    const heading = `${member.column} ${quote(member.id)}`;
    const row = { name: heading, heading, color: COLOR, panels: ribbons.map((ribbon) => ({ ribbon })) };
    return pathGrid([row], posterior.parameters, timelineOf(series));
  });
  return stack([legend(bandKeys(COLOR)), ...rows]);
}

/** For each likelihood, the quantiles of its perturbation over the series. Undefined if none has one. */
export function perturbations({ members, rows }: PanelFit): Drawing | undefined {
  const all = group(
    members.flatMap((member) => member.rows),
    (row) => row.likelihood,
  );
  const boxes = rows
    .filter(({ likelihood, perturbation }) => likelihood !== REFERENCE_LIKELIHOOD && perturbation !== null)
    .map(({ likelihood, noiseFloor }) => {
      const [low, lower, median, upper, high] = [0.05, 0.25, 0.5, 0.75, 0.95].map(
        (p) => quantile(all.get(likelihood) ?? [], p, (row) => row.perturbation) ?? 0,
      );
      return { likelihood, noiseFloor, low, lower, median, upper, high, color: styleOf(likelihood).color };
    });
  if (boxes.length === 0) return undefined;
  const names = boxes.map(({ likelihood }) => likelihood);
  const drawing = panel({
    width: FIGURE_WIDTH,
    height: 22 * boxes.length + 20 + MARGINS.top + MARGINS.bottom,
    marginLeft: 16 + Math.max(...names.map((name) => textWidth(name, TICK_FONT_SIZE))),
    ariaLabel: "perturbations",
    x: linearAxis(
      extent([0, ...boxes.flatMap(({ high, noiseFloor }) => [high, noiseFloor ?? 0])]),
      "Perturbation",
    ),
    y: { type: "point", domain: names, label: null, padding: 0.8 },
    color: { type: "identity" },
    marks: [
      Plot.ruleY(boxes, { y: "likelihood", x1: "low", x2: "high", stroke: "color" }),
      Plot.ruleY(boxes, { y: "likelihood", x1: "lower", x2: "upper", stroke: "color", strokeWidth: 8 }),
      Plot.dot(boxes, { y: "likelihood", x: "median", r: 3, fill: "#fff", stroke: INK, title: "likelihood" }),
      Plot.dot(boxes, {
        y: "likelihood",
        x: "noiseFloor",
        symbol: "times",
        r: 3.5,
        stroke: INK,
        title: ({ likelihood }) => `Noise floor of ${likelihood}`,
      }),
    ],
  });
  const keys = [
    { label: "Median of the series", symbol: "circle" as const, hollow: true },
    { label: "Median noise floor", symbol: "times" as const, hollow: true },
  ];
  return stack([legend(keys), drawing]);
}
