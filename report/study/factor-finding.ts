// What each factor of a grid did, in words and as a table.
import { greatest, group, least } from "d3-array";
import { REFERENCE_LIKELIHOOD } from "../../core/likelihoods/index.ts";
import type { FactorGrid, Measure } from "../../core/measures/grid.ts";
import type { Factor, SummaryRow } from "../../core/study/study.ts";
import type { Table, TableEntry } from "../page/sortable-table.ts";
import { ABSENT, counted, significant } from "../text.ts";
import { intervalText, studentMargin } from "./finding.ts";

type Row = readonly TableEntry[];

/** A sentence for each factor and one on the likelihoods, and their rows of `effectsTable`. `rows` are those of the grid's cells. */
export function gridFinding(
  grid: FactorGrid,
  rows: readonly SummaryRow[],
): { finding: string; effects: Row[] } {
  const closest = closestLikelihood(rows);
  const subjects: [Measure, string, string][] = [
    ["rmse", REFERENCE_LIKELIHOOD, "RMSE"],
    ["spectralError", REFERENCE_LIKELIHOOD, "Spectral error"],
  ];
  if (grid.cells[0].kind === "real")
    subjects.push(["width95", REFERENCE_LIKELIHOOD, "Width of the 95% band"]);
  if (closest) subjects.push(["perturbation", closest.likelihood, `Perturbation of ${closest.likelihood}`]);

  const table: Row[] = [];
  const sentences = grid.factors.map((factor) => {
    // A further lag whose coefficient is near zero lowers the RMSE, which averages over the lags, for no merit.
    const fair = subjects.filter(([measure]) => factor !== "order" || measure !== "rmse");
    const effects = fair.flatMap(
      ([measure, likelihood, subject]) =>
        effectOf(grid, factor, measure, likelihood, subject, fair.length) ?? [],
    );
    table.push(...effects.map(({ row }) => [`${factor} in ${grid.entry}`, ...row]));
    const opening = `In ${grid.entry}, ${factor}`;
    if (effects.length === 0) return `${opening} has too few results to compare its levels.`;
    const verdict =
      effects[0].clear === undefined
        ? "was compared on one series, so the Monte Carlo error of its effect is unknown"
        : effects.some(({ clear }) => clear)
          ? "made a difference"
          : "made no difference beyond the Monte Carlo error";
    return `${opening} ${verdict}.`;
  });
  if (closest?.rivals) {
    const { likelihood, wins } = closest;
    sentences.push(
      `${likelihood} came closest to the time-domain posterior in ${wins} of ${counted(grid.cells.length, "cell")}.`,
    );
  }
  return { finding: sentences.join(" "), effects: table };
}

export function effectsTable(rows: readonly Row[]): Table {
  return {
    headings: [
      "Factor",
      "Measure",
      "Difference",
      "95% interval",
      "Beyond error",
      "Lowest at",
      "Lowest",
      "Highest at",
      "Highest",
    ],
    rows,
    layout: { grouped: true },
    caption:
      "Each measure at the level where it is highest, less that where it is lowest, averaged over any other factors. " +
      "A measure that names no likelihood is the time domain's. Intervals are paired by replicate, and widened for the choice among levels and measures.",
  };
}

/** The likelihood that has the least perturbation in most cells. */
function closestLikelihood(
  rows: readonly SummaryRow[],
): { likelihood: string; wins: number; rivals: number } | undefined {
  const compared = rows.filter((row) => row.likelihood !== REFERENCE_LIKELIHOOD && row.perturbation !== null);
  const winners = [...group(compared, (row) => row.experiment).values()].flatMap(
    (cell) => least(cell, (row) => row.perturbation) ?? [],
  );
  const most = greatest(
    group(winners, (row) => row.likelihood),
    ([, cells]) => cells.length,
  );
  const rivals = new Set(compared.map((row) => row.likelihood)).size - 1;
  return most && { likelihood: most[0], wins: most[1].length, rivals };
}

/** The levels at which a measure is lowest and highest. `clear` tells whether their difference exceeds its error. */
function effectOf(
  grid: FactorGrid,
  factor: Factor,
  measure: Measure,
  likelihood: string,
  subject: string,
  measureCount: number,
): { row: Row; clear?: boolean } | undefined {
  const ranked = grid
    .levels(factor)
    .flatMap((level) => {
      const cells = grid.at({ [factor]: level });
      const estimate = grid.estimate(measure, likelihood, cells);
      return estimate ? { level, cells, value: estimate.value } : [];
    })
    .sort((a, b) => a.value - b.value);
  if (ranked.length < 2) return undefined;
  const [low, high] = [ranked[0], ranked[ranked.length - 1]];
  const difference = grid.estimate(measure, likelihood, high.cells, low.cells);
  if (!difference) return undefined;
  const { value, standardError, replicates } = difference;
  const ends = [low, high].flatMap((end) => [end.level, { text: significant(end.value), value: end.value }]);
  const size = { text: significant(value, 2), value };
  if (standardError === null) return { row: [subject, size, { text: ABSENT, value: null }, ABSENT, ...ends] };
  const margin =
    studentMargin(replicates - 1, (measureCount * ranked.length * (ranked.length - 1)) / 2) * standardError;
  const clear = value > margin;
  const interval = { text: intervalText(value, margin), value: value - margin };
  return { row: [subject, size, interval, clear ? "yes" : "no", ...ends], clear };
}
