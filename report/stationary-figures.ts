// The figures of the stationary AR(1) study: the paper's Figures 1 to 3, and its first with more likelihoods.
import * as Plot from "@observablehq/plot";
import type { Approximation } from "../core/stationary/likelihoods.ts";
import type { PosteriorPair, StationaryResult, StationaryRow } from "../core/stationary/study.ts";
import type { Figure } from "./page/page.ts";
import { beside, type Drawing, heading, stack } from "./svg/drawing.ts";
import { legend } from "./svg/legend.ts";
import { MARGINS, type PanelOptions, panel } from "./svg/panel.ts";
import { fixed } from "./text.ts";
import { BAND_OPACITY, FIGURE_WIDTH, INK, MODIFICATION_STYLES, MUTED, PALETTE } from "./theme.ts";

interface LineStyle {
  readonly label: string;
  readonly color: string;
  readonly dash?: string;
}

interface Curve extends LineStyle {
  readonly rows: readonly StationaryRow[];
}

/** Dashes as well as colours, so that the curves survive a print in grey. */
const APPROXIMATION_STYLES: Record<Approximation, LineStyle> = {
  whittle: { ...MODIFICATION_STYLES.raw, label: "Whittle" },
  debiased: { label: "Debiased", color: INK, dash: "2,2" },
  taper: { ...MODIFICATION_STYLES.taper, dash: "7,3" },
  prewhiten: MODIFICATION_STYLES.prewhiten,
  boundary: { ...MODIFICATION_STYLES.boundary, dash: "7,2,2,2" },
};

const LENGTH_STYLES = [
  { color: PALETTE.orange },
  { color: PALETTE.sky, dash: "7,3" },
  { color: INK, dash: "2,2" },
];

/**
 * `level` is drawn as a horizontal reference line: the exact likelihood's own value, or Whittle's for the
 * ratio.
 */
const MEASURES = {
  efficiency: { label: "Efficiency", error: "efficiencySe", level: 1 },
  perturbation: { label: "Perturbation", error: "perturbationSe", level: 0 },
  perturbationRatio: { label: "Perturbation / Whittle's", error: "perturbationRatioSe", level: 1 },
} as const;
type StationaryMeasure = keyof typeof MEASURES;

/** Likelihoods so close to Whittle's that only their ratio to it shows the difference. */
const NEAR_WHITTLE: readonly Approximation[] = ["debiased", "prewhiten"];
const BANDS = "Bands span two Monte Carlo standard errors on each side.";
/** The left margin of a panel that shares its neighbour's vertical axis. */
const GAP = 14;

export function distinct<Value>(values: readonly Value[]): Value[] {
  return [...new Set(values)];
}

/** The frame of one of `columns` equal panels across the figure, of which only the first has a vertical axis. */
function sharingAxis(column: number, columns: number): Pick<PanelOptions, "width" | "marginLeft" | "y"> {
  const marginLeft = column === 0 ? MARGINS.left : GAP;
  const width = marginLeft + Math.floor((FIGURE_WIDTH - MARGINS.left - GAP * (columns - 1)) / columns);
  return { width, marginLeft, y: column === 0 ? {} : { axis: null } };
}

export function whittleFigure({ rows }: StationaryResult): Figure {
  const whittle = rows.filter((row) => row.likelihood === "whittle");
  const curves = distinct(rows.map((row) => row.length)).map((length, i) => ({
    ...LENGTH_STYLES[i],
    label: `T = ${length}`,
    rows: whittle.filter((row) => row.length === length),
  }));
  const panels = (["efficiency", "perturbation"] as const).map((measure, i) =>
    curvePanel(curves, measure, whittle, { width: FIGURE_WIDTH / 2, height: 270, title: `(${"ab"[i]})` }),
  );
  return {
    name: "stationary-whittle",
    inPaper: ["1"],
    title: "Efficiency and perturbation of the Whittle likelihood",
    caption:
      "(a) The root mean square error of the exact maximum likelihood estimate of φ, divided by that of the " +
      "Whittle estimate. (b) The root mean square difference between seven quantiles of the Whittle and " +
      `exact posteriors. ${BANDS}`,
    drawing: stack([legend(curves), beside(panels)]),
  };
}

export function comparisonFigure({ rows }: StationaryResult): Figure {
  const lengths = distinct(rows.map((row) => row.length));
  const all = distinct(rows.map((row) => row.likelihood));
  const panelsOf = (
    measure: StationaryMeasure,
    likelihoods: readonly Approximation[],
    letters: string,
  ): Drawing => {
    const shown = rows.filter((row) => likelihoods.includes(row.likelihood));
    const panels = lengths.map((length, column) => {
      const curves = likelihoods.map((likelihood) => ({
        ...APPROXIMATION_STYLES[likelihood],
        rows: shown.filter((row) => row.length === length && row.likelihood === likelihood),
      }));
      const title = `(${letters[column]}) T = ${length}`;
      return curvePanel(curves, measure, shown, {
        ...sharingAxis(column, lengths.length),
        height: 240,
        title,
      });
    });
    return beside(panels);
  };
  return {
    name: "stationary-likelihoods",
    title: "The debiased Whittle likelihood and the three modifications",
    caption:
      "Efficiency (a to c) and perturbation (d to f) against the exact likelihood. Debiasing and prewhitening " +
      `lie almost on top of Whittle, so (g to i) show their perturbation as a ratio to Whittle's. ${BANDS}`,
    drawing: stack([
      legend(all.map((likelihood) => APPROXIMATION_STYLES[likelihood])),
      panelsOf("efficiency", all, "abc"),
      panelsOf("perturbation", all, "def"),
      panelsOf("perturbationRatio", NEAR_WHITTLE, "ghi"),
    ]),
  };
}

