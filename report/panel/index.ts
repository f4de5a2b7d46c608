// A panel's part of a study's page: one overview of all its series.
import { least, max, quantile, sort, sum } from "d3-array";
import { REFERENCE_LIKELIHOOD } from "../../core/likelihoods/index.ts";
import {
  answerSentences,
  type MemberExperiment,
  type PanelFit,
  type PanelSummary,
  summarizePanels,
} from "../../core/measures/panel-summary.ts";
import { layoutOf } from "../../core/model/layout.ts";
import { quote } from "../../core/study/check.ts";
import { experimentSettings } from "../../core/study/jobs.ts";
import { countSkipped } from "../../core/study/panel-messages.ts";
import type { StudyReportInput } from "../input.ts";
import type { Block, Fact, Page, Section } from "../page/page.ts";
import { describeModel } from "../settings.ts";
import { extent } from "../svg/axes.ts";
import { fixed, whole } from "../text.ts";
import { bandsOf, overTime, perturbations, ranked } from "./figures.ts";
import { commonAxis, type FittedSeries, medianPaths, movement } from "./paths.ts";
import { likelihoodTable, seriesTable, skippedTable, warningTable } from "./tables.ts";

/** Lines for single series in all of a page's figures over time, at about a kilobyte each. */
const MAX_LINES = 3000;
/** Parameters that are drawn, over all panels and levels. */
const MAX_PARAMETERS = 60;
const MOVERS = 3;

type Overview = Required<Pick<Page, "alerts" | "finding" | "opening" | "sections" | "settings">>;

/** What the panels of a study add to its page. Without any, all is empty. */
export async function panelOverview(input: StudyReportInput): Promise<Overview> {
  const { study, summary } = input;
  const panels = summarizePanels(study, summary);
  const sizeOf = ({ members }: PanelFit): number =>
    max(members, ({ experiment }) => layoutOf(experiment).dimension) ?? 0;
  const lines = Math.floor(
    MAX_LINES /
      Math.min(
        MAX_PARAMETERS,
        sum(
          panels.flatMap(({ fits }) => fits),
          sizeOf,
        ),
      ),
  );
  const finding: string[] = [];
  const opening: Block[] = [];
  const sections: Section[] = [];
  let room = MAX_PARAMETERS;
  for (const [index, panel] of panels.entries()) {
    const blocks: Block[] = [];
    finding.push(
      `${panel.name} has ${whole(panel.ids)} series, named by the column ${quote(panel.column)}, and ${panel.fitted === panel.ids ? "all" : whole(panel.fitted)} could be fitted.`,
    );
    for (const fit of panel.fits) {
      room -= sizeOf(fit);
      const shown = await fitOverview(input, panel, fit, room >= 0 ? lines : 0);
      if (room >= 0) finding.push(shown.finding);
      if (fit !== panel.fits[0]) blocks.push({ summary: `The same for ${fit.levels}`, blocks: shown.blocks });
      else blocks.push(...shown.blocks);
    }
    // summary.tex is the table of the other experiments, if there are any.
    const isOnlyTable = index === 0 && study.experiments.every(({ member }) => member);
    const likelihoods = likelihoodTable(panel, isOnlyTable ? "summary.tex" : `panel-${index + 1}.tex`);
    // A comparison of likelihoods is the answer. With one likelihood, the series are.
    if (study.likelihoods.length > 1)
      opening.push(...(isOnlyTable ? [] : [`The series of ${panel.name}:`]), likelihoods);
    else blocks.push(likelihoods);
    const warnings = warningTable(panel);
    if (warnings)
      blocks.push({ summary: `Warnings about ${whole(warnings.rows.length)} series`, blocks: [warnings] });
    sections.push({ title: panel.name, blocks });
    if (panel.skipped.length > 0)
      sections.push({ title: `Left out of ${panel.name}`, blocks: [skippedTable(panel)] });
  }
  const skipped = countSkipped(study.skipped);
  return {
    alerts: [
      ...(skipped ? [`${skipped} A table below gives the reasons.`] : []),
      ...(room < 0 ? ["The panels have too many levels to draw, so the later ones have tables alone."] : []),
    ],
    finding: finding.filter(Boolean),
    opening,
    sections,
    settings: panels.flatMap((panel) => panel.fits.map((fit) => describeFit(input, panel, fit))),
  };
}

const titleOf = ({ name }: PanelSummary, { levels }: PanelFit): string =>
  levels ? `${name} (${levels})` : name;

