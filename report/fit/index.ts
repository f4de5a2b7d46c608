import { withheldSentence } from "../../core/chain/failure.ts";
import { coverage95, rootMeanSquareError } from "../../core/measures/measures.ts";
import { describeTerms, layoutOf } from "../../core/model/layout.ts";
import { parameterNamed } from "../../core/model/terms/index.ts";
import { hasDerived } from "../../core/posterior/derived.ts";
import { describeHoldout } from "../../core/posterior/forecast/holdout.ts";
import { type Diagnostics, type Posterior, PROBABILITIES } from "../../core/posterior/posterior.ts";
import { isSignal, PLAIN_STEP } from "../../core/series/time-step.ts";
import { counted, listed, respell } from "../../core/wording.ts";
import { posteriorFigure } from "../figures/posterior.ts";
import { seriesFigure, timelineOf } from "../figures/series.ts";
import type { FitReportInput, ReportFiles } from "../input.ts";
import { type Block, type Fact, folded, renderPage, type Section } from "../page/page.ts";
import type { Table } from "../page/sortable-table.ts";
import { describeModel, describeSampler } from "../settings.ts";
import { extent } from "../svg/axes.ts";
import { fixed, significant, whole } from "../text.ts";
import { parameterLabel } from "../theme.ts";
import { checksFigure, residualsFigure } from "./checks.ts";
import { derivedFigure, spectrumFigure } from "./derived.ts";
import { forecastFigure, forecastFinding, forecastTable } from "./forecast.ts";
import { resonanceBlocks, resonanceFinding } from "./resonances.ts";
import { heatMaps } from "./spectra.ts";
import { tracesFigure } from "./traces.ts";
import { verdictEvidence, verdictFinding } from "./verdict.ts";

/** The page and figures of one posterior, from `fit` or `replay`. */
export function fitReport(input: FitReportInput): ReportFiles {
  const { name, series, settings, posterior, traces, truth, command, versions } = input;
  const {
    timeStep = PLAIN_STEP,
    derived,
    verdict,
    resonances,
    misfits = [],
    notes = [],
    changeNotes = [],
  } = input;
  const { diagnostics, spectrum } = posterior;
  const chainWarnings = diagnostics.warnings.map((warning) => respell(warning, "flag"));
  const timeline = timelineOf(series, timeStep);
  const maps = spectrum ? heatMaps(spectrum, timeStep, timeline, resonances) : [];
  const asSignal = isSignal(timeStep) && maps.length > 0;
  const change = verdictFinding(verdict, timeline.rate);
  const evidence = verdictEvidence(verdict, timeline.rate);
  const forecast = forecastParts(input, timeline.rate);
  const [model, sampling] = describeFit(input);
  const seriesBlock = seriesFigure(series, "series", `The series ${name}`, input);
  const statics = diagnostics.statics.map((parameter) => parameter.name);
  // The model's paragraph opens a page that has no better answer.
  const opensWithModel = !asSignal && !verdict;
  const answer = asSignal
    ? {
        finding: resonances ? [resonanceFinding(resonances, timeStep, timeline)] : [],
        opening: [maps[0], ...(resonances?.length ? resonanceBlocks(resonances, timeStep, timeline) : [])],
        sections: [
          { title: "Does it change?", blocks: [change, ...changeNotes, ...folded("The evidence", evidence)] },
          { title: "The series", blocks: [seriesBlock, ...notes] },
          { title: "Forecast", blocks: [...forecast.finding, ...forecast.blocks] },
        ],
      }
    : {
        finding: [opensWithModel ? model : `Does it change over time? ${change}`, ...forecast.finding],
        opening: [seriesBlock, ...forecast.blocks],
        sections: [
          { title: "Does it change?", blocks: [...(opensWithModel ? [change] : evidence), ...changeNotes] },
          { title: "What was read", blocks: notes },
        ],
      };
  return renderPage({
    title: `Fit of ${name}`,
    alerts: [...(input.warnings ?? []), ...misfits.map(({ warning }) => warning), ...chainWarnings],
    ...answer,
    sections: [
      ...answer.sections.filter(({ blocks }) => blocks.length > 0),
      {
        title: "The posterior",
        blocks: [
          ...(opensWithModel ? [] : [model]),
          posteriorFigure({ name: "bands", title: "The posterior over time" }, posterior, timeline, truth),
          ...(derived && hasDerived(layoutOf(settings)) ? [derivedFigure(derived, timeStep, timeline)] : []),
          ...(spectrum && "logDensityLow" in spectrum ? [spectrumFigure(spectrum, timeStep, timeline)] : []),
          ...maps.slice(asSignal ? 1 : 0),
        ],
      },
      ...checkSections(input),
      {
        title: "Diagnostics",
        blocks: [
          sampling,
          ...folded("Effective sizes and traces", [
            { facts: diagnosticFacts(diagnostics) },
            staticsTable(diagnostics),
            tracesFigure(traces, statics),
          ]),
        ],
      },
    ],
    settings: [
      ["Likelihood", settings.likelihood],
      ["Model", describeModel(settings, versions)],
      ["Sampler", describeSampler(settings.sampler)],
      ["Chains", String(traces.chains.length)],
      ["Seed", String(input.seed)],
    ],
    command,
    versions,
  });
}

