// The jumps of the adaptive prior. Their sizes are part of the path: a jump only adds its variance to one coordinate
// of one link between anchors. So a move changes where the jumps are and keeps z, and the path follows.
// A stretch is the steps of one link, and a place is one coordinate of one stretch.
import { exp, log } from "../../../math/elementary.ts";
import type { Random } from "../../../math/random.ts";
import type { ObservedModel } from "../../../model/model.ts";
import type { JumpLaw } from "../../../model/priors/definition.ts";
import type { Snapshot } from "../../sampler.ts";
import { foldedLinkIndex } from "../fold.ts";
import { walkPrior } from "../priors/index.ts";
import type { Target } from "../target.ts";
import type { Move, Stage } from "./move.ts";

/** The share of proposals that ignore the sites, so that every place stays within reach. */
const UNINFORMED_SHARE = 0.05;
/** Places whose weight is this far below the best on the log scale get none, which saves an exponential. */
const NEGLIGIBLE = -15;

/**
 * The kinds of exchange, drawn with equal probability. Each has its reverse in the list, so that probability cancels
 * in the acceptance ratio. Pairs matter where a parameter leaves its level and returns: one jump alone fits badly.
 */
const EXCHANGES = [
  { deaths: 0, births: 1 },
  { deaths: 1, births: 0 },
  { deaths: 1, births: 1 },
  { deaths: 0, births: 2 },
  { deaths: 2, births: 0 },
];
/** The most that a birth lowers, and a death raises, the log standard deviation of its coordinate's random walk. */
const WIDEST_RESCALING = 3;
/** An iteration makes one more round of moves for every so many jumps. */
const JUMPS_PER_ROUND = 2;
const MAX_ROUNDS = 8;

/** What a rejected move returns to, with the two parts of its log density. */
interface Point extends Pick<Target, "walkTerm" | "residual"> {
  readonly places: readonly number[];
  readonly coordinates: Float64Array;
}

/** The moves of the jumps, if the model's prior has any. */
export function jumpsOf(model: ObservedModel): Jumps | undefined {
  const { jumps } = walkPrior(model);
  return jumps && new Jumps(model, jumps);
}

export class Jumps implements Move {
  /** How often an iteration tries an exchange, and a shift (see shifts.ts). */
  rounds = 1;
  /** For each jump, stretch × d + coordinate. */
  places: readonly number[] = [];
  readonly prior: JumpLaw;
  private readonly d: number;
  /** For each coordinate, the prior probability of its places over that of an average place. */
  private readonly favour: readonly number[];
  /** The stretches that lie wholly within the path. */
  readonly stretches: number;
  /** The probability of proposing each place. */
  private readonly proposal: Float64Array;
  /** Whether the target is still that of a rejected proposal. Most are followed by another, so it is put right last. */
  private isOutdated = false;

  constructor(model: ObservedModel, prior: JumpLaw) {
    this.prior = prior;
    this.d = model.dimension;
    this.favour = prior.shares?.map((share) => share * this.d) ?? Array(this.d).fill(1);
    this.stretches = Math.floor(model.observations.times.length / prior.steps);
    this.proposal = new Float64Array(this.stretches * this.d);
  }

  /** The prior odds of a single jump, in a given stretch of coordinate k, against none at all. */
  oddsOf(k: number): number {
    return (this.prior.ratio * this.favour[k]) / this.proposal.length;
  }

  /** The log prior odds of two more jumps in given stretches of coordinate k, beside so many others. Jumps have no order. */
  logOddsOfPair(k: number, others: number): number {
    return log(this.oddsOf(k) * this.oddsOf(k) * (others + 1) * (others + 2));
  }

  /** For each jump, the first state, counted from 0, that it has moved by half or more. */
  jumpStates(): number[] {
    const { steps } = this.prior;
    return this.places.map((place) => Math.floor(place / this.d) * steps + Math.ceil(steps / 2) - 1);
  }

  /** Gives the kernel these jumps in place of the present ones. */
  place({ kernel, fold }: Target, places: readonly number[]): void {
    const indexOf = (place: number): number =>
      foldedLinkIndex(Math.floor(place / this.d), fold.links, this.d) + 2 * (place % this.d);
    for (const place of this.places) kernel.jumps[indexOf(place)] = 0;
    for (const place of places) kernel.jumps[indexOf(place)] += this.prior.variance;
    this.places = places;
  }

  applies(): boolean {
    return this.stretches > 0;
  }

  step(target: Target, random: Random, { isFrozen }: Stage): void {
    // After the warm-up, a number of rounds that followed the number of jumps would bias that number.
    if (!isFrozen) this.rounds = Math.min(MAX_ROUNDS, 1 + Math.floor(this.places.length / JUMPS_PER_ROUND));
    let point = this.pointOf(target);
    for (let round = 0; round < this.rounds; round++) point = this.exchange(target, random, point);
    if (!this.isOutdated) return;
    target.factorise();
    target.evaluate();
    this.isOutdated = false;
  }

  save(): Snapshot {
    return { jumps: Uint32Array.from(this.places), jumpRounds: this.rounds };
  }