/** With no `lines` to spare, it has the table alone. */
async function fitOverview(
  input: StudyReportInput,
  panel: PanelSummary,
  fit: PanelFit,
  lines: number,
): Promise<{ finding: string; blocks: Block[] }> {
  const posteriorOf = ({ name }: MemberExperiment) =>
    input.posterior({ experiment: name, replicate: 1, likelihood: REFERENCE_LIKELIHOOD });
  const axis = commonAxis(fit.members.map(({ experiment }) => experiment));
  const series: FittedSeries[] = [];
  for (const { experiment, rows } of fit.members) {
    const posterior = rows[0].replicates > 0 && (await posteriorOf(experiment));
    if (posterior) series.push({ experiment, paths: medianPaths(posterior, experiment, axis) });
  }
  const parameters = [...(least(series, ({ paths }) => -paths.size)?.paths.keys() ?? [])];
  const table = seriesTable(fit, series, parameters);
  const title = titleOf(panel, fit);
  if (series.length === 0 || lines === 0) return { finding: "", blocks: [table] };

  const movers = [];
  for (const each of sort(series, (one) => -movement(one)).slice(0, MOVERS)) {
    const posterior = await posteriorOf(each.experiment);
    if (posterior) movers.push({ ...each, posterior });
  }
  const thinned =
    series.length > lines ? ` ${whole(lines)} of the ${whole(series.length)} series are drawn.` : "";
  const compared = perturbations(fit);
  const blocks: Block[] = [
    {
      name: `${title}-over-time`,
      title: `All series of ${title} over time`,
      caption:
        "Each series' posterior median in the time domain. The median and the middle half are over the series that " +
        `cover each time, if a fifth do. They show how the series differ, and are not a credible band.${thinned}`,
      drawing: overTime(series, parameters, axis, lines),
    },
    {
      name: `${title}-ranked`,
      title: `The series of ${title}, ranked`,
      caption: `A long line is a series whose posterior median moves far over time. Hover for its name, or see the table below.${thinned}`,
      drawing: ranked(series, parameters, lines),
    },
    {
      name: `${title}-movers`,
      title: `The series of ${title} that move most`,
      caption:
        "Ranked by the range of a coefficient's median over the width of its band. That is not a test: among many " +
        "series, some move by chance. whittle-farm replay gives any one series a report of its own.",
      drawing: bandsOf(movers),
    },
    table,
  ];
  if (compared) {
    blocks.push({
      name: `${title}-perturbation`,
      title: `Distance from the time-domain posterior in ${title}`,
      caption: "The bar holds the middle half of the series, and the line 90% of them.",
      drawing: compared,
    });
  }
  const finding = [...findingOf(title, fit, series), ...answerSentences(fit)];
  return { finding: finding.join(" "), blocks };
}

function findingOf(title: string, { rows }: PanelFit, series: readonly FittedSeries[]): string[] {
  const [lower, middle, upper] = [0.25, 0.5, 0.75].map((p) =>
    fixed(
      quantile(series, p, ({ paths }) => paths.get("phi1")?.average),
      2,
    ),
  );
  const level = series.some(({ paths }) => paths.has("phi1"))
    ? `In ${title}, φ₁ averaged over time is ${middle} in the median series, and from ${lower} to ${upper} in the middle half.`
    : `No series of ${title} has a φ₁.`;
  const compared = rows.filter((row) => row.likelihood !== REFERENCE_LIKELIHOOD && row.perturbation !== null);
  const best = least(compared, (row) => row.perturbation);
  if (!best) return [level];
  const measure = `a median perturbation of ${fixed(best.perturbation, 3)}, against a noise floor of ${fixed(best.noiseFloor, 3)}`;
  if (compared.length === 1) return [level, `${best.likelihood} has ${measure}.`];
  return [
    level,
    `${best.likelihood} leads, with ${measure}. It came closest to the time-domain posterior in ${whole(best.closest)} of ${whole(best.series)} series.`,
  ];
}

function describeFit({ study, versions }: StudyReportInput, panel: PanelSummary, fit: PanelFit): Fact {
  const experiments = fit.members.map(({ experiment }) => experiment);
  const [first] = experiments;
  const source = Object.entries(first.source ?? {}).flatMap(([key, value]) =>
    value === undefined ? [] : `${key} ${value}`,
  );
  const lengths = new Set(extent(experiments.map(({ series }) => series.values.length)).map(whole));
  const model = describeModel(experimentSettings(study, first), versions);
  const isShared = experiments.every(
    (each) => describeModel(experimentSettings(study, each), versions) === model,
  );
  return [
    titleOf(panel, fit),
    `${[`A real series for each value of the column ${quote(panel.column)}`, ...source].join(", ")}, T = ${[...lengths].join(" to ")}. ` +
      (isShared ? model : `The model differs between series. For ${first.member.id}: ${model}`),
  ];
}
