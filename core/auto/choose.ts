// Chooses whatever a user left unset: the model that is most probable, given the series.
import { min } from "d3-array";
import { checkChain } from "../chain/check.ts";
import { resolveSampler } from "../chain/resolve.ts";
import type { FitSettings, SamplerKind } from "../chain/settings.ts";
import { InputError } from "../errors.ts";
import { blockedTime, blocksToTry } from "../likelihoods/families/blocked-time.ts";
import { REFERENCE_LIKELIHOOD } from "../likelihoods/index.ts";
import { seasonsOf } from "../model/seasons.ts";
import type { MeanKind } from "../model/terms/term.ts";
import type { TimeStep } from "../series/time-step.ts";
import type { Transform } from "../series/transform.ts";
import type { Spell } from "../wording.ts";
import { type Candidate, startsFor, termsOf, transformOf, usedSeasons } from "./candidate.ts";
import { Contest, type Entry } from "./contest.ts";
import { adriftNote, explain } from "./explain.ts";
import { proposePeriods } from "./periods.ts";
import { type Admit, search } from "./search.ts";

/** A longer series gets a state for each block, and not for each t. */
const MOST_STATES = 3000;
const FEWEST_BLOCKS = 50;
/** In blocks, the cost of lags does not grow with the series, and that of a moving average does. So a longer one gets lags. */
const LONGEST_FOR_MOVING_AVERAGE = 20_000;
const HIGHEST_MA_ORDER = 3;
/** With more lags of both kinds together, roots that nearly cancel make a posterior that chains explore badly. */
const MOST_MIXED_LAGS = 3;
const FEWEST_TERMS = 6;
/** Where this share of the values repeat the one before, a moving variance would fall to zero in their runs. */
const MOST_REPEATS = 0.2;
/** How often a series must be pulled back to a moving mean, if its variance is constant and if that moves too. */
const FEWEST_PULLS = { constant: 20, moving: 40 };
/** The other account of a level that moves. */
const WANDERING = { isDifferenced: true, isMoving: false, shifts: 0 };

export interface GivenSettings extends Omit<FitSettings, "chains" | "seed"> {
  readonly transform?: Transform;
}

/** A whole model, with what the user set among it. */
export interface ChosenSettings {
  readonly transform: Transform;
  readonly order: number;
  readonly maOrder: number;
  readonly season: readonly string[];
  readonly volatility: boolean;
  readonly mean: MeanKind;
}

export interface Choice {
  readonly settings: ChosenSettings;
  /** What was chosen, and how surely. */
  readonly notes: readonly string[];
}

export interface ChoiceContext {
  readonly timeStep: TimeStep;
  /** The chosen model must suit each of these. */
  readonly likelihoods: readonly string[];
  readonly spell: Spell;
}

/** Blocks hold whole cycles of the shortest season. Over shorter ones, the states would race to follow its pattern. */
export function chooseLikelihood(length: number, sampler?: SamplerKind, season?: readonly string[]): string {
  const isTaken = !sampler || blockedTime.samplers?.includes(sampler);
  if (!isTaken || length <= MOST_STATES) return REFERENCE_LIKELIHOOD;
  const period = min(seasonsOf(season), (each) => each.period) ?? 1;
  return blocksToTry(length, period * FEWEST_BLOCKS <= length ? period : 1);
}

function fixedBy({ transform, order, maOrder, season, volatility, mean }: GivenSettings): Partial<Candidate> {
  return {
    ...(transform && { isLog: transform.startsWith("log"), isDifferenced: transform.endsWith("diff") }),
    ...(typeof order === "number" && { order }),
    ...(maOrder !== undefined && { maOrder }),
    ...(season !== undefined && { seasons: seasonsOf(season) }),
    ...(volatility !== undefined && { volatility }),
    ...(mean && { isMoving: mean === "moving" }),
    ...(mean === "constant" && { shifts: 0 }),
  };
}

/** What the series itself rules out. */
function barredBy(values: Float64Array): Partial<Candidate> {
  let [repeats, isPositive] = [0, true];
  for (let t = 0; t < values.length; t++) {
    if (values[t] === values[t - 1]) repeats++;
    if (values[t] <= 0) isPositive = false;
  }
  return {
    ...(!isPositive && { isLog: false }),
    ...(repeats > MOST_REPEATS * values.length && { volatility: false }),
    ...(values.length > LONGEST_FOR_MOVING_AVERAGE && { maOrder: 0 }),
  };
}

