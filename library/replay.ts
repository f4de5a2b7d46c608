import { z } from "zod";
import { fields, flag } from "../core/study/check.ts";
import type { RunChainsOptions } from "../farm/fit/run-chains.ts";
import { collectingCaller } from "./caller.ts";
import { type Fit, fitResult } from "./fit/fit.ts";
import { fitOfJob } from "./fit/replay.ts";
import { sampleFit } from "./fit/run-fit.ts";
import { checkOptions, folderPath, RUN_KEYS } from "./options.ts";
import { PLUGIN_KEYS, type PluginOption } from "./plugin.ts";
import { type StudySource, studyFrom } from "./study/source.ts";

export interface ReplayOptions extends RunChainsOptions, PluginOption {
  /** May be left out if the study has only one. */
  readonly experiment?: string;
  /** Default: 1. */
  readonly replicate?: number;
  readonly likelihood: string;
  /** A folder for the files that the command `replay` writes. */
  readonly out?: string;
  /** Adds a column for every coefficient and t to draws.csv. */
  readonly keepPaths?: boolean;
}

// `fitOfJob` checks the three that name the job.
const optionsSchema = fields({
  experiment: z.unknown().optional(),
  replicate: z.unknown().optional(),
  likelihood: z.unknown().optional(),
  out: folderPath.optional(),
  keepPaths: flag.optional(),
  ...RUN_KEYS,
  ...PLUGIN_KEYS,
});

/**
 * Runs one job of a study alone, to the same numbers, and gives all that `fit` does.
 *
 * @example const { quantiles, draws } = await replay("quick", { replicate: 3, likelihood: "dw-15" });
 */
export async function replay(study: StudySource, options: ReplayOptions): Promise<Fit> {
  checkOptions(optionsSchema, options);
  const { experiment, replicate = 1, likelihood, plugin, out, keepPaths, ...run } = options;
  const caller = collectingCaller();
  const resolved = await studyFrom(study, { plugin }, caller);
  const fit = fitOfJob(resolved, { experiment, replicate, likelihood }, caller);
  if (out === undefined) return fitResult(fit, await sampleFit(fit, run, caller), keepPaths);

  const flags = Object.entries({
    experiment,
    replicate,
    likelihood,
    plugin: fit.plugin?.file,
    out: "results",
  });
  const words = flags.flatMap(([key, value]) => (value === undefined ? [] : [`--${key}`, String(value)]));
  const command = ["whittle-farm", "replay", typeof study === "string" ? study : resolved.name, ...words];
  const { fitIntoFolder } = await import("./fit/outputs.ts");
  return fitResult(fit, await fitIntoFolder(fit, { ...run, out, keepPaths, command }, caller), keepPaths);
}
