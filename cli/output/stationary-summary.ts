import { FEATURED_COEFFICIENTS, type StationaryRow } from "../../core/stationary/study.ts";
import { formatTable } from "./terminal.ts";

/** The rows at the values of φ that the paper features. */
export function featuredTable(rows: readonly StationaryRow[]): string {
  const estimate = (value: number, error: number | null, decimals: number): string =>
    value.toFixed(decimals) + (error === null ? "" : ` ± ${error.toFixed(decimals)}`);
  const lines = rows
    .filter((row) => FEATURED_COEFFICIENTS.includes(row.phi))
    .map((row) => [
      row.likelihood,
      String(row.length),
      String(row.phi),
      estimate(row.efficiency, row.efficiencySe, 3),
      estimate(row.perturbation, row.perturbationSe, 4),
    ]);
  const table = formatTable([["likelihood", "length", "phi", "efficiency", "perturbation"], ...lines]);
  return table.includes("±") ? `${table}\n± is one Monte Carlo standard error.` : table;
}