function forecastParts(
  { series, forecast, holdout }: FitReportInput,
  rate?: number,
): { finding: string[]; blocks: Block[] } {
  if (!forecast) return { finding: [], blocks: [] };
  const scores = holdout ? [describeHoldout(holdout)] : [];
  if (forecast.withheld) return { finding: [withheldSentence("forecast"), ...scores], blocks: [] };
  return {
    finding: [forecastFinding(forecast, rate), ...scores],
    blocks: [
      forecastFigure(series, forecast, rate),
      ...folded("The forecast as a table", [forecastTable(forecast, rate)]),
    ],
  };
}

function checkSections({ series, timeStep, checks, misfits = [] }: FitReportInput): Section[] {
  if (!checks) return [];
  const timeline = timelineOf(series, timeStep);
  const usual = [series.center - series.scale, series.center + series.scale];
  const verdicts = misfits.length
    ? misfits.map(({ warning }) => warning)
    : ["The checks of fit gave no warning."];
  return [
    {
      title: "Checks of fit",
      blocks: [...verdicts, residualsFigure(checks, timeline), checksFigure(checks, timeline, usual)],
    },
  ];
}

function describeFit({
  settings,
  posterior,
  traces,
  truth,
  misfits = [],
}: FitReportInput): [model: string, sampling: string] {
  const { essBulkMedian, rhat, warnings } = posterior.diagnostics;
  const ranges = posterior.parameters.map((parameter, index) => {
    const [least, most] = extent(mediansOf(posterior, index));
    const { isLevel, phrase } = parameterNamed(parameter);
    const [from, to] = [least, most].map((value) => (isLevel ? significant(value, 4) : fixed(value, 2)));
    return `from ${from} to ${to} for ${phrase}`;
  });
  const accuracy = truth
    ? ` Against the truth, the coefficients' RMSE is ${fixed(rootMeanSquareError(posterior, truth), 3)}, ` +
      `and the 95% band has a coverage of ${fixed(coverage95(posterior, truth), 3)}.`
    : "";
  return [
    `A time-varying model of ${describeTerms(layoutOf(settings))} was fitted to ` +
      `${counted(posterior.length, "point")} under the likelihood ${settings.likelihood}. ` +
      `Over time, the posterior median ranges ${listed(ranges)}.${accuracy}`,
    `From ${counted(traces.chains.length, "chain")}, a typical coefficient has ${whole(essBulkMedian)} effective draws, and the largest ` +
      `R-hat is ${fixed(rhat, 3)}. ${warnings.length + misfits.length ? "Heed the warnings above before you use this result." : "The diagnostics gave no warning."}`,
  ];
}

function* mediansOf({ quantiles, parameters }: Posterior, parameter: number): Iterable<number> {
  const first = parameter * PROBABILITIES.length + PROBABILITIES.indexOf(0.5);
  for (let i = first; i < quantiles.length; i += parameters.length * PROBABILITIES.length) yield quantiles[i];
}

function diagnosticFacts(diagnostics: Diagnostics): Fact[] {
  const { iterations, capped, acceptance, divergences, updateRate, flooredShare } = diagnostics;
  const percent = (share: number): string => `${fixed(100 * share, 1)}%`;
  const facts: [string, string | false][] = [
    ["Iterations of all chains", whole(iterations) + (capped ? ", stopped at the cap" : "")],
    ["Largest R-hat", fixed(diagnostics.rhat, 3)],
    [
      "Effective size of the coefficients",
      `${whole(diagnostics.essBulkMedian)} at the median; at the 5th percentile, ` +
        `${whole(diagnostics.essBulkLow)} in the bulk and ${whole(diagnostics.essTailLow)} in the tails`,
    ],
    ["Monte Carlo error of their quantiles", significant(diagnostics.quantileError, 2)],
    ["Acceptance", acceptance !== undefined && percent(acceptance)],
    ["Divergences", divergences !== undefined && whole(divergences)],
    ["States changed by a sweep", updateRate !== undefined && percent(updateRate)],
    ["Periodogram values floored", flooredShare > 0 && percent(flooredShare)],
  ];
  return facts.flatMap(([name, value]) => (value === false ? [] : [[name, value] as const]));
}

function staticsTable({ statics }: Diagnostics): Table {
  return {
    headings: ["Parameter", "Median", "Bulk effective size", "Tail effective size", "R-hat"],
    rows: statics.map(({ name, median, essBulk, essTail, rhat }) => [
      parameterLabel(name),
      { text: significant(median), value: median },
      { text: whole(essBulk), value: essBulk },
      { text: whole(essTail), value: essTail },
      { text: fixed(rhat, 3), value: rhat },
    ]),
    caption:
      "The static parameters. R-hat is rank-normalised and split, and is near 1 when the chains agree.",
  };
}
