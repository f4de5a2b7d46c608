// A coordinate's change is explained by its glide, by its jumps, or by some of each, and the way from one explanation
// to another takes many small steps. So these are taken where they are cheap: on that coordinate alone, with the sites
// in place of the likelihood. Each step is reversible there and they are drawn alike, so their end is a proposal that
// only the residual R decides on (a surrogate transition, Liu 2001).
import { sort } from "d3-array";
import { exp, log } from "../../../math/elementary.ts";
import type { Random } from "../../../math/random.ts";
import type { ObservedModel } from "../../../model/model.ts";
import { pathSweeps } from "../policy.ts";
import type { Target } from "../target.ts";
import type { Jumps } from "./jumps.ts";
import { LoneWalk } from "./lone-walk.ts";
import type { Move, Stage } from "./move.ts";

/** The most steps of a proposal, and the weight of R in judging it. */
interface Effort {
  readonly steps: number;
  readonly weight: number;
}

const EXACT: Effort = { steps: 24, weight: 1 };
/**
 * The sites were fitted to the present explanation, so R counts against any other that is far from it, however much
 * better. A search goes further, and heeds R only where it is very bad.
 */
const SEARCH: Effort = { steps: 160, weight: 0.1 };
/** A step of the glide's logarithm has one of these standard deviations. */
const GLIDE_STEPS = [0.2, 0.6, 2];
/** An iteration revises one coordinate in so many, and one more for each further round of the jumps' own moves. */
const COORDINATES_PER_REVISION = 3;

export class Explanations implements Move {
  private readonly jumps: Jumps;
  private readonly walk: LoneWalk;
  /** The jumps of the other coordinates, and the links that have any, in order. */
  private others: readonly number[] = [];
  private elsewhere: readonly number[] = [];

  constructor(model: ObservedModel, jumps: Jumps) {
    this.jumps = jumps;
    this.walk = new LoneWalk(model, jumps.prior);
  }

  get shortensTrajectories(): boolean {
    return this.jumps.rounds > 1;
  }

  /** A warm-up must get away from a poor explanation. After it, a path with few jumps mixes as well without this cost. */
  applies(target: Target, { isFrozen, caution }: Stage): boolean {
    const isHard = this.jumps.rounds > 1 || caution.hasFailed || pathSweeps(target, caution) > 0;
    return this.jumps.applies() && (!isFrozen || isHard);
  }

  step(target: Target, random: Random, { isSearching }: Stage): void {
    const d = target.model.dimension;
    const revisions = Math.ceil(d / COORDINATES_PER_REVISION) + this.jumps.rounds - 1;
    for (let count = 0, { residual } = target; count < revisions; count++)
      residual = this.revise(
        target,
        random,
        Math.floor(d * random.uniform()),
        residual,
        isSearching ? SEARCH : EXACT,
      );
    this.walk.finish(target);
  }

  /** Tries another explanation for coordinate k. Takes the residual of the present path, and returns that of the next. */
  private revise(target: Target, random: Random, k: number, residual: number, effort: Effort): number {
    const { jumps, walk } = this;
    const { statics, kernel, model } = target;
    const d = model.dimension;
    const root = statics.currentRoot().slice();
    const [diagonal, coordinate, anchors] = [root[k * d + k], statics.coordinates[k], kernel.anchors.slice()];
    this.others = jumps.places.filter((place) => place % d !== k);
    this.elsewhere = sort(new Set(this.others.map((place) => Math.floor(place / d))));
    walk.read(target, jumps.places, k);
    walk.transport(target, k, "whiten");

    // The number of steps is drawn, since a long way is less often accepted.
    for (let steps = Math.ceil(effort.steps * random.uniform()); steps > 0; steps--) {
      const kind = Math.floor(5 * random.uniform());
      if (kind === 0) this.toggle(random, k);
      else if (kind === 1) this.togglePair(random, k);
      else if (kind === 2) this.relocate(random);
      else this.changeGlide(target, random, root, k);
    }

    walk.transport(target, k, "colour");
    statics.coordinates[k] += log(root[k * d + k] / diagonal);
    const reached = target.evaluateResidual();
    if (log(random.uniform()) < effort.weight * (reached - residual)) {
      jumps.place(target, [...this.others, ...this.jumpingLinks().map((link) => link * d + k)]);
      return reached;
    }
    kernel.anchors.set(anchors);
    statics.coordinates[k] = coordinate;
    return residual;
  }

