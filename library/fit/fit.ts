import { z } from "zod";
import { type AutoChoice, preparable } from "../../core/auto/index.ts";
import type { ChainSettings } from "../../core/chain/settings.ts";
import { type ChecksSummary, checksSummary } from "../../core/checks/summary.ts";
import type { Holdout } from "../../core/posterior/forecast/holdout.ts";
import type { BandedSpectrum, Diagnostics, Traces } from "../../core/posterior/posterior.ts";
import { tracesOf } from "../../core/posterior/summarize.ts";
import type { Verdict } from "../../core/posterior/verdict/verdict.ts";
import { listLabels } from "../../core/series/labels.ts";
import type { PrepareOptions } from "../../core/series/prepare.ts";
import type { TimeStep } from "../../core/series/time-step.ts";
import { fields, flag } from "../../core/study/check.ts";
import type { RunChainsOptions } from "../../farm/fit/run-chains.ts";
import { type Quantiles, quantilesOf } from "../bands.ts";
import { collectingCaller } from "../caller.ts";
import { checkOptions, RUN_KEYS, requireList } from "../options.ts";
import { type DerivedBands, derivedBands, type ForecastBands, forecastBands } from "./answer-results.ts";
import { type PathDraws, pathDrawsOf } from "./draws.ts";
import { FIT_KEYS } from "./options.ts";
import { holdoutOf, type PlannedFit, type PlanOptions, planFit } from "./plan-fit.ts";
import { type SampledFit, sampleFit } from "./run-fit.ts";

export interface FitOptions
  extends PlanOptions,
    Pick<PrepareOptions, "gaps" | "standardize" | "dates">,
    RunChainsOptions {
  /** Also gives the draws of the parameters over time, as `paths`. */
  readonly keepPaths?: boolean;
}

/** Variances and spectra are in the units of the transformed series. */
export interface Fit {
  /** What was fitted, with the order chosen and the sampler's defaults filled in. */
  readonly settings: ChainSettings;
  /** There under the option `auto`. */
  readonly auto?: AutoChoice;
  /** T, the length of the series once it is trimmed and transformed. */
  readonly length: number;
  /** t = 1 is the given value number `offset` + 1, after trimming and differencing. */
  readonly offset: number;
  /** The label of each t, if `dates` were given. */
  readonly dates?: readonly string[];
  readonly quantiles: Quantiles;
  /** Under the adaptive prior, whether each parameter changes, and when it jumps. */
  readonly verdict?: Verdict;
  /** The draws of `sigma2`, unless the variance is stochastic, and of `Q11`, `Q21`, `Q22`, …: an array for each chain. */
  readonly draws: Readonly<Record<string, readonly Float64Array[]>>;
  /** There under the option `keepPaths`. */
  readonly paths?: PathDraws;
  readonly spectrum: BandedSpectrum;
  /** Periods are in its unit, and frequencies in cycles per unit. It comes from `rate` or `dates`. */
  readonly timeStep: TimeStep;
  readonly derived: DerivedBands;
  /** The standardised residuals, indexed by t − 1. NaN for the first p, and where the value or a lag is missing. */
  readonly residuals: Float32Array;
  readonly checks: ChecksSummary;
  /** There if the option `forecast` was given. */
  readonly forecast?: ForecastBands;
  /** There if the option `holdout` was given. */
  readonly holdout?: Holdout;
  readonly diagnostics: Diagnostics;
  /** What was done to the series, how an order was chosen, and why the amount of change may be misstated. */
  readonly notes: readonly string[];
  /** Every reason to doubt the result, from the series, the checks of fit and the chains. */
  readonly warnings: readonly string[];
}

const optionsSchema = fields({
  ...FIT_KEYS,
  dates: z.array(z.string("Give a date as text."), "Give a list of dates.").optional(),
  keepPaths: flag.optional(),
  ...RUN_KEYS,
});

function drawsByName({ names, chains }: Traces): Fit["draws"] {
  const of = (draws: Float64Array, j: number): Float64Array => draws.filter((_, i) => i % names.length === j);
  return Object.fromEntries(names.map((name, j) => [name, chains.map((draws) => of(draws, j))]));
}

/**
 * Fits a time-varying autoregression to one series, on threads, to the same numbers as the command `fit`.
 * NaN or null marks a gap. Rejects with an InputError if the options or the series cannot be used.
 *
 * @example
 * const { quantiles, warnings } = await fit(prices, { transform: "log-diff", volatility: true });
 * quantiles.phi1.q50; // the posterior median at every t
 */
export async function fit(values: ArrayLike<number | null>, options: FitOptions = {}): Promise<Fit> {
  requireList(values);
  const { keepPaths, ...checked } = checkOptions(optionsSchema, options);
  const caller = collectingCaller();
  const prepared = planFit(preparable(values, checked), checked, caller);
  return fitResult(prepared, await sampleFit(prepared, options, caller), keepPaths);
}

/** A fit as a program gets it. */
export function fitResult(prepared: PlannedFit, sampled: SampledFit, keepPaths = false): Fit {
  const { chains, posterior, answers, verdict, changeNotes, warnings } = sampled;
  return {
    settings: prepared.settings,
    auto: prepared.auto,
    length: posterior.length,
    offset: prepared.offset,
    dates: prepared.series.dates && listLabels(prepared.series.dates),
    quantiles: quantilesOf(posterior),
    verdict,
    draws: drawsByName(tracesOf(chains)),
    paths: keepPaths ? pathDrawsOf(chains) : undefined,
    spectrum: posterior.spectrum,
    timeStep: answers.timeStep,
    derived: derivedBands(answers.derived),
    residuals: answers.checks.residuals,
    checks: checksSummary(answers),
    forecast: answers.forecast && forecastBands(answers.forecast),
    holdout: holdoutOf(prepared, answers),
    diagnostics: posterior.diagnostics,
    notes: [...prepared.notes, ...changeNotes],
    warnings,
  };
}
