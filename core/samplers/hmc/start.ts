// Where a chain starts: at a draw from the Laplace approximation, with Q near the mode of its approximate marginal posterior.

import { range } from "d3-array";
import { log } from "../../math/elementary.ts";
import type { Random } from "../../math/random.ts";
import type { ObservedModel } from "../../model/model.ts";
import { roughScales, suitableSpacing } from "./curvature.ts";
import { foldedIndex } from "./fold.ts";
import type { Builds } from "./likelihoods/guest.ts";
import { startingModel } from "./likelihoods/index.ts";
import { type Caution, cautionAfter } from "./policy.ts";
import { Statics } from "./statics.ts";
import { Target } from "./target.ts";

/** The anchors start this many time steps apart. */
const FIRST_SPACING = 16;
/** The stationary fit keeps this far from a unit root. */
const LARGEST_PARTIAL = 0.9999;
const MAX_SCORING_STEPS = 100;
const MAX_HALVINGS = 30;
/** Scoring stops when the log posterior of the path gains less than this. */
const TOLERANCE = 0.5;
const MAX_WALK_ROUNDS = 30;
const STEPS_PER_ROUND = 3;
/** The most that a step may change one of Q's coordinates. */
const LONGEST_WALK_STEP = 0.35;
/** The search for Q ends once a coefficient's variance for one time step is above this, 20 times the paper's prior mean. */
const FASTEST_START = 0.1;

const logPosterior = (target: Target): number => target.logDensity - 0.5 * target.anchorSquares();

/** The conditional mode of log σ² at the path last evaluated, as a variance. */
function fitVariance({ model, kernel }: Target): number {
  return (model.prior.varianceScale + kernel.quadratic()) / (model.prior.varianceShape + kernel.count);
}

/** Sets one coordinate of every anchor, and returns the likelihood's sum of squares Σ q there. */
function quadraticWith(target: Target, coordinate: number, value: number): number {
  const { anchors, quadratic } = target.kernel;
  for (let i = 2 * coordinate; i < anchors.length; i += 2 * target.model.dimension)
    anchors.fill(value, i, i + 2);
  target.evaluateLikelihood();
  return quadratic();
}

/**
 * Puts the anchors at a stationary fit, one partial autocorrelation r at a time, as a lattice filter does. Scoring from
 * white noise would head for that fit in a straight line, which for a sharp spectrum leaves the stable region.
 */
function fitConstant(target: Target): void {
  const { factors, logVarianceAt } = target.model;
  const thetaOf = (r: number): number => r / Math.sqrt(1 - r * r);
  // Σ q is no parabola in a moving average's r, so those start at 0 and are left to the scoring.
  for (const k of factors.flatMap(({ kind, start, size }) =>
    kind === "ar" ? range(start, start + size) : [],
  )) {
    // Σ q is a parabola in r, so three values give its least.
    const [below, centre, above] = [-0.5, 0, 0.5].map((r) => quadraticWith(target, k, thetaOf(r)));
    const bend = below + above - 2 * centre;
    const least = bend > 0 ? (below - above) / (4 * bend) : 0;
    quadraticWith(target, k, thetaOf(Math.max(-LARGEST_PARTIAL, Math.min(LARGEST_PARTIAL, least))));
  }
  if (logVarianceAt === undefined) return;
  // Without an autoregressive lag, nothing has evaluated Σ q yet.
  target.evaluateLikelihood();
  quadraticWith(target, logVarianceAt, log(fitVariance(target)));
}

/** Takes the anchors from where they stand towards their mode by damped Fisher scoring, with straight bridges. */
function findPathMode(target: Target, fitsVariance: boolean): void {
  const { kernel, statics } = target;
  kernel.position.fill(0);
  target.evaluateLikelihood();
  for (let step = 0; step < MAX_SCORING_STEPS; step++) {
    if (fitsVariance) {
      statics.setVariance(fitVariance(target));
      target.evaluateLikelihood();
    }
    kernel.run.addToWindow();
    target.addInformation();
    target.refit(1, 1);
    // With the sites expanded at θ, z = 0 is the full scoring step, and scaling z damps it.
    const before = logPosterior(target);
    const start = kernel.position.slice(0, kernel.anchors.length);
    let gain = Number.NaN;
    for (let halvings = 0, length = 1; halvings < MAX_HALVINGS && !(gain >= 0); halvings++, length /= 2) {
      for (let i = 0; i < start.length; i++) kernel.position[i] = (1 - length) * start[i];
      target.evaluate();
      gain = logPosterior(target) - before;
    }
    if (!(gain > TOLERANCE)) break;
  }
}

/**
 * A few scoring steps on Q's posterior with the sites in place of the likelihood. Returns whether Q was within a
 * standard deviation of that posterior's mode already.
 */
