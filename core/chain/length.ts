import { SAMPLERS } from "../samplers/index.ts";
import {
  capOf,
  earlyPlan,
  FIRST_CHECK,
  furthestGoal,
  isEarly,
  LEAST_JUDGED,
  leastLength,
  type Plan,
} from "./budget.ts";
import { convergenceOf, roughSizesOf, type Sizes } from "./convergence.ts";
import { type ChainDraws, drawsBehindQuantiles, sampledIterations } from "./draws.ts";
import { hasDefaultLength } from "./resolve.ts";
import { isHopeless, newBurnIn } from "./retuning.ts";
import { mixingFaults, THRESHOLDS } from "./warnings.ts";

/**
 * Effective sizes are noisy, and one sticky spell can halve them. So a chain grows by the square root of its shortfall
 * and a margin, within these bounds, and is then judged again.
 */
const MARGIN = 1.05;
const LEAST_GROWTH = 1.1;
const MOST_GROWTH = 2.5;
/** Chains that meet their targets, and would still be warned of, count as short by this factor. */
const DOUBTFUL_SHORTFALL = 2;
/** Pooled chains are extended while R-hat is at `limit` or above. R-hat is noisy too, so the extension aims lower. */
const RHAT = { limit: 1.02, aim: 1.015 };

/** Pooled chains with a target for Q must also have a low R-hat. That of a single chain is too noisy for a stopping rule. */
function mustAgree(chains: readonly ChainDraws[]): boolean {
  return chains.length > 1 && chains[0].settings.sampler.targetCovarianceEss !== undefined;
}

/** Quantiles from a few paths gain nothing once those are independent, so the target is then no more than their number. */
function usefulTarget(chains: readonly ChainDraws[], target = 0): number {
  const [{ histograms, pathStride, stride }] = chains;
  if (histograms || pathStride === stride) return target;
  return Math.min(target, Math.max(drawsBehindQuantiles(chains), THRESHOLDS.essBulk));
}

/** By what factor the draws fall short of their targets: at most 1 if these are met. */
export function shortfall(
  chains: readonly ChainDraws[],
  { essBulkMedian, essBulkLow, essCovariance, rhat = 1 }: Sizes & { readonly rhat?: number },
): number {
  const { sampler } = chains[0].settings;
  const { kind, targetEss, targetCovarianceEss = 0 } = sampler;
  const median = hasDefaultLength(sampler) ? SAMPLERS[kind].defaultTargets?.median : 0;
  // R-hat's excess over 1 falls as one over the draws.
  const disagreement = mustAgree(chains) && rhat >= RHAT.limit ? (rhat - 1) / (RHAT.aim - 1) : 0;
  return Math.max(
    usefulTarget(chains, median) / essBulkMedian,
    usefulTarget(chains, targetEss) / essBulkLow,
    targetCovarianceEss / essCovariance,
    disagreement,
  );
}

/** For chains of equal length that have reached their goal. It depends on the draws alone. */
export function nextPlan(chains: readonly ChainDraws[]): Plan {
  const [{ settings, iteration, tuning }] = chains;
  const { thin, targetCovarianceEss } = settings.sampler;
  if (isEarly(chains)) return earlyPlan(chains);
  const cap = capOf(chains);
  if (iteration >= cap) return { goal: iteration };
  const sampled = sampledIterations(chains[0]);
  const least = Math.min(cap, leastLength(chains));
  if (iteration < least && sampled < thin * LEAST_JUDGED) return { goal: least };

  // A single chain that is clearly short of its targets goes on, whatever the costlier figures say.
  const rough = mustAgree(chains) ? undefined : roughSizesOf(chains);
  const isShort = rough && shortfall(chains, rough) > LEAST_GROWTH;
  const reached = isShort ? { ...rough, rhat: 1 } : convergenceOf(chains);

  const again = newBurnIn(chains, reached);
  if (again !== undefined) {
    // A stuck chain's iterations are the costliest, so a new warm-up is judged as soon as it can be.
    const judged = Math.min(settings.sampler.draws - settings.sampler.burnIn, thin * LEAST_JUDGED);
    const leg = hasDefaultLength(settings.sampler) ? FIRST_CHECK.work : again + judged;
    return { goal: iteration + leg, burnIn: again };
  }
  if (isHopeless(chains, reached)) return { goal: iteration };
  if (iteration < least) return { goal: least };

  const isDoubtful =
    tuning &&
    targetCovarianceEss !== undefined &&
    !isShort &&
    mixingFaults(convergenceOf(chains), chains.length).length > 0;
  const factor = Math.max(shortfall(chains, reached), isDoubtful ? DOUBTFUL_SHORTFALL : 0);
  if (factor <= 1) return { goal: iteration };
  const growth = Math.min(Math.max(MARGIN * Math.sqrt(factor), LEAST_GROWTH), MOST_GROWTH);
  return {
    goal: Math.min(
      cap,
      furthestGoal(chains),
      iteration - sampled + 2 * thin * Math.ceil((growth * sampled) / (2 * thin)),
    ),
  };
}
