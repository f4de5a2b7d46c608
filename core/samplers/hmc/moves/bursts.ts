// A burst is a short stretch between two jumps of the log variance. A coefficient that leaves its level there, and
// returns, can explain part of it, and the variance is then lower. The sites know neither of that trade nor of any other
// level than the present one. So this move adds or removes the coefficient's two jumps without the burst's sites.
import { pairs, sort } from "d3-array";
import { log } from "../../../math/elementary.ts";
import type { Random } from "../../../math/random.ts";
import type { ObservedModel } from "../../../model/model.ts";
import type { Target } from "../target.ts";
import { incrementOf, raiseBetween } from "./anchors.ts";
import type { Jumps } from "./jumps.ts";
import { LoneWalk } from "./lone-walk.ts";
import type { Move } from "./move.ts";

/** In links. */
const LONGEST_BURST = 4;
/** The new level is a blind guess, so each coordinate gets several. */
const TRIES_PER_COORDINATE = 2;
/** How much the burst's log variance falls with the birth of the two jumps, and rises with their death. */
const VARIANCE_FALL = { mean: 0.8, deviation: 0.5 };

export class Bursts implements Move {
  private readonly jumps: Jumps;
  private readonly walk: LoneWalk;
  private readonly varianceAt: number;

  constructor(model: ObservedModel, jumps: Jumps, varianceAt: number) {
    this.jumps = jumps;
    this.varianceAt = varianceAt;
    this.walk = new LoneWalk(model, jumps.prior);
  }

  applies(): boolean {
    return this.jumps.applies();
  }

  step(target: Target, random: Random): void {
    const { varianceAt } = this;
    const d = target.model.dimension;
    // The move leaves these as they are, so it may depend on them.
    const links = this.jumps.places
      .filter((place) => place % d === varianceAt)
      .map((place) => Math.floor(place / d));
    const bursts = pairs(sort(new Set(links))).filter(([first, second]) => second - first <= LONGEST_BURST);
    if (bursts.length === 0) return;
    for (let tries = TRIES_PER_COORDINATE * (d - 1), { likelihood } = target; tries > 0; tries--) {
      const k = (varianceAt + 1 + Math.floor((d - 1) * random.uniform())) % d;
      const [first, second] = bursts[Math.floor(bursts.length * random.uniform())];
      likelihood = this.toggle(target, random, k, first, second, likelihood);
    }
    this.walk.finish(target);
  }

  /** Takes the likelihood of the present path, and returns that of the next. */
  private toggle(
    target: Target,
    random: Random,
    k: number,
    first: number,
    second: number,
    likelihood: number,
  ): number {
    const { jumps, walk } = this;
    const { counts } = walk;
    const d = target.model.dimension;
    walk.read(target, jumps.places, k);
    const present = counts[first];
    if (counts[second] !== present || present > 1) return likelihood;
    const anchors = target.kernel.anchors.slice();
    const own = [first * d + k, second * d + k];
    const rest = jumps.places.filter((place) => !own.includes(place));
    const sign = present ? -1 : 1;

    walk.blind(first, second);
    const before = walk.transport(target, k, "whiten") + likelihood - walk.siteSum(target, k);
    counts[first] = counts[second] = 1 - present;
    for (let anchor = first + 1; anchor <= second; anchor++) walk.normals[anchor] = random.normal();
    const evidence = walk.transport(target, k, "colour");
    const fall = VARIANCE_FALL.mean + VARIANCE_FALL.deviation * random.normal();
    const logPrior =
      sign * jumps.logOddsOfPair(k, rest.length) + this.raiseVariance(target, first, second, -sign * fall);
    const reached = target.evaluateLikelihood();
    if (log(random.uniform()) < evidence + reached - walk.siteSum(target, k) - before + logPrior) {
      jumps.place(target, present ? rest : [...rest, ...own]);
      return reached;
    }
    target.kernel.anchors.set(anchors);
    return likelihood;
  }

  /** Adds to the log variance between two links, and returns the change in the log of its prior. */
  private raiseVariance(target: Target, first: number, second: number, rise: number): number {
    const { jumps, varianceAt } = this;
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