/** A measure against φ, on a scale that holds all of `scaleRows`. */
function curvePanel(
  curves: readonly Curve[],
  measure: StationaryMeasure,
  scaleRows: readonly StationaryRow[],
  frame: PanelOptions,
): Drawing {
  const { label, error, level } = MEASURES[measure];
  const edge = (sign: number) => (row: StationaryRow) =>
    Math.max(0, row[measure] + sign * 2 * (row[error] ?? 0));
  const edges = [level, ...scaleRows.map(edge(-1)), ...scaleRows.map(edge(1))].filter(Number.isFinite);
  // Dashed lines are drawn last, so that the solid ones show through their gaps.
  const layers = curves.toSorted((a, b) => Number("dash" in a) - Number("dash" in b));
  return panel({
    ...frame,
    x: { label: "True φ", domain: [-1, 1], ticks: 5 },
    y: { label, domain: [Math.min(...edges), Math.max(...edges)], nice: true, grid: true, ...frame.y },
    marks: [
      Plot.ruleY([level], { stroke: MUTED, strokeWidth: 0.6 }),
      curves.map((curve) =>
        Plot.areaY(curve.rows, {
          x: "phi",
          y1: edge(-1),
          y2: edge(1),
          fill: curve.color,
          fillOpacity: BAND_OPACITY,
          ariaDescription: `${curve.label}, band`,
        }),
      ),
      layers.map((curve) => Plot.line(curve.rows, { x: "phi", y: measure, ...stroke(curve) })),
    ],
  });
}

function stroke({ label, color, dash }: LineStyle): Plot.LineOptions {
  return { stroke: color, strokeDasharray: dash, strokeLinecap: "butt", ariaDescription: label };
}

const EXACT_STYLE: LineStyle = { label: "Exact", color: INK };
const WHITTLE_STYLE: LineStyle = { ...APPROXIMATION_STYLES.whittle, dash: "5,2" };
const TRUTH_STYLE: LineStyle = { label: "True φ", color: MUTED, dash: "1,2" };
const DENSITIES_IN_PAPER = new Map([
  [0.2, ["2"]],
  [0.8, ["3"]],
]);
/** The axis covers the values of φ where some density exceeds this. */
const VISIBLE_DENSITY = 0.05;

export function densityFigure({ grid, posteriors }: StationaryResult, phi: number): Figure {
  const pairs = posteriors.filter((pair) => pair.phi === phi);
  const peak = (pair: PosteriorPair, point: number): number =>
    Math.max(pair.exact[point], pair.whittle[point]);
  const visible = grid.filter((_, point) => pairs.some((pair) => peak(pair, point) > VISIBLE_DENSITY));
  const low = Math.floor(10 * Math.min(phi, ...visible)) / 10;
  const high = Math.ceil(10 * Math.max(phi, ...visible)) / 10;
  const points = [...grid.keys()].filter((point) => grid[point] >= low && grid[point] <= high);

  const rows = distinct(pairs.map((pair) => pair.length)).map((length) => {
    const row = pairs.filter((pair) => pair.length === length);
    const top = Math.max(...row.flatMap((pair) => points.map((point) => peak(pair, point))));
    const panels = row.map((pair, column) => {
      const density = (values: Float64Array, style: LineStyle): Plot.Markish =>
        Plot.line(points, { x: (point) => grid[point], y: (point) => values[point], ...stroke(style) });
      const frame = sharingAxis(column, row.length);
      return panel({
        ...frame,
        height: 160,
        title: `Series ${pair.replicate}: ${fixed(pair.perturbation, 4)}`,
        x: { label: "φ", domain: [low, high], ticks: high - low > 0.9 ? 3 : 4 },
        y: { label: "Density", domain: [0, 1.05 * top], ticks: 4, ...frame.y },
        marks: [
          Plot.ruleX([phi], { stroke: TRUTH_STYLE.color, strokeDasharray: TRUTH_STYLE.dash }),
          density(pair.exact, EXACT_STYLE),
          density(pair.whittle, WHITTLE_STYLE),
        ],
      });
    });
    return stack([heading(`T = ${length}`, 4), beside(panels)]);
  });
  return {
    name: `stationary-posteriors-phi-${phi}`,
    inPaper: DENSITIES_IN_PAPER.get(phi),
    title: `Exact and Whittle posteriors at φ = ${phi}`,
    caption:
      "A column is one simulated series, and a row uses its first T values. " +
      "The number above a panel is the perturbation of its Whittle posterior.",
    drawing: stack([legend([EXACT_STYLE, WHITTLE_STYLE, TRUTH_STYLE]), ...rows]),
  };
}
