// The figures with a point for each likelihood.

import * as Plot from "@observablehq/plot";
import { REFERENCE_LIKELIHOOD } from "../../core/likelihoods/index.ts";
import type { SummaryRow } from "../../core/study/study.ts";
import type { Figure } from "../page/page.ts";
import { type Axis, extent, linearAxis, marginFor, ratioAxis } from "../svg/axes.ts";
import { type Drawing, grid, stack } from "../svg/drawing.ts";
import { type LegendKey, legend } from "../svg/legend.ts";
import { MARGINS, panel } from "../svg/panel.ts";
import { counted, significant } from "../text.ts";
import { FIGURE_WIDTH, INK, MUTED } from "../theme.ts";
import {
  colorKeys,
  familyLabel,
  familyLabels,
  REFERENCE_LABEL,
  styleOf,
  type WindowGroup,
} from "./likelihoods.ts";

interface Point {
  readonly likelihood: string;
  readonly x: number;
  readonly y: number;
  /** Half the length of each error bar. */
  readonly dx: number;
  readonly dy: number;
}

type Measure = "rmse" | "efficiency" | "perturbation" | "coverage95" | "width95" | "cpuSeconds";

const SHAPE_COLOR = "#555";
const GAP: Drawing = { width: 0, height: 8, markup: "" };

export function pointsOf(rows: readonly SummaryRow[], across: Measure, up: Measure): Point[] {
  return rows.flatMap((row) => {
    const { likelihood, [across]: x, [up]: y } = row;
    const bars: Partial<Record<Measure, number>> = {
      efficiency: 2 * (row.efficiencySe ?? 0),
      perturbation: 2 * (row.perturbationSe ?? 0),
    };
    if (x === null || y === null || !Number.isFinite(x + y)) return [];
    return { likelihood, x, y, dx: bars[across] ?? 0, dy: bars[up] ?? 0 };
  });
}

const xValues = (points: readonly Point[]): number[] => points.flatMap(({ x, dx }) => [x - dx, x + dx]);
export const yValues = (points: readonly Point[]): number[] =>
  points.flatMap(({ y, dy }) => [y - dy, y + dy]);
/** Every likelihood but the reference is compared with it. */
export const isCompared = ({ likelihood }: { likelihood: string }): boolean =>
  likelihood !== REFERENCE_LIKELIHOOD;

interface Scatter {
  readonly points: readonly Point[];
  readonly x: Axis;
  readonly y: Axis;
  readonly title?: string;
  /** A dashed level to compare with. */
  readonly level?: { readonly y: number; readonly label: string; readonly side: "left" | "right" };
  /** Drawn under the points. */
  readonly marks?: Plot.Markish;
}

interface Layout {
  readonly columns?: number;
  readonly height?: number;
  /** For the scatters' own marks. */
  readonly keys?: readonly LegendKey[];
}

function hasBars(scatters: readonly Scatter[]): boolean {
  return scatters.some(({ points }) => points.some(({ dx, dy }) => dx + dy > 0));
}

/** Panels, by default two to a row, over a legend of the colours and shapes in them. */
export function scatterGrid(
  scatters: readonly Scatter[],
  windows: readonly WindowGroup[],
  { columns = Math.min(scatters.length, 2), height = 340, keys = [] }: Layout = {},
): Drawing {
  const panels = scatters.map(({ points, x, y, title, level, marks }) => {
    const color = ({ likelihood }: Point): string => styleOf(likelihood).color;
    const dots = (likelihoods: readonly string[], symbol: Plot.SymbolType, hollow: boolean): Plot.Markish =>
      Plot.dot(
        points.filter(({ likelihood }) => likelihoods.includes(likelihood)),
        {
          x: "x",
          y: "y",
          r: 4.5,
          symbol,
          title: "likelihood",
          ...(hollow ? { fill: "#fff", stroke: color } : { fill: color, stroke: "#fff", strokeWidth: 0.6 }),
        },
      );
    const bar = { stroke: color, strokeWidth: 1, title: "likelihood" };
    return panel({
      width: FIGURE_WIDTH / columns,
      height,
      marginLeft: Math.max(MARGINS.left, marginFor(y)),
      title,
      ariaLabel: title ?? String(y.label),
      x,
      y,
      color: { type: "identity" },
      marks: [
        Plot.gridX(x.ticks, { stroke: "#ececec", strokeOpacity: 1 }),
        Plot.gridY(y.ticks, { stroke: "#ececec", strokeOpacity: 1 }),
        marks,
        level && [
          Plot.ruleY([level.y], { stroke: MUTED, strokeDasharray: "4,3" }),
          Plot.text([level], {
            y: "y",
            text: "label",
            frameAnchor: level.side,
            dx: level.side === "left" ? 5 : -5,
            dy: -8,
            fill: MUTED,
          }),
        ],
        Plot.ruleY(
          points.filter(({ dx }) => dx > 0),
          { y: "y", x1: (p) => p.x - p.dx, x2: (p) => p.x + p.dx, ariaDescription: "x error", ...bar },
        ),
        Plot.ruleX(
          points.filter(({ dy }) => dy > 0),
          { x: "x", y1: (p) => p.y - p.dy, y2: (p) => p.y + p.dy, ariaDescription: "y error", ...bar },
        ),
        windows.map(({ likelihoods, symbol, hollow }) => dots(likelihoods, symbol, hollow)),
        dots([REFERENCE_LIKELIHOOD], "star", false),
      ],
    });
  });

  const drawn = scatters.flatMap(({ points }) => points.map(({ likelihood }) => likelihood));
  const compared = drawn.filter((name) => name !== REFERENCE_LIKELIHOOD);
  const shapes = familyLabels(compared).map((family) => {
    const isDrawn = (name: string): boolean => compared.includes(name) && familyLabel(name) === family;
    const symbols = windows
      .filter(({ likelihoods }) => likelihoods.some(isDrawn))
      .map(({ label, symbol, hollow }) => ({ label, symbol, hollow, color: SHAPE_COLOR }));
    return legend([{ label: family, plain: true }, ...symbols]);
  });
  const reference: LegendKey[] = drawn.includes(REFERENCE_LIKELIHOOD)
    ? [{ label: REFERENCE_LABEL, symbol: "star", color: INK }]
    : [];
  const colors = colorKeys(compared, { band: 1 });
  const bars: LegendKey[] = hasBars(scatters) ? [{ label: "±2 standard errors", color: SHAPE_COLOR }] : [];
  return stack([grid(panels, columns), GAP, legend([...colors, ...reference, ...bars, ...keys]), ...shapes]);
}

