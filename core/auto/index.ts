// `auto`: a series prepared for the model that was chosen for it, and how to ask for that model again.
import type { FitSettings } from "../chain/settings.ts";
import { REFERENCE_LIKELIHOOD } from "../likelihoods/index.ts";
import { type PreparedSeries, type PrepareOptions, prepareSeries } from "../series/prepare.ts";
import { counted, listed, type Spelling, speller } from "../wording.ts";
import {
  type ChoiceContext,
  type ChosenSettings,
  chooseLikelihood,
  chooseModel,
  type GivenSettings,
} from "./choose.ts";

export const AUTO_PRIOR = "adaptive";

/** What gives the same fit without `auto`, beside the settings that it does not choose. */
export interface AutoChoice {
  /** As words of a command. */
  readonly flags: readonly string[];
  /** As options of a program. In a study, which lists its own likelihoods, there is no `likelihood`. */
  readonly settings: ChosenSettings & Pick<FitSettings, "prior" | "likelihood">;
}

/** A series that can be prepared again for another model. */
export interface Preparable extends PreparedSeries {
  readonly prepareFor: (settings: ChosenSettings) => PreparedSeries;
}

export function preparable(values: ArrayLike<number | null>, options: PrepareOptions): Preparable {
  return {
    ...prepareSeries(values, options),
    prepareFor: (settings) => prepareSeries(values, { ...options, ...settings }),
  };
}

/** Without those that are at their defaults. */
function spelled(settings: AutoChoice["settings"], spelling: Spelling): string[] {
  const {
    prior,
    transform,
    order,
    maOrder,
    season,
    volatility,
    mean,
    likelihood = REFERENCE_LIKELIHOOD,
  } = settings;
  const spell = speller(spelling);
  const seasons =
    spelling === "flag" || season.length < 2
      ? season.map((each) => spell("season", each))
      : [`\`season: ${JSON.stringify(season)}\``];
  return [
    prior?.kind && spell("prior.kind", prior.kind),
    transform !== "none" && spell("transform", transform),
    spell("order", order),
    maOrder > 0 && spell("maOrder", maOrder),
    ...seasons,
    volatility && spell("volatility", true),
    mean === "moving" && spell("mean", mean),
    likelihood !== REFERENCE_LIKELIHOOD && spell("likelihood", likelihood),
  ].filter((text) => typeof text === "string");
}

/** Chooses what `given` leaves unset. The series comes back prepared for the choice, with notes that explain it. */
export function prepareAuto(
  first: Preparable,
  given: GivenSettings,
  context: Omit<ChoiceContext, "spell" | "likelihoods"> & {
    readonly spelling: Spelling;
    /** Those of a study. */
    readonly likelihoods?: readonly string[];
  },
): { prepared: PreparedSeries; auto: AutoChoice } {
  const { spelling, timeStep } = context;
  const { levels } = first;
  const spell = speller(spelling);
  const prior = { ...given.prior, kind: given.prior?.kind ?? AUTO_PRIOR };
  const likelihoodFor = (season?: readonly string[]): string =>
    given.likelihood ?? chooseLikelihood(levels.length, given.sampler?.kind, season);
  const { likelihoods = [likelihoodFor()] } = context;
  const choice = chooseModel(levels, { ...given, prior }, { timeStep, likelihoods, spell });
  const likelihood = likelihoodFor(choice.settings.season);
  const settings = { ...choice.settings, prior, ...(!context.likelihoods && { likelihood }) };
  const prepared = first.prepareFor(choice.settings);
  const words = spelled(settings, spelling);
  const hasBlocks = !context.likelihoods && !given.likelihood && likelihood !== REFERENCE_LIKELIHOOD;
  const notes = [
    ...choice.notes,
    ...(hasBlocks
      ? [
          `Chose the blocks of ${likelihood}, since a state at each of ${counted(levels.length, "point")} would be slow.`,
        ]
      : []),
    `For the same fit, replace ${spell("auto")} with ${spelling === "flag" ? words.join(" ") : `${listed(words)}.`}`,
  ];
  return {
    prepared: { ...prepared, notes: [...prepared.notes, ...notes] },
    auto: { flags: spelled(settings, "flag").flatMap((flag) => flag.split(" ")), settings },
  };
}
