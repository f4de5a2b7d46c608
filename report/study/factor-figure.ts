// Each measure against one factor of a grid, with a line for each likelihood.
import * as Plot from "@observablehq/plot";
import { max } from "d3-array";
import { REFERENCE_LIKELIHOOD } from "../../core/likelihoods/index.ts";
import { type FactorGrid, MEASURES, type Measure } from "../../core/measures/grid.ts";
import type { Cell, Factor } from "../../core/study/study.ts";
import type { Figure } from "../page/page.ts";
import { type Axis, extent, linearAxis, ratioAxis } from "../svg/axes.ts";
import { textWidth } from "../svg/drawing.ts";
import { MARGINS, namedPlaces } from "../svg/panel.ts";
import { FIGURE_WIDTH, TICK_FONT_SIZE } from "../theme.ts";
import { styleOf, windowsOf } from "./likelihoods.ts";
import { scatterGrid, yValues } from "./scatter.ts";

export const MEASURE_LABELS: Readonly<Record<Measure, string>> = {
  rmse: "RMSE",
  spectralError: "Spectral error",
  efficiency: "Efficiency",
  perturbation: "Perturbation",
  coverage95: "Coverage",
  width95: "Width",
  cpuSeconds: "CPU seconds",
};

/** For `time` these are 1 and 0 by definition. */
export const AGAINST_TIME: readonly Measure[] = ["efficiency", "perturbation"];
const ON_RATIO_SCALE: readonly Measure[] = ["rmse", "spectralError", "perturbation", "cpuSeconds"];

/** Of the narrowest panel. */
const PLOT_WIDTH = FIGURE_WIDTH / 3 - MARGINS.left - MARGINS.right;

interface LevelAxis {
  readonly axis: Axis;
  /** From left to right. */
  readonly places: readonly { readonly level: string; readonly x: number }[];
  /** How far apart the likelihoods of one level may be drawn, so that their bars do not hide each other. */
  readonly spread: number;
  /** What the numbers on the axis stand for, if the levels' names do not fit. */
  readonly key?: string;
}

/** Lengths lie on a logarithmic scale, and other levels at equal steps. */
function levelAxis(factor: Factor, given: readonly string[]): LevelAxis {
  const numeric = given.every((level) => Number.isFinite(Number(level)));
  const levels = numeric ? [...given].sort((a, b) => Number(a) - Number(b)) : given;
  const xs = levels.map((level, i) => (factor === "length" ? Math.log(Number(level)) : i));
  const step = (xs[xs.length - 1] - xs[0]) / (xs.length - 1);
  const domain = [xs[0] - step / 2, xs[xs.length - 1] + step / 2] as const;
  const pixels = PLOT_WIDTH / (domain[1] - domain[0]);
  const widthOf = (texts: readonly string[]): number =>
    (max(texts, (text) => textWidth(text, TICK_FONT_SIZE)) ?? 0) + 3;
  const numbered = !numeric && widthOf(levels) > step * pixels;
  const labels = numbered ? levels.map((_, i) => `(${i + 1})`) : levels;
  const ticks: number[] = [];
  for (const x of xs) if ((x - (ticks.at(-1) ?? -Infinity)) * pixels >= widthOf(labels)) ticks.push(x);
  const label = factor === "length" ? "length (log scale)" : factor;
  return {
    axis: {
      domain,
      label,
      ticks,
      tickFormat: (x) => labels[xs.indexOf(x)],
      readout: { label: factor, names: namedPlaces(levels.map((level, i) => [xs[i], level])) },
    },
    places: levels.map((level, i) => ({ level, x: xs[i] })),
    spread: 0.4 * Math.min(...xs.slice(1).map((x, i) => x - xs[i])),
    key: numbered ? levels.map((level, i) => `${labels[i]} ${level}`).join(", ") : undefined,
  };
}

/** `held` fixes the levels of other factors. Each point is a mean over those that remain. */
export function factorFigure(
  grid: FactorGrid,
  factor: Factor,
  likelihoods: readonly string[],
  held: Cell["levels"] = {},
): Figure[] {
  const { axis, places, spread, key } = levelAxis(factor, grid.levels(factor));
  const scatters = MEASURES.flatMap((measure) => {
    const drawn = likelihoods.filter(
      (name) => name !== REFERENCE_LIKELIHOOD || !AGAINST_TIME.includes(measure),
    );
    const points = drawn.flatMap((likelihood, index) =>
      places.flatMap(({ level, x }) => {
        const estimate = grid.estimate(measure, likelihood, grid.at({ ...held, [factor]: level }));
        if (!estimate || !Number.isFinite(estimate.value)) return [];
        const shift = spread * ((index + 0.5) / drawn.length - 0.5);
        return { likelihood, x: x + shift, y: estimate.value, dx: 0, dy: 2 * (estimate.standardError ?? 0) };
      }),
    );
    if (points.length === 0) return [];
    const nominal = measure === "coverage95" ? { y: 0.95, label: "", side: "left" as const } : undefined;
    const range = extent([...yValues(points), nominal?.y ?? Number.NaN]);
    const y = (ON_RATIO_SCALE.includes(measure) ? ratioAxis : linearAxis)(range, MEASURE_LABELS[measure]);
    const marks = Plot.line(points, {
      x: "x",
      y: "y",
      z: "likelihood",
      stroke: ({ likelihood }) => styleOf(likelihood).color,
      strokeWidth: 1,
      strokeOpacity: 0.6,
    });
    return { points, x: axis, y, marks, level: nominal };
  });
  if (scatters.length === 0) return [];

  const where = Object.entries(held).map(([other, level]) => `${other} ${level}`);
  const averaged = grid.factors.filter((other) => other !== factor && !(other in held));
  const notes = [
    averaged.length > 0
      ? `Each point is a mean over the levels of ${new Intl.ListFormat("en-GB").format(averaged)}.`
      : "Each point is one cell.",
    scatters.some(({ points }) => points.some(({ dy }) => dy > 0)) &&
      "Bars reach two Monte Carlo standard errors each way. Levels that share their series differ more precisely than the bars suggest.",
    scatters.some(({ level }) => level) && "The dashed line is the nominal coverage of the 95% band.",
    factor === "order" &&
      "A higher order adds coefficients to the measures that average over them, but not to the spectral error.",
    key && `The levels are ${key}.`,
  ];
  return [
    {
      name: [grid.entry, "by", factor, ...where].join("-"),
      title: `The measures against ${factor} in ${[grid.entry, ...where].join(", with ")}`,
      caption: notes.filter(Boolean).join(" "),
      drawing: scatterGrid(scatters, windowsOf(likelihoods), {
        columns: scatters.length === 4 ? 2 : 3,
        height: 215,
      }),
    },
  ];
}