  restore({ jumps, jumpRounds }: Snapshot, target: Target): void {
    this.rounds = jumpRounds as number;
    this.place(target, Array.from(jumps as Uint32Array));
  }

  /** Adds jumps, removes them, or moves one to anywhere (Green 1995). */
  private exchange(target: Target, random: Random, start: Point): Point {
    const { proposal, d } = this;
    const { coordinates } = target.statics;
    const { deaths, births } = EXCHANGES[Math.floor(EXCHANGES.length * random.uniform())];
    if (deaths > this.places.length) return start;
    // A change in a parameter is explained either by jumps or by a large variance in Q. So that one move can cross
    // between the two, half of the time the first birth also lowers its coordinate's variance, and the last death raises it.
    const slowing = deaths === births ? 0 : Math.max(0, WIDEST_RESCALING * (2 * random.uniform() - 1));
    // A birth multiplies the prior by P(n + 1)/P(n) and its place's probability. A death is its reverse.
    const priorOverProposal = (place: number): number => log(this.oddsOf(place % d) / proposal[place]);

    if (deaths === 0 && this.isOutdated) target.factorise();
    let logRatio = 0;
    for (let death = 1; death <= deaths; death++) {
      const chosen = Math.floor(this.places.length * random.uniform());
      const removed = this.places[chosen];
      this.place(target, this.places.toSpliced(chosen, 1));
      if (death === deaths) coordinates[removed % d] -= slowing;
      target.factorise();
      this.weighPlaces(target);
      logRatio -= priorOverProposal(removed);
    }
    for (let birth = 1; birth <= births; birth++) {
      if (deaths === 0) this.weighPlaces(target);
      const added = this.drawPlace(random);
      this.place(target, [...this.places, added]);
      if (birth === 1) coordinates[added % d] += slowing;
      target.factorise();
      logRatio += priorOverProposal(added);
    }
    return this.acceptOrReturn(target, random, start, logRatio);
  }

  private pointOf({ statics, walkTerm, residual }: Target): Point {
    return { places: this.places, coordinates: statics.coordinates.slice(), walkTerm, residual };
  }

  /**
   * Judges a proposal that has been factorised. `logRatio` is all of its acceptance ratio but the target's density. The
   * sites rule out most, so the likelihood judges only those that pass a first test (Christen and Fox 2005). That test
   * is on half of what the sites say, since they may be poor.
   */
  private acceptOrReturn(target: Target, random: Random, start: Point, logRatio: number): Point {
    const half = 0.5 * (target.walkTerm - start.walkTerm + logRatio);
    this.isOutdated = false;
    if (log(random.uniform()) < half) {
      target.evaluate();
      if (log(random.uniform()) < half + target.residual - start.residual) return this.pointOf(target);
    }
    this.place(target, start.places);
    target.statics.coordinates.set(start.coordinates);
    this.isOutdated = true;
    return start;
  }

  /**
   * Sets `proposal` from the Bayes factor that one more jump would have in each place if the sites were the
   * likelihood. One smoothing pass gives them all (de Jong and Penzer 1998).
   */
  private weighPlaces({ kernel, fold }: Target): void {
    const { d, proposal } = this;
    const { increments, jumps, precision } = kernel;
    kernel.force.fill(0, 0, kernel.anchors.length);
    kernel.run.differentiatePrecision();
    const exponents = new Float64Array(proposal.length);
    let highest = 0;
    for (let stretch = 0, place = 0; stretch < this.stretches; stretch++) {
      const [record, own] = [
        foldedLinkIndex(stretch, fold.links, 2 * d),
        foldedLinkIndex(stretch, fold.links, d),
      ];
      for (let k = 0; k < d; k++, place++) {
        const link = 1 / (1 / precision[k * d + k] + jumps[own + 2 * k]);
        const mean = increments[record + 2 * k];
        const variance = increments[record + 2 * (d + k)] - mean * mean;
        // The score and the information of a shift of this increment. Rounding may take the second below zero.
        const score = link * mean;
        const information = Math.max(0, link - link * link * variance);
        const shrinkage = 1 / (1 + this.prior.variance * information);
        proposal[place] = this.favour[k] * Math.sqrt(shrinkage);
        exponents[place] = 0.5 * score * score * this.prior.variance * shrinkage;
        highest = Math.max(highest, exponents[place]);
      }
    }
    let total = 0;
    for (let place = 0; place < proposal.length; place++) {
      const exponent = exponents[place] - highest;
      proposal[place] *= exponent > NEGLIGIBLE ? exp(exponent) : 0;
      total += proposal[place];
    }
    const share = total > 0 ? UNINFORMED_SHARE : 1;
    for (let place = 0; place < proposal.length; place++)
      proposal[place] = share / proposal.length + (total > 0 ? ((1 - share) * proposal[place]) / total : 0);
  }

  private drawPlace(random: Random): number {
    let place = 0;
    for (let left = random.uniform() - this.proposal[0]; left > 0 && place < this.proposal.length - 1; )
      left -= this.proposal[++place];
    return place;
  }
}
