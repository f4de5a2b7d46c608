// A fit into a folder: the files that `fit` and `replay` write.
import { join } from "node:path";
import { z } from "zod";
import { haveFailed } from "../../core/chain/failure.ts";
import { describeTerms } from "../../core/model/layout.ts";
import { modelOf, priorAsSet } from "../../core/model/model.ts";
import { resonancesOf } from "../../core/posterior/resonances.ts";
import { tracesOf } from "../../core/posterior/summarize.ts";
import type { Truth } from "../../core/series/simulation.ts";
import { isSignal } from "../../core/series/time-step.ts";
import { fields, flag } from "../../core/study/check.ts";
import { currentVersions } from "../../core/study/keys.ts";
import { counted, listed } from "../../core/wording.ts";
import { FORMAT_VERSION } from "../../farm/codec.ts";
import type { RunChainsOptions } from "../../farm/fit/run-chains.ts";
import { writeWhole } from "../../farm/store/write-whole.ts";
import type { Caller } from "../caller.ts";
import { checkOptions, folderPath, RUN_KEYS } from "../options.ts";
import { writeCsv } from "../output/csv.ts";
import { QUANTILE_COLUMNS, quantileRows } from "../output/posterior.ts";
import { withFolder } from "../output/replace.ts";
import { writeFitReport } from "../output/report.ts";
import { packageVersion } from "../version.ts";
import { answersSummary } from "./answer-results.ts";
import { writeAnswerTables } from "./answer-tables.ts";
import { writeDraws } from "./draws.ts";
import { holdoutOf, type PlannedFit } from "./plan-fit.ts";
import { type SampledFit, sampleFit } from "./run-fit.ts";

export interface NamedFit extends PlannedFit {
  /** What is fitted, in words. */
  readonly name: string;
  /** The conditions that chose its rows of a panel, as `COLUMN=VALUE`. */
  readonly where?: readonly string[];
  /** The parameters behind a simulated series. */
  readonly truth?: Truth;
}

export interface FitOutputOptions extends RunChainsOptions {
  readonly out: string;
  /** Adds a column for every coefficient and t to draws.csv. */
  readonly keepPaths?: boolean;
  /** The words of the command that gives this fit again, for the report. */
  readonly command: readonly string[];
}

export interface WrittenFit extends SampledFit {
  /** The contents of summary.json. */
  readonly summary: object;
  readonly samplingSeconds: number;
}

const optionsSchema = fields({
  out: folderPath,
  keepPaths: flag.optional(),
  command: z.array(z.string()),
  ...RUN_KEYS,
});

/** Samples a fit, and writes its tables and report. */
export async function fitIntoFolder(
  fit: NamedFit,
  options: FitOutputOptions,
  caller: Caller,
): Promise<WrittenFit> {
  const { out } = checkOptions(optionsSchema, options, caller);
  return withFolder({ out, kind: "fit", signal: options.signal }, caller, async (replace) => {
    const written = await sampleAndSummarize(fit, options, caller);
    await replace(() => writeOutputs(fit, written, options));
    return written;
  });
}

async function sampleAndSummarize(
  fit: NamedFit,
  options: FitOutputOptions,
  caller: Caller,
): Promise<WrittenFit> {
  const { likelihood, sampler } = fit.settings;
  const model = describeTerms(modelOf(fit.settings));
  caller.onNote(
    `Fitting ${model} under ${likelihood}: ${counted(fit.seeds.length, "chain")} of ${sampler.kind}`,
  );
  const startedAt = performance.now();
  const sampled = await sampleFit(fit, options, caller);
  const samplingSeconds = (performance.now() - startedAt) / 1000;
  return { ...sampled, summary: summaryOf(fit, sampled, options.command), samplingSeconds };
}

function versionsOf({ settings }: NamedFit): Record<string, string | number> {
  const { pipeline, sampler } = currentVersions(settings);
  return { package: packageVersion(), format: FORMAT_VERSION, pipeline, sampler };
}

function summaryOf(
  fit: NamedFit,
  { posterior, answers, verdict, changeNotes, warnings }: SampledFit,
  command: readonly string[],
): object {
  const { name, series, offset, settings, seed, seeds, notes } = fit;
  const { values, center, scale, dates } = series;
  return {
    versions: versionsOf(fit),
    command,
    plugin: fit.plugin,
    series: { name, length: values.length, center, scale, firstDate: dates?.at(0), lastDate: dates?.at(-1) },
    offset,
    spec: { ...settings, prior: priorAsSet(modelOf(settings)), chains: seeds.length, seed },
    auto: fit.auto,
    parameters: posterior.parameters,
    verdict,
    diagnostics: posterior.diagnostics,
    ...answersSummary(answers),
    holdout: holdoutOf(fit, answers),
    notes: [...notes, ...changeNotes],
    warnings,
  };
}

async function writeOutputs(
  fit: NamedFit,
  { chains, posterior, answers, verdict, changeNotes, summary }: WrittenFit,
  { out, command, keepPaths = false }: FitOutputOptions,
): Promise<void> {
  const { series, settings, seed, truth, notes, warnings, where = [] } = fit;
  const name = where.length > 0 ? `${fit.name}, where ${listed(where)}` : fit.name;
  const { dates } = series;
  const stored = { name, series, settings, seed, truth, notes, warnings, command, versions: versionsOf(fit) };
  try {
    await writeFitReport(out, {
      ...stored,
      ...answers,
      holdout: holdoutOf(fit, answers),
      verdict,
      changeNotes,
      ...(isSignal(answers.timeStep) &&
        !haveFailed(posterior.diagnostics) && { resonances: resonancesOf(chains) }),
      posterior,
      traces: tracesOf(chains),
    });
  } finally {
    // The tables are written even if the figures cannot be drawn.
    const columns = [...QUANTILE_COLUMNS, ...(dates ? ["date"] : [])];
    await writeCsv(join(out, "quantiles.csv"), columns, quantileRows(posterior, dates));
    await writeAnswerTables(out, answers, posterior.spectrum, dates);
    await writeDraws(join(out, "draws.csv"), chains, keepPaths);
    await writeWhole(join(out, "summary.json"), `${JSON.stringify(summary, null, 2)}\n`);
  }
}
