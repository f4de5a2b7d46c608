import * as Plot from "@observablehq/plot";
import type { SummaryRow } from "../../core/study/study.ts";
import type { Figure } from "../page/page.ts";
import { type Axis, extent, ratioAxis } from "../svg/axes.ts";
import { MARGINS, TITLE_HEIGHT } from "../svg/panel.ts";
import { counted } from "../text.ts";
import { INK, MUTED } from "../theme.ts";
import { frontierOf, type Tradeoff } from "./frontier.ts";
import type { WindowGroup } from "./likelihoods.ts";
import { isCompared, pointsOf, scatterGrid, yValues } from "./scatter.ts";

/** More panels than this would bury the rest of the page. Each experiment has its own figure of CPU time too. */
const MAX_FRONTIERS = 6;
const REFERENCE_DASH = "4,3";

/** From a point down to its name, and from one name to the next. */
const NAME_STEP = 12;

/** How far below its point each name goes, so that no two share a line. A name that finds no room is left out. */
function nameOffsets(points: readonly Tradeoff[], y: Axis, plotHeight: number): [Tradeoff, number][] {
  const scale = Plot.scale({ y: { type: y.type ?? "linear", domain: y.domain, range: [plotHeight, 0] } });
  let line = -Infinity;
  return points.flatMap((point) => {
    const own = scale.apply(point.perturbation);
    line = Math.max(line, own) + NAME_STEP;
    return line < plotHeight ? [[point, line - own]] : [];
  });
}

/** The frontier as a staircase that falls off the panel at the reference, whose perturbation is 0. */
function frontierMarks(rows: readonly SummaryRow[], y: Axis, plotHeight: number): Plot.Markish {
  const frontier = frontierOf(rows);
  const [bottom, top] = y.domain;
  const steps = frontier.map(({ cpuSeconds, perturbation }) => [cpuSeconds, Math.max(bottom, perturbation)]);
  const exact = rows.filter((row) => !isCompared(row));
  const label = { x: "cpuSeconds", text: "likelihood", stroke: "#fff", strokeWidth: 3, fill: INK };
  return [
    Plot.ruleX(exact, {
      x: "cpuSeconds",
      stroke: MUTED,
      strokeDasharray: REFERENCE_DASH,
      ariaDescription: "reference",
    }),
    Plot.text(exact, { ...label, frameAnchor: "bottom", textAnchor: "start", dx: 5, dy: -6 }),
    Plot.line([[steps[0][0], top], ...steps], {
      curve: "step-after",
      stroke: INK,
      strokeWidth: 1.2,
      ariaDescription: "frontier",
    }),
    // Nothing lies below and to the left of the frontier, so its names go there.
    nameOffsets(frontier.filter(isCompared), y, plotHeight).map(([point, dy]) =>
      Plot.text([point], { ...label, y: "perturbation", textAnchor: "end", dx: -5, dy }),
    ),
  ];
}

/** Perturbation against CPU time, with a panel for each experiment. */
export function frontierFigure(
  experiments: readonly { readonly name: string; readonly rows: readonly SummaryRow[] }[],
  windows: readonly WindowGroup[],
): Figure[] {
  const measured = experiments
    .map(({ name, rows }) => ({
      name,
      rows,
      points: pointsOf(rows.filter(isCompared), "cpuSeconds", "perturbation"),
    }))
    .filter(({ points }) => points.length > 0);
  const drawn = measured.slice(0, MAX_FRONTIERS);
  if (drawn.length === 0) return [];
  const [fastest, slowest] = extent(
    drawn.flatMap(({ rows }) => rows.map((row) => row.cpuSeconds ?? Number.NaN)),
  );
  // The names need room to the left and below.
  const room = Math.max(slowest / fastest, 2) ** 0.12 || 1;
  const x = ratioAxis([fastest / room, slowest], "CPU seconds per chain");
  const height = drawn.length > 1 ? 240 : 340;
  const plotHeight = height - MARGINS.top - TITLE_HEIGHT - MARGINS.bottom;
  const scatters = drawn.map(({ name, rows, points }) => {
    // A bar that reaches 0 would cost the panel its log scale, so it is left out.
    const cut = points.map((point) => (point.dy < point.y ? point : { ...point, dy: 0 }));
    const [least, most] = extent(yValues(cut));
    const y = ratioAxis([0.85 * least, most], "Perturbation");
    return { points: cut, x, y, title: name, marks: frontierMarks(rows, y, plotHeight) };
  });
  const keys = [
    { label: "Frontier", color: INK },
    { label: "Cost of the time domain", color: MUTED, dash: REFERENCE_DASH },
  ];
  return [
    {
      name: "frontier",
      title: "Perturbation against CPU time",
      caption:
        "Perturbation is the root mean square difference from the quantiles of the time-domain posterior. Down and to the " +
        "left is better. The frontier is the least perturbation that a CPU time buys, and the likelihoods on it are named. " +
        "Bars reach two Monte Carlo standard errors each way, and one that would pass 0 is left out." +
        (drawn.length < measured.length
          ? ` These are the first ${drawn.length} of ${counted(measured.length, "experiment")}.`
          : ""),
      drawing: scatterGrid(scatters, windows, { columns: 1, height, keys }),
    },
  ];
}
