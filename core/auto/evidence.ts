// The evidence p(x | model) under the adaptive prior, by Laplace's method. A constant fit comes first. Each coordinate
// is then offered a glide, and the mode is found anew over a few blocks if any takes it.
import { maxIndex, range, sum } from "d3-array";
import { elementary, exp, log } from "../math/elementary.ts";
import { type Model, modelOf } from "../model/model.ts";
import { type AdaptivePrior, initialVarianceAt } from "../model/priors/definition.ts";
import type { TermSettings } from "../model/terms/term.ts";
import { BandedMatrix } from "./banded.ts";
import { BlockLikelihood, type Scored } from "./likelihood.ts";

const MOST_BLOCKS = 32;
const LEAST_BLOCK = 8;
const MOST_STEPS = 40;
const MOST_HALVINGS = 8;
const MOST_ROUNDS = 4;
/** Scoring stops when the log posterior gains less than this. */
const TOLERANCE = 0.02;
/** The glides that are tried, as multiples of their prior's scale. The first stands for all that are too small to see. */
const GLIDES = [0, 1, 2, 4, 8, 16, 32, 64];
/** The half-Cauchy's mass about each. */
const GLIDE_MASSES = GLIDES.map((_, i) => {
  const below = (j: number): number =>
    j < GLIDES.length ? (2 / Math.PI) * elementary.atan(GLIDES[j] / Math.SQRT2) : 1;
  return below(i + 1) - below(i);
});
/** The variance of a step between the blocks of a coordinate that does not glide. */
const STILL = 1e-10;
/** Wide, so that the choice does not depend on how much of the series' variance a model explains. */
const LOG_VARIANCE_SPREAD = 100;
/** About this many dates of a clear shift fit as well as the best one. */
const LIKELY_DATES = 3;

interface Coordinate {
  readonly name: string;
  /** That of θ₀. */
  readonly variance: number;
  /** Whether that variance grows to reach a root near the unit circle, as in ../model/smooth-signals.ts. */
  readonly widens?: boolean;
  readonly mayGlide?: boolean;
  /** Whether it stays at the series' centre. That was taken from the data, so it still has a price. */
  readonly isHeld?: boolean;
}

/**
 * Where a constant mean lies: at zero, at the sample mean as in a fit, or wherever it fits best. The last stops a moving
 * mean from winning by the sample mean's small error alone. A level that wanders must not have it: beside a root near 1,
 * it would act as a drift that the fit lacks.
 */
export type Centre = "zero" | "held" | "free";

export interface Evidence {
  /** Of the standardised values, up to a constant that depends only on their number. */
  readonly logEvidence: number;
  /** The constant fit's coordinates by name, at which a like model may start. */
  readonly constant: ReadonlyMap<string, number>;
  /** 1 − Σφ at the mode, averaged over time. */
  readonly pull: number;
}

/** A path on its way to the posterior's mode. */
class Mode {
  readonly likelihood: BlockLikelihood;
  /** For each coordinate, the variance of a step from one block to the next. */
  readonly steps: number[];
  path: Float64Array;
  private readonly coordinates: readonly Coordinate[];

  constructor(likelihood: BlockLikelihood, coordinates: readonly Coordinate[], state: ArrayLike<number>) {
    const { blocks, width } = likelihood;
    this.likelihood = likelihood;
    this.coordinates = coordinates;
    this.steps = coordinates.map(() => STILL);
    this.path = new Float64Array(blocks * width);
    for (let b = 0; b < blocks; b++) this.path.set(state, b * width);
  }

