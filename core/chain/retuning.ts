// What becomes of chains that more draws would not mend: they warm up again, and if that fails too, they stop.
// docs/diagnostics.md says when.
import { sum } from "d3-array";
import { SAMPLERS } from "../samplers/index.ts";
import { capOf, LEAST_JUDGED } from "./budget.ts";
import { poolStatistics, type Sizes } from "./convergence.ts";
import { type ChainDraws, sampledIterations } from "./draws.ts";
import { THRESHOLDS } from "./warnings.ts";

const MAX_RETUNES = 2;
/** Effective draws for each draw of one chain. A healthy chain has over ten times as many. */
const STUCK_RATES = { coefficients: 0.04, covariance: 0.012 };
const STUCK_RHAT = 1.2;

/** Whether a size is both too small to use, even if it grew by this factor, and far too small for so many draws. */
function isStuck([{ monitored }]: readonly ChainDraws[], sizes: Sizes, growth = 1): boolean {
  const draws = monitored.length;
  return (
    draws >= LEAST_JUDGED &&
    (sizes.essBulkLow < Math.min(THRESHOLDS.essBulk / growth, STUCK_RATES.coefficients * draws) ||
      sizes.essCovariance < Math.min(THRESHOLDS.essStatic / growth, STUCK_RATES.covariance * draws))
  );
}

/** A chain that never moves counts as one effective draw, and one that only drifts as less than two. */
function isImmobile(chains: readonly ChainDraws[], sizes: Sizes): boolean {
  return isStuck(chains, sizes) && Math.min(sizes.essBulkLow, sizes.essCovariance) < 2 * chains.length;
}

function isBadlyTuned(chains: readonly ChainDraws[], reached: Sizes & { readonly rhat: number }): boolean {
  const [{ settings, monitored }] = chains;
  const complaints = SAMPLERS[settings.sampler.kind].warnings?.(
    poolStatistics(chains),
    sum(chains, sampledIterations),
  );
  const disagree = monitored.length >= LEAST_JUDGED && reached.rhat > STUCK_RHAT;
  return isStuck(chains, reached) || disagree || Boolean(complaints?.length);
}

/** The length of the new warm-up, if the chains need one and their cap leaves room to replace their draws. */
export function newBurnIn(
  chains: readonly ChainDraws[],
  reached: Sizes & { readonly rhat: number },
): number | undefined {
  const [{ settings, tuning, iteration }] = chains;
  if (!tuning || tuning.retunes >= MAX_RETUNES || !isBadlyTuned(chains, reached)) return undefined;
  if (tuning.retunes > 0 && isImmobile(chains, reached)) return undefined;
  const { kind, draws, burnIn } = settings.sampler;
  const length = 2 * (tuning.retunes + 1) * Math.max(burnIn, SAMPLERS[kind].defaults.burnIn);
  return iteration + length + Math.max(draws - burnIn, sampledIterations(chains[0])) <= capOf(chains)
    ? length
    : undefined;
}

/** Whether stuck chains, at their present rate, would still be too poor to use at their cap, or a new warm-up left them immobile. */
export function isHopeless(chains: readonly ChainDraws[], sizes: Sizes): boolean {
  const [{ settings, tuning, iteration }] = chains;
  // A chain of fixed length has no cap to fall short of.
  if (settings.sampler.maxDraws === undefined || !tuning) return false;
  const growth = (capOf(chains) - tuning.end) / (iteration - tuning.end);
  return isStuck(chains, sizes, growth) || (tuning.retunes > 0 && isImmobile(chains, sizes));
}
