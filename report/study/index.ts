import { REFERENCE_LIKELIHOOD } from "../../core/likelihoods/index.ts";
import { gridsOf } from "../../core/measures/grid.ts";
import { withoutPanels } from "../../core/measures/panel-summary.ts";
import { layoutOf } from "../../core/model/layout.ts";
import { experimentSettings, lengthOf } from "../../core/study/jobs.ts";
import type { Experiment, JobRow, Study, Summary, SummaryRow } from "../../core/study/study.ts";
import type { ReportFiles, StudyReportInput } from "../input.ts";
import { type Block, type Fact, renderPage } from "../page/page.ts";
import { panelOverview } from "../panel/index.ts";
import { describeModel, describeSampler } from "../settings.ts";
import { whole } from "../text.ts";
import { effectsTable, gridFinding } from "./factor-finding.ts";
import { alertsOf, findingOf } from "./finding.ts";
import { frontierFinding, leadsWithFrontier } from "./frontier.ts";
import { frontierFigure } from "./frontier-figure.ts";
import { gridSections } from "./grids.ts";
import { windowsOf, withPluginColors } from "./likelihoods.ts";
import { withPaperFigures } from "./paper.ts";
import { pluginSections } from "./plugin.ts";
import { type Results, realBlocks, simulatedBlocks } from "./sections.ts";
import { MEASURES_IN_BRIEF, summaryTable, troubleSections } from "./tables.ts";

/**
 * Figures are drawn for this many paths, each one parameter of one likelihood in one experiment.
 * The paper has 175. With many more, no browser would open the page.
 */
const MAX_PATHS = 600;
/** The same for one cell of a grid. */
const MAX_CELL_PATHS = 75;

/** The page, figures and LaTeX table of a study, complete or not. */
export function studyReport(input: StudyReportInput): Promise<ReportFiles> {
  return withPluginColors(input.study.likelihoods, () => drawStudy(input));
}

async function drawStudy(withPanels: StudyReportInput): Promise<ReportFiles> {
  const panels = await panelOverview(withPanels);
  const input = withoutPanels(withPanels);
  const { study, summary, command, versions } = input;
  const alerts = [...alertsOf(withPanels.summary), ...panels.alerts];
  const all = new Map(resultsByExperiment(study, summary));
  const grids = gridsOf(study, summary);
  const inGrid = new Set(grids.flatMap(({ cells }) => cells));
  const byExperiment = [...all].filter(([experiment]) => !inGrid.has(experiment));
  const hasFrontier = leadsWithFrontier(study.likelihoods);
  const findingFor = (experiment: Experiment, results: Results): string =>
    findingOf(experiment, results) + (hasFrontier ? frontierFinding(results.rows) : "");

  const factors = grids.map((grid) =>
    gridFinding(
      grid,
      grid.cells.flatMap((cell) => all.get(cell)?.rows ?? []),
    ),
  );
  const finding = factors.map((each) => each.finding);
  const effects = factors.flatMap((each) => each.effects);
  const sections = await gridSections(grids, study.likelihoods, async (cell) => {
    const results = all.get(cell) as Results;
    const room = Math.floor(MAX_CELL_PATHS / layoutOf(cell).dimension);
    return [findingFor(cell, results), ...(await experimentBlocks(input, cell, results, room))];
  });
  let paths = 0;
  if (hasFrontier && byExperiment.length > 0) {
    const experiments = byExperiment.map(([{ name }, { rows }]) => ({ name, rows }));
    const blocks = frontierFigure(experiments, windowsOf(study.likelihoods));
    if (blocks.length > 0) sections.push({ title: "What accuracy costs", blocks });
  }
  for (const [experiment, results] of byExperiment) {
    finding.push(findingFor(experiment, results));
    const room = Math.floor((MAX_PATHS - paths) / layoutOf(experiment).dimension);
    paths += Math.max(1, results.cells.size) * layoutOf(experiment).dimension;
    if (room < 1) continue;
    sections.push({
      title: experiment.name,
      blocks: withPaperFigures(study, experiment, await experimentBlocks(input, experiment, results, room)),
    });
  }
  if (paths > MAX_PATHS) {
    alerts.push(
      "This study is too large to draw whole, so the figures show its first experiments and likelihoods. The finding " +
        "and the table cover all. To draw others, run it again with --experiments or --likelihoods, which reuses the stored results.",
    );
  }
  const isCompared = summary.rows.some(({ likelihood }) => likelihood !== REFERENCE_LIKELIHOOD);
  const measures =
    summary.rows.length > 0 ? [...(isCompared ? [MEASURES_IN_BRIEF] : []), summaryTable(summary)] : [];
  // The answer of a study with factors is their effects, and its long table of cells comes later.
  const hasEffects = effects.length > 0;
  return renderPage({
    title: `Study ${study.name}`,
    alerts,
    finding: [...finding, ...panels.finding],
    opening: [...(hasEffects ? [effectsTable(effects)] : measures), ...panels.opening],
    sections: [
      ...sections,
      ...(hasEffects ? [{ title: "All measures", blocks: measures }] : []),
      ...pluginSections(input),
      ...panels.sections,
      ...troubleSections(summary),
    ],
    settings: [
      ["Seed", String(study.seed)],
      ...study.experiments.map(
        (experiment): Fact => [experiment.name, describeExperiment(input, experiment)],
      ),
      ...panels.settings,
      ["Likelihoods", study.likelihoods.join(", ")],
      ...(study.plugin ? [["Plugin", `${study.plugin.name}, SHA-256 ${study.plugin.sha256}`] as Fact] : []),
      ["Sampler", describeSampler(study.sampler)],
    ],
    command,
    versions,
  });
}

/** The figures of an experiment's first likelihoods, as many as there is `room` for. */
function experimentBlocks(
  input: StudyReportInput,
  experiment: Experiment,
  results: Results,
  room: number,
): Promise<Block[]> {
  const drawn = { ...results, cells: new Map([...results.cells].slice(0, room)) };
  return experiment.kind === "real"
    ? realBlocks(input, experiment, drawn)
    : simulatedBlocks(input, experiment, drawn);
}

function resultsByExperiment(study: Study, { rows, jobs }: Summary): [Experiment, Results][] {
  const groups = new Map(
    study.experiments.map(({ name }) => [
      name,
      { rows: [] as SummaryRow[], cells: new Map<string, JobRow[]>() },
    ]),
  );
  for (const row of rows) {
    groups.get(row.experiment)?.rows.push(row);
    groups.get(row.experiment)?.cells.set(row.likelihood, []);
  }
  for (const job of jobs) {
    if (job.status === "done") groups.get(job.experiment)?.cells.get(job.likelihood)?.push(job);
  }
  return Array.from(groups.values(), (group, index) => [
    study.experiments[index],
    { rows: group.rows, cells: new Map([...group.cells].filter(([, finished]) => finished.length > 0)) },
  ]);
}

function describeExperiment({ study, versions }: StudyReportInput, experiment: Experiment): string {
  const origin =
    experiment.kind === "simulated"
      ? [
          `${whole(study.replicates)} simulated series${experiment.simulation.noise ? ` with ${experiment.simulation.noise} noise` : ""}`,
        ]
      : [
          "A real series",
          ...Object.entries(experiment.source ?? {}).map(([key, value]) => `${key} ${value}`),
        ];
  return `${origin.join(", ")}, T = ${whole(lengthOf(experiment))}. ${describeModel(experimentSettings(study, experiment), versions)}`;
}
