import { REFERENCE_LIKELIHOOD } from "../../core/likelihoods/index.ts";
import { isDoubtful } from "../../core/measures/summary.ts";
import type { JobRow, Summary, SummaryRow } from "../../core/study/study.ts";
import { respell } from "../../core/wording.ts";
import type { Section } from "../page/page.ts";
import type { Table, TableEntry } from "../page/sortable-table.ts";
import { counted, fixed, significant, whole } from "../text.ts";

const MAX_LISTED_JOBS = 200;

export function measure(
  value: number | null,
  decimals: number,
  standardError: number | null = null,
): TableEntry {
  const error = standardError === null ? "" : ` (${fixed(standardError, decimals)})`;
  return { text: fixed(value, decimals) + error, value };
}

export const count = (value: number): TableEntry => ({ text: whole(value), value });

const COLUMNS: Record<string, (row: SummaryRow) => TableEntry> = {
  Experiment: (row) => row.experiment,
  Likelihood: (row) => row.likelihood,
  n: (row) => count(row.replicates),
  RMSE: (row) => measure(row.rmse, 4),
  Efficiency: (row) =>
    measure(row.efficiency, 3, row.likelihood === REFERENCE_LIKELIHOOD ? null : row.efficiencySe),
  Perturbation: (row) =>
    measure(row.perturbation, 4, row.likelihood === REFERENCE_LIKELIHOOD ? null : row.perturbationSe),
  "Noise floor": (row) => measure(row.noiseFloor, 4),
  Coverage: (row) => measure(row.coverage95, 3),
  Width: (row) => measure(row.width95, 3),
  "CPU s": (row) => ({ text: significant(row.cpuSeconds, 2), value: row.cpuSeconds }),
};

export const MEASURES_IN_BRIEF =
  "Perturbation is the distance from the exact, time-domain posterior (time): lower is better. " +
  "Efficiency is the RMSE of time over the likelihood's own: higher is better.";

export function summaryTable({ rows }: Summary): Table {
  const columns = Object.entries(COLUMNS);
  if (rows.some((row) => row.spectralError !== null))
    columns.splice(4, 0, ["Spectral error", (row) => measure(row.spectralError, 4, row.spectralErrorSe)]);
  if (rows.some((row) => row.failed > 0)) columns.push(["Failed", (row) => count(row.failed)]);
  if (rows.some((row) => row.doubtful > 0)) columns.push(["Doubtful", (row) => count(row.doubtful)]);
  return {
    headings: columns.map(([heading]) => heading),
    rows: rows.map((row) => columns.map(([, cell]) => cell(row))),
    caption:
      "Averages over n replicates, with Monte Carlo standard errors in brackets. The noise floor is the perturbation that the " +
      "chains' own Monte Carlo error would give. Coverage and width are those of the 95% band, and CPU seconds are per chain.",
    latexFile: "summary.tex",
    layout: rows.some((row) => row.likelihood !== REFERENCE_LIKELIHOOD)
      ? { grouped: true, leading: ["Perturbation", "Efficiency"], sortedBy: "Perturbation" }
      : { grouped: true, leading: ["RMSE", "Spectral error", "Coverage", "Width"] },
  };
}

/** The jobs that failed and the chains with warnings, each with its reason. */
export function troubleSections({ jobs }: Summary): Section[] {
  const section = (title: string, listed: readonly JobRow[], why: (job: JobRow) => string): Section[] => {
    if (listed.length === 0) return [];
    const rows = listed
      .slice(0, MAX_LISTED_JOBS)
      .map((job) => [job.experiment, count(job.replicate), job.likelihood, why(job)]);
    const caption =
      rows.length < listed.length
        ? `The first ${rows.length} of ${counted(listed.length, "job")}. replicates.csv has them all.`
        : `${counted(rows.length, "job")}.`;
    return [
      {
        title,
        blocks: [
          {
            headings: ["Experiment", "Replicate", "Likelihood", "Reason"],
            rows,
            caption,
            layout: { grouped: true },
          },
        ],
      },
    ];
  };
  return [
    ...section(
      "Failed jobs",
      jobs.filter(({ status }) => status === "failed"),
      ({ reason }) => reason ?? "",
    ),
    ...section("Doubtful chains", jobs.filter(isDoubtful), ({ diagnostics }) =>
      respell(diagnostics?.warnings.join(" ") ?? "", "flag"),
    ),
  ];
}
