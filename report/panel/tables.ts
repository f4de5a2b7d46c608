import type { MemberExperiment, PanelFit, PanelSummary } from "../../core/measures/panel-summary.ts";
import { formatSeason, seasonsOf } from "../../core/model/seasons.ts";
import type { Table, TableEntry } from "../page/sortable-table.ts";
import { fixed, significant, whole } from "../text.ts";
import { parameterLabel } from "../theme.ts";
import { type FittedSeries, movement } from "./paths.ts";

/** More columns than this would not fit the page. quantiles.csv has every parameter. */
const MAX_PARAMETERS = 4;

const count = (value: number): TableEntry => ({ text: whole(value), value });
const number = (value: number | null | undefined, decimals: number): TableEntry => ({
  text: fixed(value, decimals),
  value: value ?? null,
});

/** @example "log-diff, ARMA(0, 1), season 12:0,1,1" */
function chosenModel({ auto, order, maOrder = 0, season, volatility, mean }: MemberExperiment): string {
  const { transform = "none" } = auto?.settings ?? {};
  return [
    transform !== "none" && transform,
    `ARMA(${order}, ${maOrder})`,
    ...seasonsOf(season).map((each) => `season ${formatSeason(each)}`),
    volatility && "volatility",
    mean === "moving" && "moving mean",
  ]
    .filter(Boolean)
    .join(", ");
}

/** A row for each series. `fitted` lacks those whose `time` job has no result. */
export function seriesTable(
  { members }: PanelFit,
  fitted: readonly FittedSeries[],
  parameters: readonly string[],
): Table {
  const shown = parameters.slice(0, MAX_PARAMETERS);
  const seriesOf = new Map(fitted.map((series) => [series.experiment, series]));
  const hasVerdict = members.some(({ exact }) => exact?.changing);
  const rows = members.map(({ experiment, rows: own, exact }) => {
    const series = seriesOf.get(experiment);
    const remarks = [
      own.some((row) => row.failed > 0) ? "failed job" : own.some((row) => row.excluded > 0) && "unfinished",
      own.some((row) => row.doubtful > 0) && "doubtful chain",
      experiment.member.warnings.length > 0 && "warning",
      exact?.misfits?.length && `misfit (${exact.misfits.join(", ")})`,
    ];
    return [
      experiment.member.id,
      count(experiment.series.values.length),
      experiment.auto ? chosenModel(experiment) : count(experiment.order),
      ...shown.map((name) => number(series?.paths.get(name)?.average, 3)),
      number(own[0].width95, 3),
      number(series && movement(series), 2),
      ...(hasVerdict ? [exact?.changing?.map(parameterLabel).join(", ") ?? ""] : []),
      remarks.filter(Boolean).join(", "),
    ];
  });
  return {
    headings: [
      members[0].experiment.member.column,
      "T",
      members[0].experiment.auto ? "Chosen model" : "Order",
      ...shown.map(parameterLabel),
      "Width",
      "Movement",
      ...(hasVerdict ? ["Changes"] : []),
      "Remarks",
    ],
    rows,
    layout: { leading: ["Changes", ...shown.map(parameterLabel)] },
    caption:
      "The time-domain posterior of each series. A parameter is its median, averaged over time, and width is that of the " +
      "coefficients' 95% band. Movement is the largest range of a coefficient's median, in widths of its band.",
  };
}

export function likelihoodTable({ fits }: PanelSummary, latexFile: string): Table {
  const hasLevels = fits[0].levels !== "";
  const measures = [
    "Series",
    "Perturbation",
    "90%",
    "Noise floor",
    "Closest in",
    "Width",
    "CPU s",
    "Doubtful",
    "Failed",
  ];
  return {
    headings: [...(hasLevels ? ["Fit"] : []), "Likelihood", ...measures],
    rows: fits.flatMap(({ levels, rows }) =>
      rows.map((row) => [
        ...(hasLevels ? [levels] : []),
        row.likelihood,
        count(row.series),
        ...[row.perturbation, row.perturbation90, row.noiseFloor].map((value) => number(value, 4)),
        count(row.closest),
        number(row.width95, 3),
        { text: significant(row.cpuSeconds, 2), value: row.cpuSeconds },
        count(row.doubtful),
        count(row.failed),
      ]),
    ),
    caption:
      "Medians over the series, and the 90% point of the perturbation. The noise floor is the perturbation that the chains' own " +
      "Monte Carlo error would give. Closest in counts the series in which the likelihood had the least perturbation.",
    latexFile,
    layout: { grouped: hasLevels, leading: ["Perturbation", "Noise floor"] },
  };
}

export function skippedTable({ column, skipped }: PanelSummary): Table {
  return {
    headings: [column, "Experiment", "Why it is left out"],
    rows: skipped.map(({ id, experiment, reason }) => [id, experiment, reason]),
    caption: "The experiments that cannot be fitted. They are in no figure and in no other table.",
  };
}

/** Undefined if the reader had no warning about any series. */
export function warningTable({ column, fits }: PanelSummary): Table | undefined {
  const members = fits.flatMap((fit) => fit.members.map(({ experiment }) => experiment.member));
  const warned = new Map(
    members.filter(({ warnings }) => warnings.length > 0).map((member) => [member.id, member]),
  );
  if (warned.size === 0) return undefined;
  return {
    headings: [column, "Warning"],
    rows: Array.from(warned, ([id, { warnings }]) => [id, warnings.join(" ")]),
    caption: "These series were fitted, but there is reason to doubt that the model suits them.",
  };
}