  /** The link of each jump, in order. */
  private jumpingLinks(): number[] {
    const { counts } = this.walk;
    const links: number[] = [];
    for (let link = 0; link < counts.length; link++) for (let n = counts[link]; n > 0; n--) links.push(link);
    return links;
  }

  /** Draws anew, link by link, whether it has a jump or none. The direction is drawn, which makes the sweep reversible. */
  private toggle(random: Random, k: number): void {
    const { walk, jumps } = this;
    const { counts } = walk;
    const oddsOfFirst = jumps.oddsOf(k);
    let total = this.others.length + this.jumpingLinks().length;
    walk.scan(
      random.uniform() < 0.5,
      () => 0,
      (link) => {
        if (link >= jumps.stretches || counts[link] > 1) return;
        total -= counts[link];
        // The jumps have no order, so there are total + 1 ways to add one.
        const prior = oddsOfFirst * (total + 1);
        const u = random.uniform();
        // Most links are ruled out without an exponential.
        const mayJump = walk.exponent > 1 || u < Math.E * prior;
        counts[link] = Number(
          mayJump && u < (1 - u) * prior * Math.sqrt(walk.shrinkage) * exp(walk.exponent),
        );
        total += counts[link];
      },
    );
  }

  /**
   * A coordinate that leaves its level and soon returns takes two jumps, and either alone fits badly. Coordinates tend
   * to do so together, so this tries two neighbours among the links in which the others jump.
   */
  private togglePair(random: Random, k: number): void {
    const { walk, jumps, elsewhere } = this;
    const { counts } = walk;
    const at = Math.floor((elsewhere.length - 1) * random.uniform());
    const [first, second] = [elsewhere[at], elsewhere[at + 1]];
    if (elsewhere.length < 2 || counts[first] !== counts[second] || counts[first] > 1) return;
    const present = counts[first];
    const rest = this.others.length + this.jumpingLinks().length - 2 * present;
    const logOdds = jumps.logOddsOfPair(k, rest);
    const before = walk.filter();
    counts[first] = counts[second] = 1 - present;
    if (!(log(random.uniform()) < walk.filter() - before + (present ? -logOdds : logOdds)))
      counts[first] = counts[second] = present;
  }

  /** Draws the link of one jump anew, given the others. */
  private relocate(random: Random): void {
    const { walk, jumps } = this;
    const links = this.jumpingLinks();
    if (links.length === 0) return;
    let chosen = links[Math.floor(links.length * random.uniform())];
    walk.counts[chosen]--;
    let highest = 0;
    let total = 0;
    walk.scan(
      true,
      (link) => walk.counts[link],
      (link) => {
        if (link >= jumps.stretches) return;
        if (walk.exponent > highest) {
          total *= exp(highest - walk.exponent);
          highest = walk.exponent;
        }
        const weight = Math.sqrt(walk.shrinkage) * exp(walk.exponent - highest);
        total += weight;
        if (total * random.uniform() < weight) chosen = link;
      },
    );
    walk.counts[chosen]++;
  }

  /** A Metropolis step of entry k of the diagonal B, whose inverse is the walk's standard deviation. */
  private changeGlide({ statics, model }: Target, random: Random, root: Float64Array, k: number): void {
    const { walk } = this;
    const at = k * (model.dimension + 1);
    const [diagonal, glide] = [root[at], walk.glide];
    const before = walk.filter() + statics.prior.logDensity(root, statics.pivots);
    const factor = exp(GLIDE_STEPS[Math.floor(GLIDE_STEPS.length * random.uniform())] * random.normal());
    root[at] /= factor;
    walk.glide *= factor * factor;
    const after = walk.filter() + statics.prior.logDensity(root, statics.pivots);
    if (!(log(random.uniform()) < after - before)) [root[at], walk.glide] = [diagonal, glide];
  }
}
