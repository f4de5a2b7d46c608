// A chain of default length also has a budget of work, since an iteration on a hard posterior can cost a thousand easy
// ones. docs/diagnostics.md gives the rules.
import { sum } from "d3-array";
import { SAMPLERS } from "../samplers/index.ts";
import { type ChainDraws, sampledIterations } from "./draws.ts";
import { hasDefaultLength } from "./resolve.ts";
import type { SamplerSettings } from "./settings.ts";

/** The operations of the four chains of a default fit of 1,500 points. */
const DEFAULT_FIT = 3.6e8;
/** In units of that, for each chain or, if that is more, for all: the work from which they may stop short of their usual length, and must stop. */
const BUDGET = { costly: { each: 3, all: 12 }, most: { each: 32, all: 48 } };
type Limit = typeof BUDGET.most;
/** A longer series has a budget in proportion. */
const LONG_SERIES = 5000;
/** Of chains that may prove costly, the work is first checked within so many iterations of a warm-up, and the draws after so many. */
export const FIRST_CHECK = { work: 30, draws: 60 };
/** An iteration whose legs are all taken again can cost about so many hard ones. The first check leaves room for that. */
const WORST_ITERATION = 16;
/** Chains that seem unable to afford their warm-up may soon cost many times as much again. So they grow by no more between checks. */
const WARY_GROWTH = 1.25;
/** The draws of chains that cannot afford their warm-up: enough for a summary, and too few to pass for a result. */
const FEWEST_DRAWS = 10;
/** In a chain with fewer draws, noise can pass for being stuck. Chains of default length end there if they meet their targets. */
export const LEAST_JUDGED = 500;
/** Going on by less than this share of the draws so far is not worth another check. */
const LEAST_EXTENSION = 0.1;

/** What chains that have reached their goal do next. */
export interface Plan {
  /** The iteration at which they are next checked: the present one if they are done. */
  readonly goal: number;
  /** If given, they first discard their draws, and warm up again for so many iterations. */
  readonly burnIn?: number;
  /** If given, their warm-up ends here, unfinished. */
  readonly isCut?: true;
}

const allowance = ({ each, all }: Limit, length: number, chains: number): number =>
  Math.max(all, each * chains) * DEFAULT_FIT * Math.max(1, length / LONG_SERIES);

/** The draws after a warm-up that chains take in any case, if they are not costly. */
export function usualDraws(sampler: SamplerSettings): number {
  return hasDefaultLength(sampler) ? LEAST_JUDGED : sampler.draws - sampler.burnIn;
}

/** The iteration of the first check, given the work that an iteration of one chain may take. */
export function firstGoal(
  sampler: SamplerSettings,
  length: number,
  chains: number,
  iterationWork: number,
): number {
  const affordable = allowance(BUDGET.most, length, chains) / (chains * iterationWork);
  if (!hasDefaultLength(sampler) || affordable >= sampler.draws) return sampler.burnIn + usualDraws(sampler);
  // A burn-in that the user has set is run to its end.
  if (sampler.burnIn !== SAMPLERS[sampler.kind].defaults.burnIn) return sampler.burnIn + FIRST_CHECK.draws;
  return Math.min(FIRST_CHECK.work, Math.ceil(affordable / WORST_ITERATION));
}

/** The iteration at which the chains reach a limit, at their pace since the latest warm-up began. */
function iterationAt(limit: Limit, chains: readonly ChainDraws[]): number {
  const [{ settings, length, iteration, tuning }] = chains;
  if (!hasDefaultLength(settings.sampler)) return Infinity;
  const { iteration: begun = 0 } = tuning?.start ?? {};
  const before = sum(chains, (chain) => chain.tuning?.start?.work);
  const left = allowance(limit, length, chains.length) - before;
  return begun + Math.floor(((iteration - begun) * left) / (sum(chains, ({ work }) => work) - before));
}

/** Whether the chains have too few draws to be judged by. If they are done, the budget has cut them short. */
export function isEarly([chain]: readonly ChainDraws[]): boolean {
  return hasDefaultLength(chain.settings.sampler) && sampledIterations(chain) < FIRST_CHECK.draws;
}

/** The furthest that chains may go before their next check. Their pace may change, so that leaves half of the budget's rest. */
export function furthestGoal(chains: readonly ChainDraws[]): number {
  return Math.ceil((chains[0].iteration + iterationAt(BUDGET.most, chains)) / 2);
}

/** For chains that `isEarly`. */
export function earlyPlan(chains: readonly ChainDraws[]): Plan {
  const [{ iteration, tuning }] = chains;
  if (tuning?.isCut) return { goal: iteration };
  const warmedUp = iteration - sampledIterations(chains[0]);
  const spent = iterationAt(BUDGET.most, chains);
  const isAffordable = spent >= warmedUp + FIRST_CHECK.draws;
  if (!isAffordable && spent < 2 * iteration) {
    if (iteration < warmedUp) return { goal: iteration + FEWEST_DRAWS, isCut: true };
    return { goal: Math.max(iteration, warmedUp + FEWEST_DRAWS) };
  }
  const nearest = isAffordable ? Infinity : Math.ceil(WARY_GROWTH * iteration);
  return { goal: Math.min(warmedUp + FIRST_CHECK.draws, furthestGoal(chains), nearest) };
}

/** `iterationAt`, or the present iteration if that one is too near to be worth going on to. */
function reachOf(limit: Limit, chains: readonly ChainDraws[]): number {
  const [chain] = chains;
  const reach = iterationAt(limit, chains);
  return reach > chain.iteration + LEAST_EXTENSION * sampledIterations(chain) ? reach : chain.iteration;
}

/** The iteration before which the chains go on, whatever their draws are like: the usual length, unless that is costly. */
export function leastLength(chains: readonly ChainDraws[]): number {
  const [{ settings, iteration }] = chains;
  const draws = usualDraws(settings.sampler);
  return Math.min(iteration - sampledIterations(chains[0]) + draws, reachOf(BUDGET.costly, chains));
}

/** The iteration beyond which the chains are not extended: `maxDraws`, or an earlier one at which the budget is spent. */
export function capOf(chains: readonly ChainDraws[]): number {
  const [{ settings, iteration }] = chains;
  return Math.min(settings.sampler.maxDraws ?? iteration, reachOf(BUDGET.most, chains));
}
