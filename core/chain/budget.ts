// A chain of default length also has a budget of work, since an iteration on a hard posterior can cost a thousand easy
// ones. docs/diagnostics.md gives the rules.
import { sum } from "d3-array";
import { type ChainDraws, sampledIterations } from "./draws.ts";
import { hasDefaultLength } from "./resolve.ts";
import type { SamplerSettings } from "./settings.ts";

/** The operations of the four chains of a default fit of 1,500 points. */
const DEFAULT_FIT = 5.5e8;
/** In such fits: the work from which chains may stop short of their usual length, and that at which they must stop. */
const BUDGET = { costly: 8, most: 40 };
/** A longer series has a budget in proportion. */
const LONG_SERIES = 5000;
/** Chains that may prove costly are first checked after so many draws. */
const FIRST_CHECK = 60;
/**
 * In a chain with fewer draws, noise can pass for being stuck. A single chain may end there if it meets its targets.
 * Pooled ones seldom agree so soon, and run their usual length.
 */
export const LEAST_JUDGED = 500;
/** Going on by less than this share of the draws so far is not worth another check. */
const LEAST_EXTENSION = 0.1;

const allowance = (fits: number, length: number): number =>
  fits * DEFAULT_FIT * Math.max(1, length / LONG_SERIES);

/** The draws after burn-in that so many pooled chains take in any case, if they are not costly. */
function usualDraws(sampler: SamplerSettings, chains: number): number {
  return chains === 1 && hasDefaultLength(sampler) ? LEAST_JUDGED : sampler.draws - sampler.burnIn;
}

/** The iteration of the first check, given the work that an iteration of one chain may take. */
export function firstGoal(
  sampler: SamplerSettings,
  length: number,
  chains: number,
  iterationWork: number,
): number {
  const mayBeCostly =
    hasDefaultLength(sampler) && chains * iterationWork * sampler.draws > allowance(BUDGET.most, length);
  return sampler.burnIn + (mayBeCostly ? FIRST_CHECK : usualDraws(sampler, chains));
}

/** The iteration at which the chains, at their cost so far, have done the work of so many default fits. */
function iterationAt(fits: number, chains: readonly ChainDraws[]): number {
  const [{ settings, length, iteration }] = chains;
  if (!hasDefaultLength(settings.sampler)) return Infinity;
  return Math.floor((iteration * allowance(fits, length)) / sum(chains, ({ work }) => work));
}

/** The iteration before which the chains go on, whatever their draws are like: the usual length, unless that is costly. */
export function leastLength(chains: readonly ChainDraws[]): number {
  const [{ settings, iteration }] = chains;
  const usual = iteration - sampledIterations(chains[0]) + usualDraws(settings.sampler, chains.length);
  const costly = iterationAt(BUDGET.costly, chains);
  return costly >= usual ? usual : costly > iteration + leastExtension(chains) ? costly : iteration;
}

const leastExtension = ([chain]: readonly ChainDraws[]): number => LEAST_EXTENSION * sampledIterations(chain);

/** The iteration beyond which the chains are not extended: `maxDraws`, or an earlier one at which the budget is spent. */
export function capOf(chains: readonly ChainDraws[]): number {
  const [{ settings, iteration }] = chains;
  const { maxDraws = iteration } = settings.sampler;
  const spent = iterationAt(BUDGET.most, chains);
  return Math.min(maxDraws, spent > iteration + leastExtension(chains) ? spent : iteration);
}