/**
 * A mean shows only as the level that a series is pulled back to. With few pulls, a root near 1 or a burst of variance
 * explains the same swings, and chains part between those modes. Laplace's method sees one mode, and cannot tell.
 */
function isAdrift({ candidate: { isMoving, volatility }, pulls }: Entry): boolean {
  return isMoving && pulls < FEWEST_PULLS[volatility ? "moving" : "constant"];
}

/** The reason why a chain could not be run, if there is one. */
function refusalOf(
  candidate: Candidate,
  length: number,
  given: GivenSettings,
  context: ChoiceContext,
): InputError | undefined {
  const { likelihoods, spell } = context;
  const settings = {
    ...termsOf(candidate),
    prior: given.prior ?? {},
    sampler: resolveSampler(given.sampler, spell),
  };
  const lost = candidate.seasons.reduce(
    (total, { period, differences }) => total + period * differences,
    Number(candidate.isDifferenced),
  );
  try {
    for (const likelihood of likelihoods) checkChain({ ...settings, likelihood }, length - lost, spell);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** `values` are the user's own, with NaN for gaps inside them. It draws no random number. */
export function chooseModel(values: Float64Array, given: GivenSettings, context: ChoiceContext): Choice {
  const fixed = { ...barredBy(values), ...fixedBy(given) };
  const proposed = fixed.seasons ? undefined : proposePeriods(values, context.timeStep);
  const periods = proposed?.periods ?? [];
  const contest = new Contest(values, {
    order: fixed.order,
    seasons:
      fixed.seasons?.map(({ period, order, differences }) => ({ period, cycles: order + differences })) ??
      periods.map((period) => ({ period, cycles: 1 })),
  });
  if (contest.times.length < FEWEST_TERMS) {
    throw new InputError(
      `The series has too few values in a row to compare models on. Leave out ${context.spell("auto")}, or give a longer series.`,
    );
  }
  // A difference of a level that does not wander would only distort the spectrum.
  const { isSteady } = contest.level;
  const refusals = new Map<string, InputError | undefined>();
  const admit: Admit = (moved) => {
    const candidate = { ...moved, ...(isSteady && { isDifferenced: false }), ...fixed };
    const { order, maOrder } = candidate;
    if (order < 0 || order > contest.highestOrder) return undefined;
    if (maOrder < 0 || maOrder > (fixed.maOrder ?? HIGHEST_MA_ORDER)) return undefined;
    if (fixed.maOrder === undefined && maOrder > 0 && order + maOrder > MOST_MIXED_LAGS) return undefined;
    // Two seasons share frequencies. There a seasonal lag of one glides to a root of 1, where chains stick, so both are differenced.
    const seasons = usedSeasons(candidate);
    if (proposed && seasons.length > 1 && seasons.some((season) => season.order > 0)) return undefined;
    // A check takes half as long as a short series' evidence, and many candidates have the same terms.
    const key = JSON.stringify({ ...candidate, isLog: false, shifts: 0 });
    if (!refusals.has(key)) refusals.set(key, refusalOf(candidate, values.length, given, context));
    return refusals.get(key) ? undefined : candidate;
  };
  const starts = startsFor(periods);
  const first = search(contest, starts, admit);
  const standIn =
    !fixed.isMoving && first.length > 0 && isAdrift(first[0])
      ? search(contest, starts, (moved) => admit({ ...moved, ...WANDERING }))
      : [];
  const entries = standIn.length > 0 ? standIn : first;
  const [best] = entries;
  if (!best)
    throw (
      [...refusals.values()].find(Boolean) ??
      new InputError(`No model suits the series. Leave out ${context.spell("auto")}.`)
    );
  const { order, maOrder = 0, season = [], volatility, mean = "constant" } = termsOf(best.candidate);
  return {
    settings: { transform: transformOf(best.candidate), order, maOrder, season, volatility, mean },
    notes: [
      ...(entries === standIn ? [adriftNote(best.candidate)] : []),
      ...explain(best, entries, proposed),
    ],
  };
}
