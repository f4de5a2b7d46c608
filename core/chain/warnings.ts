import { FAMILIES, REFERENCE_LIKELIHOOD } from "../likelihoods/index.ts";
import { parseLikelihood } from "../likelihoods/likelihood.ts";
import type { Diagnostics } from "../posterior/posterior.ts";
import { SAMPLERS } from "../samplers/index.ts";
import { asKey, listed, UNSUITED } from "../wording.ts";
import type { Convergence } from "./convergence.ts";
import { haveFailed } from "./failure.ts";
import type { CycleEffect } from "./frequency-cycle.ts";
import { isRequested } from "./resolve.ts";
import type { ChainSettings, SamplerSettings } from "./settings.ts";

/**
 * Each check looks at the worst of about 150 values, in each of a study's thousands of chains. So the thresholds
 * are loose enough that noise alone almost never crosses them. docs/diagnostics.md gives the reasons.
 */
export const THRESHOLDS = {
  rhatOfOneChain: 1.1,
  rhatOfSeveral: 1.05,
  essBulk: 100,
  essTail: 50,
  essStatic: 20,
  keptPaths: 100,
  /** A factor of two in the variance. */
  cycleSwing: Math.LN2,
  cycleRatio: 8,
} as const;

/** No check of fit advises a higher order, so the advice to lower one that is higher cannot lead back. */
export const HIGHEST_ADVISED_ORDER = 8;

/** What the warnings are judged on. */
export interface Evidence extends Omit<Diagnostics, "warnings">, Convergence {
  readonly settings: ChainSettings;
  readonly chains: number;
  /** The iterations since the latest warm-up, over all chains. */
  readonly sampled: number;
  /** Whether the chains stopped before their cap, because they would be too poor to use even there, or could not afford their warm-up. */
  readonly isHopeless: boolean;
  readonly cycle?: CycleEffect;
}

/** Each way in which the draws are too few, or disagree. */
export function mixingFaults(convergence: Convergence, chains: number): string[] {
  const { rhat, essBulkLow, essTailLow, essOthers, statics } = convergence;
  const faults: string[] = [];
  if (rhat > (chains > 1 ? THRESHOLDS.rhatOfSeveral : THRESHOLDS.rhatOfOneChain)) {
    faults.push(
      `${chains > 1 ? "the chains" : "the two halves of the chain"} disagree (R-hat ${rhat.toFixed(2)})`,
    );
  }
  const few = (what: string, ess: number): number =>
    faults.push(`${what} only ${Math.floor(ess)} effective draws`);
  if (essBulkLow < THRESHOLDS.essBulk) few("the coefficients have in places", essBulkLow);
  else if (essTailLow < THRESHOLDS.essTail)
    few("the edges of the coefficients' bands have in places", essTailLow);
  for (const [phrase, ess] of essOthers) if (ess < THRESHOLDS.essBulk) few(`${phrase} has in places`, ess);
  const slowest = statics.reduce((worst, next) => (next.essBulk < worst.essBulk ? next : worst));
  if (slowest.essBulk < THRESHOLDS.essStatic) few(`${slowest.name} has`, slowest.essBulk);
  return faults;
}

/** So many faults are named. */
const NAMED_FAULTS = 2;
/** More draws are no longer advised after so many times the usual length, or fewer if the chains are still far apart. */
const LONG_ENOUGH = { lengths: 20, whenFailed: 4 };

/** Whether more draws would not help. A sampler without targets has no tuning that could fail, and is only slow. */
function isBeyondMoreDraws({ settings, iterations, chains, rhat, isHopeless }: Evidence): boolean {
  const { defaults, defaultTargets } = SAMPLERS[settings.sampler.kind];
  const lengths = haveFailed({ rhat }) ? LONG_ENOUGH.whenFailed : LONG_ENOUGH.lengths;
  return isHopeless || (defaultTargets !== undefined && iterations / chains >= lengths * defaults.draws);
}

/**
 * The adaptive prior is the easier one, unless the variance moves. A burst can then be explained by jumps of the variance
 * or of the coefficients, and chains part between the two. Each is advised on its own side of that line, so neither leads back.
 */
function easierPrior({ prior, volatility }: ChainSettings): string | false {
  const isAdaptive = prior.kind === "adaptive";
  return isAdaptive === Boolean(volatility) && asKey("prior.kind", isAdaptive ? "paper" : "adaptive");
}