  /** Climbs by damped Fisher scoring, and returns Laplace's approximation there. */
  climb(): number {
    const { likelihood } = this;
    const precision = new BandedMatrix(this.path.length, likelihood.width);
    let height = this.logPosterior(this.path);
    for (let step = 0, gain = Infinity; ; step++) {
      likelihood.differentiate(this.path);
      const move = this.scoringStep(precision);
      if (step === MOST_STEPS || gain < TOLERANCE) break;
      gain = Number.NaN;
      for (let halvings = 0, length = 1; halvings < MOST_HALVINGS && !(gain > 0); halvings++, length /= 2) {
        const next = this.path.slice();
        for (let i = 0; i < next.length; i++) next[i] += length * move[i];
        gain = this.logPosterior(next) - height;
        if (gain > 0) this.path = next;
      }
      if (!(gain > 0)) break;
      height += gain;
    }
    let logEvidence = height - 0.5 * (likelihood.blocks - 1) * sum(this.steps, (step) => log(step));
    for (const pivot of precision.pivots()) logEvidence -= log(pivot);
    return logEvidence;
  }

  /**
   * The log evidence of a glide with this variance of a step, up to a constant, with the other coordinates held and the
   * likelihood taken for quadratic. A Kalman filter in information form.
   */
  glideEvidence(k: number, step: number): number {
    const { blocks, width, gradient, information } = this.likelihood;
    let [mean, variance, total, spread] = [0, this.initialVariance(this.path, k), 0, 1];
    for (let at = k; at < blocks * width; at += width) {
      const curvature = information[at * width + k];
      const offset = mean - this.path[at];
      const slope = gradient[at] - curvature * offset;
      const shrinkage = 1 + curvature * variance;
      total +=
        offset * (gradient[at] - 0.5 * curvature * offset) + (0.5 * slope * slope * variance) / shrinkage;
      spread *= Math.sqrt(shrinkage);
      mean += (slope * variance) / shrinkage;
      variance = variance / shrinkage + step;
    }
    return total - log(spread);
  }

  private initialVariance(path: Float64Array, k: number): number {
    const { variance, widens } = this.coordinates[k];
    return widens ? Math.max(variance, path[k] * path[k]) : variance;
  }

  private logPosterior(path: Float64Array): number {
    const { width } = this.likelihood;
    let penalty = 0;
    for (let k = 0; k < width; k++) {
      const variance = this.initialVariance(path, k);
      penalty += log(variance) + (path[k] * path[k]) / variance;
      for (let at = width + k; at < path.length; at += width)
        penalty += ((path[at] - path[at - width]) * (path[at] - path[at - width])) / this.steps[k];
    }
    return this.likelihood.evaluate(path) - 0.5 * penalty;
  }

  /** Leaves the factor of the posterior's precision in `precision`. */
  private scoringStep(precision: BandedMatrix): Float64Array {
    const { path, coordinates } = this;
    const { width, gradient, information } = this.likelihood;
    const move = gradient.slice();
    precision.clear();
    for (let at = 0; at < path.length; at++) {
      const k = at % width;
      const { isHeld } = coordinates[k];
      if (isHeld) move[at] = 0;
      for (let j = 0; j <= k; j++)
        if (j === k || !(isHeld || coordinates[j].isHeld))
          precision.add(at, at - k + j, information[at * width + j]);
      const link = 1 / (at < width ? this.initialVariance(path, k) : this.steps[k]);
      const pull = link * (path[at] - (at < width ? 0 : path[at - width]));
      precision.add(at, at, link);
      move[at] -= pull;
      if (at < width) continue;
      precision.add(at - width, at - width, link);
      precision.add(at, at - width, -link);
      move[at - width] += pull;
    }
    precision.solve(move);
    return move;
  }
}

function coordinatesOf(
  model: Model<AdaptivePrior>,
  terms: TermSettings,
  scored: Scored,
  centre: Centre,
): Coordinate[] {
  const { parameters, prior, logVarianceAt, meanAt, factors } = model;
  const isMoving = terms.mean === "moving";
  const lags = factors.find(({ kind, stride }) => kind === "ar" && stride === 1);
  const own = parameters.map(({ name }, k): Coordinate => {
    if (k === logVarianceAt) return { name, variance: LOG_VARIANCE_SPREAD, mayGlide: terms.volatility };
    const variance = initialVarianceAt(prior, k);
    if (k === meanAt)
      return {
        name,
        variance: isMoving || centre !== "zero" ? variance : STILL,
        mayGlide: isMoving,
        isHeld: !isMoving && centre !== "free",
      };
    const widens = !isMoving && lags && k >= lags.start && k < lags.start + lags.size;
    return { name, variance, mayGlide: true, widens };
  });
  return [...own, ...scored.shifts.map((at) => ({ name: `shift ${at}`, variance: prior.jumpVariance }))];
}

