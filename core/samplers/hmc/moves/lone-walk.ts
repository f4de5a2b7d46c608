// One coordinate's anchors, given those of the others, with the sites in place of the likelihood. That is a Gaussian
// random walk in one dimension, so a pass of a scalar Kalman filter integrates the path out, at a small share of the
// cost of a factorisation. A message is the information and the shift of exp(shift × θ − ½ information × θ²).
import { log } from "../../../math/elementary.ts";
import type { ObservedModel } from "../../../model/model.ts";
import type { JumpLaw } from "../../../model/priors/definition.ts";
import { foldOf } from "../fold.ts";
import type { Target } from "../target.ts";
import { anchorIndex } from "./anchors.ts";

/** The operations of a pass, for each link (see ../work.ts). */
const PASS_COST = 6;
/** A product of pivots is turned into its logarithm before it can overflow. */
const LARGEST_PRODUCT = 1e100;

export class LoneWalk {
  /** The number of jumps in each link. */
  readonly counts: Int32Array;
  /** A link's variance without jumps. */
  glide = 0;
  /** During `scan`: one more jump would multiply the evidence by √`shrinkage` × exp(`exponent`). */
  shrinkage = 1;
  exponent = 0;
  /** The standard normals behind the anchors. */
  readonly normals: Float64Array;
  /** The passes over the links that are not yet counted as work. */
  private passes = 0;
  /** That of θ₀'s prior, which is kept with the first anchor's site. */
  private initialPrecision = 0;
  private readonly jumpVariance: number;
  private readonly links: number;
  /** For each anchor, the information and shift of its site, and those of all from there to the end that `filter` began at. */
  private readonly sites: Float64Array;
  private readonly messages: Float64Array;

  constructor({ observations }: ObservedModel, { steps, variance }: JumpLaw) {
    const links = 2 * foldOf(observations.times.length, steps).links;
    this.links = links;
    this.jumpVariance = variance;
    this.counts = new Int32Array(links);
    this.sites = new Float64Array(2 * (links + 1));
    this.messages = new Float64Array(2 * (links + 1));
    this.normals = new Float64Array(links + 1);
  }

  /** Takes the jumps, glide and sites of coordinate k, with the other coordinates where they stand. */
  read({ kernel, model, statics, fold }: Target, places: readonly number[], k: number): void {
    const { anchors, sites: whole } = kernel;
    const { sites, links } = this;
    const d = model.dimension;
    const width = d + (d * (d + 1)) / 2;
    const diagonal = statics.currentRoot()[k * d + k];
    this.glide = fold.spacing / (diagonal * diagonal);
    this.counts.fill(0);
    for (const place of places) if (place % d === k) this.counts[(place - k) / d]++;
    this.passes += d;
    sites.fill(0);
    sites[0] = this.initialPrecision = kernel.initialPrecision[k];
    // The middle anchor has a site in each lane, and they add up.
    for (let at = 0; at < links + 2; at++) {
      const row = at >> 1;
      const lane = at & 1;
      const site = 2 * row * width + lane;
      const state = 2 * row * d + lane;
      const entries = site + 2 * d + k * (k + 1);
      let shift = whole[site + 2 * k];
      for (let j = 0; j < k; j++) shift -= whole[entries + 2 * j] * anchors[state + 2 * j];
      for (let j = k + 1; j < d; j++)
        shift -= whole[site + 2 * (d + k) + j * (j + 1)] * anchors[state + 2 * j];
      const anchor = lane === 0 ? row : links - row;
      sites[2 * anchor] += whole[entries + 2 * k];
      sites[2 * anchor + 1] += shift;
    }
  }

  /** Leaves out the sites of the anchors between two links. */
  blind(first: number, second: number): void {
    this.sites.fill(0, 2 * Math.max(0, first + 1), 2 * (second + 1));
    if (first < 0) this.sites[0] = this.initialPrecision;
  }

