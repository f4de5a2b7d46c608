// The page of the stationary AR(1) study.
import { LIMIT } from "../core/stationary/grid.ts";
import {
  FEATURED_COEFFICIENTS,
  STATIONARY_NAME,
  type StationaryResult,
  type StationaryRow,
} from "../core/stationary/study.ts";
import { counted } from "../core/wording.ts";
import type { Provenance, ReportFiles } from "./input.ts";
import { renderPage } from "./page/page.ts";
import type { Table, TableEntry } from "./page/sortable-table.ts";
import { comparisonFigure, densityFigure, distinct, whittleFigure } from "./stationary-figures.ts";
import { fixed, whole } from "./text.ts";

export interface StationaryReportInput extends Provenance {
  readonly result: StationaryResult;
}

/** The paper's two examples, and the end of its range. */
const TABULATED = [...FEATURED_COEFFICIENTS, 0.95];

export function stationaryReport({ result, command, versions }: StationaryReportInput): ReportFiles {
  const { rows, posteriors } = result;
  const coefficients = distinct(rows.map((row) => row.phi));
  return renderPage({
    title: "Whittle likelihoods for a stationary AR(1)",
    finding: [whittleFinding(rows), comparisonFinding(result)],
    opening: [table(result), whittleFigure(result)],
    sections: [
      { title: "The other likelihoods", blocks: [comparisonFigure(result)] },
      {
        title: "Posteriors",
        blocks: distinct(posteriors.map((pair) => pair.phi)).map((phi) => densityFigure(result, phi)),
      },
    ],
    settings: [
      ["Study", STATIONARY_NAME],
      ["Model", "AR(1) with a known innovation variance of 1 and a stationary first value"],
      ["Prior", `flat on [${fixed(-LIMIT, 3)}, ${LIMIT}], by quadrature on ${result.grid.length} points`],
      ["True φ", `${coefficients.length} values from ${fixed(coefficients[0], 2)} to ${coefficients.at(-1)}`],
      ["Lengths", distinct(rows.map((row) => row.length)).join(", ")],
      ["Replicates", whole(result.replicates)],
      ["Seed", String(result.seed)],
    ],
    command,
    versions,
  });
}

function whittleFinding(rows: readonly StationaryRow[]): string {
  const whittle = rows.filter((row) => row.likelihood === "whittle");
  const [first, last] = [whittle[0], whittle[whittle.length - 1]];
  const measures = (length: number, phi: number): string => {
    const row = whittle.find((row) => row.length === length && row.phi === phi);
    return `${fixed(row?.efficiency, 2)} and ${fixed(row?.perturbation, 3)}`;
  };
  return (
    `With ${first.length} values, the Whittle likelihood's efficiency and perturbation are ` +
    `${measures(first.length, 0)} at φ = 0, against ${measures(first.length, last.phi)} at φ = ${last.phi}. ` +
    `With ${last.length} values they are ${measures(last.length, 0)}, against ${measures(last.length, last.phi)}.`
  );
}

/** Where each other likelihood's posterior is closer to the exact one than Whittle's, beyond Monte Carlo error. */
function comparisonFinding({ rows, replicates }: StationaryResult): string {
  if (replicates < 2) return "One replicate gives no Monte Carlo error by which to compare the likelihoods.";
  const [plain, ...others] = distinct(rows.map((row) => row.likelihood));
  const clauses = others.map((likelihood) => {
    const beyondError = (sign: number): StationaryRow[] =>
      rows.filter(
        (row) =>
          row.likelihood === likelihood &&
          sign * (row.perturbationRatio - 1) > 2 * (row.perturbationRatioSe ?? Number.NaN),
      );
    const closer = beyondError(-1);
    const least = Math.min(...closer.map((row) => Math.abs(row.phi)));
    const where = closer.length > 0 && least > 0 ? ` (only where |φ| ≥ ${least})` : "";
    return `${likelihood} is closer in ${closer.length}${where} and further in ${beyondError(1).length}`;
  });
  return (
    `Of the ${rows.filter((row) => row.likelihood === plain).length} pairs of T and φ, ` +
    `${clauses.join("; ")}. Closer and further compare a posterior's distance from the exact one with ` +
    "Whittle's, and count only differences beyond two Monte Carlo standard errors."
  );
}

function table({ rows, replicates }: StationaryResult): Table {
  const number = (value: number | null, decimals: number): TableEntry => ({
    value,
    text: fixed(value, decimals),
  });
  return {
    headings: ["T", "φ", "Likelihood", "Efficiency", "s.e.", "Perturbation", "s.e."],
    rows: rows
      .filter((row) => TABULATED.includes(row.phi))
      .map((row) => [
        number(row.length, 0),
        number(row.phi, 2),
        row.likelihood,
        number(row.efficiency, 3),
        number(row.efficiencySe, 3),
        number(row.perturbation, 4),
        number(row.perturbationSe, 4),
      ]),
    caption:
      `Efficiency and perturbation in a stationary AR(1), with Monte Carlo standard errors (s.e.) from ` +
      `${counted(replicates, "replicate")}. The file summary.csv has every φ.`,
    latexFile: "summary.tex",
  };
}
