// An excursion is a pair of jumps by which a coordinate leaves its level and soon returns. Either jump alone fits badly,
// and the sites know only the level that they were fitted to. So this move adds or removes both at once, without the
// sites nearby. It tries those that the warm-up has seen, and any coordinate in a burst: an excursion of the log variance.
import { pairs, range, sort } from "d3-array";
import { log } from "../../../math/elementary.ts";
import type { Random } from "../../../math/random.ts";
import type { ObservedModel } from "../../../model/model.ts";
import type { Snapshot } from "../../sampler.ts";
import type { Target } from "../target.ts";
import { incrementOf, raiseBetween } from "./anchors.ts";
import type { Jumps } from "./jumps.ts";
import { LoneWalk } from "./lone-walk.ts";
import type { Move, Stage } from "./move.ts";

/** Two jumps of coordinate k, in these links. */
interface Excursion {
  readonly k: number;
  readonly first: number;
  readonly second: number;
  /** About how far the anchors between them stand from the others. One that is tried in a burst has none. */
  readonly rise?: number;
}

/** In links. */
const LONGEST = 6;
const MOST_REMEMBERED = 4;
/** In a burst the new level is a blind guess, so each coordinate gets several. */
const TRIES_PER_COORDINATE = 2;
/** A coefficient explains part of a burst. So the log variance there falls by this much with its birth, and rises with its death. */
const VARIANCE_FALL = { mean: 0.8, deviation: 0.5 };
/** The spread of the proposed level around a known one, over its prior's. */
const RISE_SPREAD = 0.5;
/** The ends of an excursion wander, so the sites of this many anchors on each side have seen it too. */
const MARGIN = 2;

export class Excursions implements Move {
  private readonly jumps: Jumps;
  private readonly walk: LoneWalk;
  private readonly varianceAt?: number;
  /** The latest that the warm-up has seen. */
  private known: readonly Excursion[] = [];

  constructor(model: ObservedModel, jumps: Jumps) {
    this.jumps = jumps;
    this.varianceAt = model.logVarianceAt;
    this.walk = new LoneWalk(model, jumps.prior);
  }

  applies(): boolean {
    return this.jumps.applies();
  }

  step(target: Target, random: Random, { isFrozen }: Stage): void {
    if (!isFrozen) this.remember(target);
    let { likelihood } = target;
    for (const excursion of this.known) likelihood = this.toggle(target, random, excursion, likelihood);
    // These are drawn only now, since a known excursion may be a burst.
    const inBursts = this.drawInBursts(target.model.dimension, random);
    for (const excursion of inBursts) likelihood = this.toggle(target, random, excursion, likelihood);
    if (this.known.length + inBursts.length > 0) this.walk.finish(target);
  }

  save(): Snapshot {
    const numbers = this.known.flatMap(({ k, first, second, rise = 0 }) => [k, first, second, rise]);
    return { excursions: Float64Array.from(numbers) };
  }

  restore({ excursions = new Float64Array() }: Snapshot): void {
    const numbers = excursions as Float64Array;
    this.known = range(0, numbers.length, 4).map((at) => {
      const [k, first, second, rise] = numbers.subarray(at);
      return { k, first, second, rise };
    });
  }

  /** The links of coordinate k's excursions. */
  private presentIn(k: number, d: number): [number, number][] {
    const links = this.jumps.places.filter((place) => place % d === k).map((place) => Math.floor(place / d));
    return pairs(sort(new Set(links))).filter(([first, second]) => second - first <= LONGEST);
  }

  private remember(target: Target): void {
    const d = target.model.dimension;
    for (let k = 0; k < d; k++) {
      for (const [first, second] of this.presentIn(k, d)) {
        const rise = (incrementOf(target, k, first) - incrementOf(target, k, second)) / 2;
        const apart = this.known.filter(
          (other) => other.k !== k || other.second < first || other.first > second,
        );
        this.known = [{ k, first, second, rise }, ...apart].slice(0, MOST_REMEMBERED);
      }
    }
  }

  /** Toggling these leaves the bursts as they are, so their choice may depend on the bursts. */
  private drawInBursts(d: number, random: Random): Excursion[] {
    const { varianceAt } = this;
    if (varianceAt === undefined) return [];
    const bursts = this.presentIn(varianceAt, d);
    return range(bursts.length > 0 ? TRIES_PER_COORDINATE * (d - 1) : 0).map(() => {
      const [first, second] = bursts[Math.floor(bursts.length * random.uniform())];
      return { k: (varianceAt + 1 + Math.floor((d - 1) * random.uniform())) % d, first, second };
    });
  }

  /** Takes the likelihood of the present path, and returns that of the next. */
  private toggle(
    target: Target,
    random: Random,
    { k, first, second, rise }: Excursion,
    likelihood: number,
  ): number {
    const { jumps, walk } = this;
    const { counts, normals } = walk;
    const d = target.model.dimension;
    walk.read(target, jumps.places, k);
    const present = counts[first];
    if (counts[second] !== present || present > 1) return likelihood;
    const anchors = target.kernel.anchors.slice();
    const own = [first * d + k, second * d + k];
    const rest = jumps.places.filter((place) => !own.includes(place));

    walk.blind(first - MARGIN, second + MARGIN);
    const before = walk.transport(target, k, "whiten") + likelihood - walk.siteSum(target, k);
    counts[first] = counts[second] = 1 - present;
    // With the two jumps, the first anchor's normal sets the level, in units of its prior's standard deviation.
    const [centre, spread] =
      rise === undefined ? [0, 1] : [rise / Math.sqrt(jumps.prior.variance / 2), RISE_SPREAD];
    const level = present ? normals[first + 1] : centre + spread * random.normal();
    const score = (level - centre) / spread;
    for (let anchor = first + 1; anchor <= second; anchor++) normals[anchor] = random.normal();
    if (!present) normals[first + 1] = level;
    const evidence = walk.transport(target, k, "colour");

    const sign = present ? -1 : 1;
    const priorOverProposal = 0.5 * (score * score - level * level) + log(spread);
    let logRatio = sign * (jumps.logOddsOfPair(k, rest.length) + priorOverProposal) - before;
    if (rise === undefined) {
      const fall = VARIANCE_FALL.mean + VARIANCE_FALL.deviation * random.normal();
      logRatio += this.raiseVariance(target, first, second, -sign * fall);
    }
    const reached = target.evaluateLikelihood();
    if (log(random.uniform()) < logRatio + evidence + reached - walk.siteSum(target, k)) {
      jumps.place(target, present ? rest : [...rest, ...own]);
      return reached;
    }
    target.kernel.anchors.set(anchors);
    return likelihood;
  }

  /** Adds to the log variance between two links, and returns the change in the log of its prior. */
  private raiseVariance(target: Target, first: number, second: number, rise: number): number {
    const { jumps, varianceAt = 0 } = this;
    const d = target.model.dimension;
    const glide = 1 / target.kernel.precision[varianceAt * (d + 1)];
    const logPriorOf = (link: number): number => {
      const count = jumps.places.filter((place) => place === link * d + varianceAt).length;
      const increment = incrementOf(target, varianceAt, link);
      return (-0.5 * increment * increment) / (glide + count * jumps.prior.variance);
    };
    const before = logPriorOf(first) + logPriorOf(second);
    raiseBetween(target, varianceAt, first, second, rise);
    return logPriorOf(first) + logPriorOf(second) - before;
  }
}
