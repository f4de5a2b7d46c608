import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { DEFAULT_SAMPLER, SAMPLER_KINDS, SAMPLERS } from "../samplers/index.ts";
import { alternatives, asKey, type Spell } from "../wording.ts";
import { type SamplerSettings, TARGETS } from "./settings.ts";

/** A chain with a target is extended to at most this many times its length, unless `maxDraws` says otherwise. */
const CAP_FACTOR = 10;
/** Each half of a chain needs a few draws before it has a variance and an autocorrelation. */
const MIN_KEPT = 8;

type Given = Partial<SamplerSettings>;

/**
 * Fills in a sampler's settings, and refuses those that contradict each other. The range of each is the business
 * of the schema in `study/spec.ts`. Resolved settings resolve to themselves.
 *
 * - Without `draws`, a chain has its sampler's usual number after the burn-in, and takes on its default targets.
 * - With `draws` alone, burn-in is the sampler's usual one, or half of a chain too short for that.
 */
export function resolveSampler(given: Given = {}, spell: Spell = asKey): SamplerSettings {
  const kind = given.kind ?? DEFAULT_SAMPLER;
  const { defaults } = SAMPLERS[kind];
  if (given.particles !== undefined && defaults.particles === undefined) {
    const others = SAMPLER_KINDS.filter((other) => SAMPLERS[other].defaults.particles !== undefined);
    throw new InputError(
      `The sampler ${kind} has no particles. Leave out ${spell("sampler.particles")}, ` +
        `or use ${alternatives(others.map((other) => spell("sampler.kind", other)))}.`,
    );
  }

  const { thin = defaults.thin, particles = defaults.particles } = given;
  const burnIn = given.burnIn ?? Math.min(defaults.burnIn, Math.floor((given.draws ?? Infinity) / 2));
  const draws = given.draws ?? burnIn + defaults.draws - defaults.burnIn;
  if (burnIn >= draws) {
    throw new InputError(
      `${spell("sampler.burnIn")} is ${burnIn}, and must be below ${spell("sampler.draws")}, which is ${draws} and counts the burn-in too.`,
    );
  }
  if (draws - burnIn < MIN_KEPT * thin) {
    throw new InputError(
      `${draws} draws with a burn-in of ${burnIn}, thinned by ${thin}, keep fewer than ${MIN_KEPT}. ` +
        `Raise ${spell("sampler.draws")} to at least ${burnIn + MIN_KEPT * thin}, or lower ${spell("sampler.thin")}.`,
    );
  }
  const settings = { kind, draws, burnIn, thin, ...(particles !== undefined && { particles }) };
  return { ...settings, ...resolveTargets(given, settings, spell) };
}

/** The effective sizes that a chain is extended for, and the cap on its length. */
function resolveTargets(given: Given, { kind, draws, thin }: SamplerSettings, spell: Spell): Given {
  const defaults = given.draws === undefined ? SAMPLERS[kind].defaultTargets : undefined;
  const { targetEss = defaults?.coefficients, targetCovarianceEss = defaults?.covariance } = given;
  if (targetEss === undefined && targetCovarianceEss === undefined) {
    if (given.maxDraws === undefined) return {};
    throw new InputError(
      `${spell("sampler.maxDraws")} caps a chain that has a target. Add ${spell("sampler.targetEss")}, or leave it out.`,
    );
  }
  // The user's target may lie far above what the usual length gives.
  const usualCap = CAP_FACTOR * Math.max(draws, (given.targetEss ?? 0) * thin);
  const maxDraws = given.maxDraws ?? Math.max(draws, Math.min(usualCap, LIMITS.iterations));
  if (maxDraws < draws) {
    throw new InputError(
      `${spell("sampler.maxDraws")} is ${maxDraws}, and must be at least ${spell("sampler.draws")}, which is ${draws}.`,
    );
  }
  return {
    ...(targetEss !== undefined && { targetEss }),
    ...(targetCovarianceEss !== undefined && { targetCovarianceEss }),
    maxDraws,
    requestedTargets: given.requestedTargets ?? TARGETS.filter((target) => given[target] !== undefined),
  };
}

/** A study's job runs without `requestedTargets`, but a value other than the default can only be the user's. */
export function isRequested(sampler: SamplerSettings, target: (typeof TARGETS)[number]): boolean {
  const defaults = SAMPLERS[sampler.kind].defaultTargets;
  const usual = target === "targetEss" ? defaults?.coefficients : defaults?.covariance;
  return Boolean(sampler.requestedTargets?.includes(target)) || sampler[target] !== usual;
}

/** Whether the user left the length to the sampler. */
export function hasDefaultLength(sampler: SamplerSettings): boolean {
  const { defaults } = SAMPLERS[sampler.kind];
  return (
    !TARGETS.some((target) => isRequested(sampler, target)) &&
    sampler.draws - sampler.burnIn === defaults.draws - defaults.burnIn &&
    sampler.thin === defaults.thin &&
    sampler.maxDraws === CAP_FACTOR * sampler.draws
  );
}
