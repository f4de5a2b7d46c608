import { pluginDifferences } from "../../core/measures/differences.ts";
import { MEASURES } from "../../core/measures/grid.ts";
import type { StudyReportInput } from "../input.ts";
import type { Section } from "../page/page.ts";
import { MEASURE_LABELS } from "./factor-figure.ts";
import { count, measure } from "./tables.ts";

const MAX_ROWS = 200;

/** The table that sets a plugin's periodograms against the others, if the study has any. */
export function pluginSections({ study, summary }: StudyReportInput): Section[] {
  const all = pluginDifferences(study, summary);
  if (all.length === 0) return [];
  const shown = MEASURES.filter((name) => all.some(({ measures }) => measures[name]));
  const table = {
    headings: ["Experiment", "Likelihood", "Less", "n", ...shown.map((name) => MEASURE_LABELS[name])],
    rows: all
      .slice(0, MAX_ROWS)
      .map(({ experiment, likelihood, baseline, replicates, measures }) => [
        ...[experiment, likelihood, baseline, count(replicates)],
        ...shown.map((name) => measure(measures[name]?.value ?? null, 4, measures[name]?.standardError)),
      ]),
    layout: { grouped: true, leading: ["Less", MEASURE_LABELS.perturbation] },
    caption:
      "Each of the plugin's likelihoods less each other one with its window, over the n replicates that both finished, with paired " +
      `standard errors in brackets.${all.length > MAX_ROWS ? ` These are the first ${MAX_ROWS}, and differences.csv has all.` : ""}`,
  };
  return [{ title: "The plugin against the others", blocks: [table] }];
}