/** The settings that make a posterior easier, as far as they are not in use. No other warning advises against one of them. */
function easierSettings(settings: ChainSettings): string[] {
  const { domain } = FAMILIES[parseLikelihood(settings.likelihood).family];
  return [
    settings.order > HIGHEST_ADVISED_ORDER && asKey("order", HIGHEST_ADVISED_ORDER / 2),
    domain !== "time" && asKey("likelihood", REFERENCE_LIKELIHOOD),
    easierPrior(settings),
  ].filter((setting) => setting !== false);
}

function mixing(evidence: Evidence): string[] {
  const { settings, iterations, chains } = evidence;
  const faults = mixingFaults(evidence, chains);
  if (faults.length === 0) return samplerHealth(evidence);
  const easier = easierSettings(settings);
  if (isBeyondMoreDraws(evidence)) {
    const opening = easier.length > 0 ? `Use ${listed(easier)}` : UNSUITED;
    const stopped = evidence.isHopeless ? "sampling stopped early" : "sampling has not settled";
    return [
      `${opening}: ${stopped}, after ${iterations / chains} iterations, and ${faults[0]}. The bands should not be used.`,
    ];
  }
  const { defaults, mixingAdvice } = SAMPLERS[settings.sampler.kind];
  const draws = Math.max(4 * Math.ceil(iterations / chains), defaults.draws);
  const moreDraws = asKey("sampler.draws", draws);
  // Chains that have spent their budget are slow, so a longer run is the second choice.
  const isSlow = evidence.capped && iterations / chains < (settings.sampler.maxDraws ?? 0);
  const advice =
    isSlow && easier.length > 0 ? `Use ${listed(easier)}, or else ${moreDraws}.` : mixingAdvice(moreDraws);
  return [
    `${advice} The posterior is not well explored: ${faults.slice(0, NAMED_FAULTS).join("; ")}.`,
    ...samplerHealth(evidence),
  ];
}

function samplerHealth(evidence: Evidence): string[] {
  const { sampler } = evidence.settings;
  return SAMPLERS[sampler.kind].warnings?.(evidence, evidence.sampled, sampler) ?? [];
}

/** A sampler's default targets are set high, so missing one is no cause for doubt. Missing the user's is. */
export function missedTargets(
  sampler: SamplerSettings,
  { essBulkLow, essCovariance, capped }: Pick<Diagnostics, "essBulkLow" | "essCovariance" | "capped">,
): string[] {
  if (!capped) return [];
  const targets = [
    { setting: "targetEss", what: "the coefficients", reached: essBulkLow },
    { setting: "targetCovarianceEss", what: "Q", reached: essCovariance },
  ] as const;
  return targets.flatMap(({ setting, what, reached }) => {
    const target = sampler[setting] ?? 0;
    if (!(isRequested(sampler, setting) && reached < target)) return [];
    return (
      `Raise ${asKey("sampler.maxDraws")}: sampling stopped at its cap of ${sampler.maxDraws} iterations, with ${Math.floor(reached)} of the ` +
      `${target} effective draws that were asked for ${what}.`
    );
  });
}

function fewPaths({ keptPaths, keptDraws, settings: { sampler } }: Evidence): string[] {
  const asked = isRequested(sampler, "targetEss") ? (sampler.targetEss ?? 0) : 0;
  if (keptPaths >= Math.min(keptDraws, Math.max(asked, THRESHOLDS.keptPaths))) return [];
  const outcome =
    keptPaths < asked
      ? `the quantiles do not have the ${asked} effective draws that were asked for`
      : "the outer quantiles are rough";
  return [
    `Use a likelihood with longer blocks, such as time-1000, or a part of the series. ` +
      `Only ${keptPaths} draws of so long a path fit into memory, so ${outcome}.`,
  ];
}

/** Dynamic Whittle shows a state one frequency, so a free variance can stand in for a wrong spectral shape. */
function volatilityMisfit({ settings, cycle }: Evidence): string[] {
  if (!cycle || !(cycle.swing > THRESHOLDS.cycleSwing && cycle.ratio > THRESHOLDS.cycleRatio)) return [];
  return [
    `Use ${asKey("likelihood", REFERENCE_LIKELIHOOD)}, or a higher order: the log variance swings by ${cycle.swing.toFixed(1)} with dynamic Whittle's cycle of frequencies. ` +
      `That is no volatility: order ${settings.order} fits badly, and the variance makes up for it.`,
  ];
}

/** Why a result should not be trusted, and what to try. Settings are named by their keys: see `respell`. */
export function warningsFor(evidence: Evidence): string[] {
  return [
    ...volatilityMisfit(evidence),
    ...mixing(evidence),
    ...missedTargets(evidence.settings.sampler, evidence),
    ...fewPaths(evidence),
  ];
}