function approachWalkMode(target: Target): boolean {
  const { kernel, statics, gradient } = target;
  const scales = roughScales(target);
  let wasNear = true;
  kernel.force.fill(0);
  for (let step = 0; step < STEPS_PER_ROUND; step++) {
    target.differentiateWalk();
    const moves = statics.entries.map((_, at) => scales[at] * scales[at] * gradient[at]);
    // The step is capped, since scoring overshoots far from the mode. A coordinate with a wide posterior is measured in
    // units of two standard deviations, or its long but harmless step would hold back all the others.
    const longest = Math.max(...moves.map((move, at) => Math.abs(move) / Math.max(1, 2 * scales[at])));
    if (!Number.isFinite(longest)) break;
    if (step === 0) wasNear = moves.every((move, at) => Math.abs(move) < scales[at]);
    moves.forEach((move, at) => {
      statics.coordinates[at] += move * Math.min(1, LONGEST_WALK_STEP / longest);
    });
    statics.recentre(statics.coordinates.slice());
    target.factorise();
  }
  return wasNear;
}

/**
 * Next to a unit root the likelihood is flat in θ, but its sites still slope. They then promise a gain from ever longer
 * steps, and the search for Q would follow them without end.
 */
function isTooFast({ model, statics }: Target): boolean {
  const { factors, dimension, observations } = model;
  const covariance = statics.covariance();
  const limit = FASTEST_START * (observations.times[1] - observations.times[0]);
  return factors.some(({ start, size }) =>
    range(start, start + size).some((k) => covariance[k * (dimension + 1)] > limit),
  );
}

/** A target with another spacing, whose anchors lie on the path of the first. */
function respace(target: Target, spacing: number): Target {
  const next = target.withSpacing(spacing);
  const d = target.model.dimension;
  const { links } = next.fold;
  const { half } = target.fold;
  for (let anchor = 0; anchor <= 2 * links; anchor++) {
    const from = foldedIndex(Math.min(anchor * spacing, 2 * half), half, d);
    const to = foldedIndex(anchor, links, d);
    for (let i = 0; i < 2 * d; i += 2) {
      next.kernel.anchors[to + i] = target.kernel.path[from + i];
      if (anchor === links) next.kernel.anchors[to + i + 1] = target.kernel.path[from + i];
    }
  }
  return next;
}

/** The target of another model with the same states, at the mode nearest to the first one's path. */
function handOver(target: Target, model: ObservedModel): Target {
  const next = target.withSpacing(target.fold.spacing, model);
  next.kernel.anchors.set(target.kernel.anchors);
  findPathMode(next, model.hasConstantVariance);
  return next;
}

/**
 * Moves z from the path's mode by a standard normal draw, halved for as long as the likelihood there is far below what
 * the sites predict. The draw is centred on the present z and not on 0, which may be far worse if scoring has stalled.
 */
function drawPath(target: Target): void {
  const { kernel } = target;
  const centre = kernel.position.slice();
  const atMode = target.logDensity;
  kernel.run.drawMomentum();
  for (let halvings = 0, length = 1; halvings < MAX_HALVINGS; halvings++, length /= 2) {
    for (let i = 0; i < kernel.position.length; i++)
      kernel.position[i] = centre[i] + length * kernel.momentum[i];
    target.evaluate();
    if (target.logDensity > atMode - kernel.count) return;
  }
}

/** Returns the target itself if its spacing suits it or is fixed, and otherwise a narrower one, at the path's mode. */
function narrowed(target: Target, caution: Caution): Target {
  const spacing = target.statics.prior.jumps ? target.fold.spacing : suitableSpacing(target, caution);
  if (spacing === target.fold.spacing) return target;
  const next = respace(target, spacing);
  // σ² is held fixed: close anchors can fit the noise, so its joint mode with the path would be near zero.
  findPathMode(next, false);
  return next;
}

/** During the warm-up: the target itself if its spacing still suits it, and otherwise a narrower one, started afresh. */
export function narrowIfNeeded(target: Target, caution: Caution): Target {
  const next = narrowed(target, caution);
  if (next !== target) drawPath(next);
  return next;
}

/**
 * The target of a new chain, evaluated at its first point. The search for Q begins with large values, because a
 * small Q smooths away the very changes that would call for a larger one. Q is then scattered, so that chains start apart.
 */
export function start(model: ObservedModel, random: Random, builds?: Builds): Target {
  const statics = new Statics(model);
  const { times } = model.observations;
  const spacing =
    statics.prior.jumps?.steps ?? Math.max(1, Math.floor(FIRST_SPACING / (times[1] - times[0])));
  const fresh = new Target(startingModel(model), statics, spacing, builds);
  const { kernel } = fresh;
  for (let word = 0; word < kernel.generator.length; word++) kernel.generator[word] = random.word();
  fitConstant(fresh);
  findPathMode(fresh, model.hasConstantVariance);
  for (let round = 0, isNear = false; round < MAX_WALK_ROUNDS && !isNear; round++) {
    if (round > 0 && isTooFast(fresh)) break;
    isNear = approachWalkMode(fresh);
    statics.pivot();
    findPathMode(fresh, model.hasConstantVariance);
  }
  const target = narrowed(fresh.model === model ? fresh : handOver(fresh, model), cautionAfter(0));
  statics.recentre(statics.coordinates.slice());
  roughScales(target).forEach((scale, at) => {
    statics.coordinates[at] = scale * random.normal();
  });
  target.rewhiten();
  target.evaluate();
  drawPath(target);
  if (!Number.isFinite(target.logDensity)) {
    throw new Error(
      "The posterior density overflows at the start. Standardise the series, or use less extreme priors.",
    );
  }
  return target;
}
