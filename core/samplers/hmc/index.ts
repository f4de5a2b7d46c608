import { asKey, listed, UNSUITED } from "../../wording.ts";
import type { SamplerDefinition } from "../sampler.ts";
import { HmcSampler } from "./sampler.ts";

/** docs/diagnostics.md lists these thresholds. */
const MAX_DIVERGENT_SHARE = 0.02;
const MAX_DIVERGENCES = 10;
const MIN_ACCEPTANCE = 0.2;

const DEFAULTS = { draws: 1000, burnIn: 150, thin: 1 };
/** The burn-in that is advised, in usual ones. If that fails too, a longer one is no use. */
const LONGER = 4;

const warnings: SamplerDefinition["warnings"] = (
  { divergences = 0, acceptance = 1 },
  iterations,
  { burnIn, draws } = DEFAULTS,
) => {
  const faults = [
    divergences > Math.max(MAX_DIVERGENCES, MAX_DIVERGENT_SHARE * iterations) &&
      `${divergences} trajectories diverged in ${iterations} iterations`,
    acceptance < MIN_ACCEPTANCE && `the sampler accepted only ${Math.round(100 * acceptance)}% of its moves`,
  ].filter((fault) => fault !== false);
  if (faults.length === 0) return [];
  const longer = LONGER * DEFAULTS.burnIn;
  // A length that the user has set counts the burn-in too.
  const room = draws - burnIn === DEFAULTS.draws - DEFAULTS.burnIn || draws >= 2 * longer;
  const fix = `Try ${asKey("sampler.burnIn", longer)}${room ? "" : ` with ${asKey("sampler.draws", 2 * longer)}`}`;
  return [`${burnIn < longer ? fix : UNSUITED}: ${listed(faults)}, so part of the posterior may be missed.`];
};

/** The same posterior as the paper's sampler, by Hamiltonian Monte Carlo in whitened coordinates. */
export const hmc: SamplerDefinition = {
  version: 5,
  defaults: DEFAULTS,
  defaultTargets: { coefficients: 300, median: 700, covariance: 100 },
  // Burn-in tunes the step size, and with it the number of gradients in an iteration.
  constantIterationCost: false,
  mixingAdvice: (moreDraws) => `Try ${moreDraws}.`,
  warnings,
  create: (model, { burnIn }, seed) => new HmcSampler(model, burnIn, seed),
};