/** The paper's main figure. */
export function efficiencyFigure(
  experiment: string,
  rows: readonly SummaryRow[],
  windows: readonly WindowGroup[],
): Figure[] {
  const points = pointsOf(rows.filter(isCompared), "perturbation", "efficiency");
  if (points.length === 0) return [];
  const x = ratioAxis(extent(xValues(points)), "Perturbation");
  const [least, most] = extent([...yValues(points), 1]);
  // The label of the level needs room above it.
  const y = linearAxis([least, Math.max(most, 1 + 0.03 * (1 - least))], "Efficiency", 9);
  const scatters = familyLabels(points.map(({ likelihood }) => likelihood)).map((title) => ({
    points: points.filter(({ likelihood }) => familyLabel(likelihood) === title),
    x,
    y,
    title,
    level: { y: 1, label: REFERENCE_LABEL, side: "right" as const },
  }));
  const [fewest, replicates] = extent(
    rows.filter((row) => isCompared(row) && row.replicates > 0).map((row) => row.replicates),
  );
  return [
    {
      name: `${experiment}-efficiency`,
      title: `Efficiency against perturbation in ${experiment}`,
      caption:
        "Efficiency is the RMSE of the time-domain posterior median over that of the likelihood's own. " +
        "Perturbation is the root mean square difference between their posterior quantiles. Up and to the left is better. " +
        (replicates > 1
          ? `Bars reach two Monte Carlo standard errors each way, from ${fewest < replicates ? `${fewest} to ` : ""}${counted(replicates, "replicate")}. A marker hides a shorter bar.`
          : "One replicate gives no error bars."),
      drawing: scatterGrid(scatters, windows),
    },
  ];
}

export function coverageFigure(
  experiment: string,
  rows: readonly SummaryRow[],
  windows: readonly WindowGroup[],
): Figure[] {
  const points = pointsOf(rows, "width95", "coverage95");
  if (points.length === 0) return [];
  const x = linearAxis(extent(xValues(points)), "Mean width of the 95% band", 10);
  const y = linearAxis(extent([...yValues(points), 0.9, 1]), "Coverage", 9);
  return [
    {
      name: `${experiment}-coverage`,
      title: `Coverage of the 95% band in ${experiment}`,
      caption:
        "The share of true coefficients that lie inside the pointwise 95% band, over replicates and time, " +
        "against the band's width. Below the dashed line a posterior is too sure of itself.",
      drawing: scatterGrid([{ points, x, y, level: { y: 0.95, label: "Nominal", side: "left" } }], windows),
    },
  ];
}

export function costFigure(
  experiment: string,
  rows: readonly SummaryRow[],
  windows: readonly WindowGroup[],
): Figure[] {
  const measured = [
    { label: "RMSE of the posterior median", points: pointsOf(rows, "cpuSeconds", "rmse") },
    { label: "Perturbation", points: pointsOf(rows.filter(isCompared), "cpuSeconds", "perturbation") },
  ].filter(({ points }) => points.length > 0);
  if (measured.length === 0) return [];
  const x = ratioAxis(extent(measured.flatMap(({ points }) => xValues(points))), "CPU seconds per chain");
  const scatters = measured.map(({ label, points }) => ({
    points,
    x,
    y: ratioAxis(extent(yValues(points)), label),
  }));
  const exact = rows.find((row) => !isCompared(row))?.cpuSeconds;
  return [
    {
      name: `${experiment}-cpu`,
      title: `Accuracy against CPU time in ${experiment}`,
      caption:
        "Down and to the left is better." +
        (hasBars(scatters) ? " Bars reach two Monte Carlo standard errors each way." : "") +
        (exact ? ` A time-domain chain took ${significant(exact, 2)} CPU seconds.` : ""),
      drawing: scatterGrid(scatters, windows),
    },
  ];
}