  /** The sum of the sites, at the anchors of coordinate k. */
  siteSum(target: Target, k: number): number {
    const { sites, links } = this;
    const { anchors } = target.kernel;
    let sum = 0;
    for (let anchor = 0; anchor <= links; anchor++) {
      const value = anchors[anchorIndex(target, k, anchor)];
      const information = sites[2 * anchor] - (anchor === 0 ? this.initialPrecision : 0);
      sum += value * (sites[2 * anchor + 1] - 0.5 * information * value);
    }
    return sum;
  }

  /** After its edits of the anchors: counts its work, and evaluates the target. */
  finish(target: Target): void {
    target.work += PASS_COST * this.passes * this.links;
    this.passes = 0;
    target.rewhiten();
    target.evaluate();
  }

  private varianceOf(link: number): number {
    return this.glide + this.counts[link] * this.jumpVariance;
  }

  /** Passes messages from the last anchor to the first, or the other way. Returns the log evidence, up to a constant. */
  filter(fromLast = true): number {
    const { sites, messages, links } = this;
    let information = 0;
    let shift = 0;
    let sum = 0;
    let product = 1;
    this.passes++;
    for (let i = 0; ; i++) {
      const anchor = fromLast ? links - i : i;
      messages[2 * anchor] = information += sites[2 * anchor];
      messages[2 * anchor + 1] = shift += sites[2 * anchor + 1];
      if (i === links) return 0.5 * (sum + (shift * shift) / information - log(product * information));
      const variance = this.varianceOf(fromLast ? anchor - 1 : anchor);
      const pivot = 1 + variance * information;
      const kept = 1 / pivot;
      sum += shift * shift * variance * kept;
      information *= kept;
      shift *= kept;
      product *= pivot;
      if (product < LARGEST_PRODUCT) continue;
      sum -= log(product);
      product = 1;
    }
  }

  /**
   * Visits each link with the Bayes factor of one more jump than `base` gives it. `visit` may change that link's
   * count, and the later links see the change (Gerlach, Carter and Kohn 2000).
   */
  scan(forwards: boolean, base: (link: number) => number, visit: (link: number) => void): void {
    const { sites, messages, links, jumpVariance } = this;
    this.filter(forwards);
    this.passes += 2;
    let information = 0;
    let shift = 0;
    for (let i = 0; i < links; i++) {
      const link = forwards ? i : links - 1 - i;
      const behind = forwards ? link : link + 1;
      const ahead = forwards ? link + 1 : link;
      information += sites[2 * behind];
      shift += sites[2 * behind + 1];
      const both = information * messages[2 * ahead];
      const score = information * messages[2 * ahead + 1] - messages[2 * ahead] * shift;
      const without = information + messages[2 * ahead] + (this.glide + base(link) * jumpVariance) * both;
      const inverse = 1 / (without * (without + jumpVariance * both));
      this.shrinkage = without * without * inverse;
      this.exponent = 0.5 * jumpVariance * score * score * inverse;
      visit(link);
      const kept = 1 / (1 + this.varianceOf(link) * information);
      information *= kept;
      shift *= kept;
    }
  }

  /**
   * Finds the standard normals behind the anchors of coordinate k, or sets the anchors from them, at the present jumps and glide.
   * Returns what `filter` does.
   */
  transport(target: Target, k: number, way: "whiten" | "colour"): number {
    const { messages, normals, links } = this;
    const { anchors } = target.kernel;
    const evidence = this.filter();
    this.passes += 2;
    for (let anchor = 0, before = 0; anchor <= links; anchor++) {
      const tie = anchor > 0 ? 1 / this.varianceOf(anchor - 1) : 0;
      const variance = 1 / (tie + messages[2 * anchor]);
      const mean = before + variance * (messages[2 * anchor + 1] - messages[2 * anchor] * before);
      const at = anchorIndex(target, k, anchor);
      if (way === "whiten") normals[anchor] = (anchors[at] - mean) / Math.sqrt(variance);
      else anchors[at] = mean + normals[anchor] * Math.sqrt(variance);
      before = anchors[at];
      if (2 * anchor === links) anchors[at + 1] = before;
    }
    return evidence;
  }
}
