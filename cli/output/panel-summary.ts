// A panel for the terminal: one table over all its series.

import { answerSentences, type PanelRow, type PanelSummary } from "../../core/measures/panel-summary.ts";
import { quote } from "../../core/study/check.ts";
import { formatTable } from "./terminal.ts";

const MAX_NAMED = 10;

const COLUMNS: Readonly<Record<string, (row: PanelRow) => string | undefined>> = {
  likelihood: (row) => row.likelihood,
  series: (row) => String(row.series),
  perturbation: (row) => row.perturbation?.toFixed(4),
  "closest in": (row) => String(row.closest || ""),
  width: (row) => row.width95?.toFixed(3),
  "CPU s": (row) => row.cpuSeconds?.toFixed(2),
  doubtful: (row) => String(row.doubtful || ""),
  failed: (row) => String(row.failed || ""),
};

export function formatPanel({ name, column, ids, fits, skipped }: PanelSummary): string {
  const tables = fits.map((fit) => {
    const { levels, members, rows } = fit;
    const columns = Object.entries(COLUMNS).filter(([, cell]) => rows.some(cell));
    const cells = rows.map((row) => columns.map(([, cell]) => cell(row) ?? ""));
    const heading = `${name}${levels && `, ${levels}`}: ${members.length} of the ${ids} series that the column ${quote(column)} names`;
    const table = formatTable([columns.map(([title]) => title), ...cells]);
    return [heading, table, ...answerSentences(fit)].join("\n");
  });
  const left = [...new Set(skipped.map(({ id }) => quote(id)))];
  const more = left.length > MAX_NAMED ? ` and ${left.length - MAX_NAMED} more` : "";
  return [
    tables.join("\n\n"),
    "Perturbation and width are medians over the series, and summary.csv has each.",
    ...(left.length > 0
      ? [`Left out: ${left.slice(0, MAX_NAMED).join(", ")}${more}. summary.json says why, under skipped.`]
      : []),
  ].join("\n");
}