/** Gives each coordinate its most probable glide. Returns what the others add to the evidence, and whether any changed. */
function chooseGlides(
  mode: Mode,
  coordinates: readonly Coordinate[],
  scale: number,
): { rest: number; changed: boolean } {
  const steps = GLIDES.map((glide) => (glide * scale * glide * scale) / mode.likelihood.blocks + STILL);
  let [rest, changed] = [0, false];
  for (const [k, { mayGlide }] of coordinates.entries()) {
    if (!mayGlide) continue;
    const evidences = steps.map((step) => mode.glideEvidence(k, step));
    const best = Math.max(
      0,
      maxIndex(evidences, (evidence, i) => evidence + log(GLIDE_MASSES[i])),
    );
    rest += log(sum(evidences, (evidence, i) => GLIDE_MASSES[i] * exp(evidence - evidences[best])));
    changed ||= mode.steps[k] !== steps[best];
    mode.steps[k] = steps[best];
  }
  return { rest, changed };
}

const fullModels = new Map<string, Model<AdaptivePrior>>();

/** These lags with a log variance and a mean. Many candidates share one, and making it is a good part of their cost. */
function fullModelOf(terms: TermSettings): Model<AdaptivePrior> {
  const settings = { ...terms, volatility: true, mean: "moving", prior: { kind: "adaptive" } } as const;
  const key = JSON.stringify(settings);
  const model = fullModels.get(key) ?? (modelOf(settings) as Model<AdaptivePrior>);
  fullModels.set(key, model);
  return model;
}

/**
 * Jumps are counted only for the mean, at the dates in `scored`. A glide stands in for those of the other coordinates.
 */
export function evidenceOf(
  terms: TermSettings,
  scored: Scored,
  { centre, start }: { readonly centre: Centre; readonly start?: Evidence["constant"] },
): Evidence {
  const model = fullModelOf(terms);
  const coordinates = coordinatesOf(model, terms, scored, centre);
  const first = coordinates.map(({ name, isHeld }) => (isHeld ? 0 : (start?.get(name) ?? 0)));
  const constant = new Mode(new BlockLikelihood(model, scored, 1), coordinates, first);
  let logEvidence = constant.climb();

  const count = scored.times.length;
  const blocks = Math.max(1, Math.min(MOST_BLOCKS, Math.floor(count / LEAST_BLOCK)));
  const moving = new Mode(new BlockLikelihood(model, scored, blocks), coordinates, constant.path);
  moving.likelihood.evaluate(moving.path);
  moving.likelihood.differentiate(moving.path);
  let glides = chooseGlides(moving, coordinates, model.prior.glideScale);
  for (let round = 0; round < MOST_ROUNDS && glides.changed; round++) {
    logEvidence = moving.climb();
    glides = chooseGlides(moving, coordinates, model.prior.glideScale);
  }
  // Any of the jumps may be any of the shifts, so the nth shift is n times as likely.
  const { jumpRatio, jumpShares } = model.prior;
  const perShift = (jumpRatio * (jumpShares?.[model.meanAt ?? 0] ?? 1) * LIKELY_DATES) / count;
  const shifts = sum(range(scored.shifts.length), (earlier) => log((earlier + 1) * perShift));
  return {
    logEvidence: logEvidence + glides.rest + shifts,
    constant: new Map(coordinates.map(({ name }, k) => [name, constant.path[k]])),
    pull: moving.likelihood.pullOf(moving.path),
  };
}
