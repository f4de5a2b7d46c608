// The exact likelihood of a candidate model whose state is constant over a few long blocks, with its derivatives.
import { sum } from "d3-array";
import { exp, log } from "../math/elementary.ts";
import { constrain, type Layout, LocalReader } from "../model/layout.ts";

/** The step of the finite differences. The errors are smooth, and nearly linear, in every coordinate. */
const NUDGE = 1e-6;
/** A block whose errors are all zero would send its log variance to −∞. */
const LEAST_VARIANCE = 1e-16;

export interface Scored {
  /** The standardised series, with NaN for what is missing or lost to a difference. */
  readonly values: Float64Array;
  /** The indices whose terms count, rising. They are the same for all candidates. */
  readonly times: Int32Array;
  /** For each shift of the mean, the index of the first value at the new level. */
  readonly shifts: readonly number[];
}

/** A state has the layout's coordinates, the log variance and the mean among them, and then the size of each shift. */
export class BlockLikelihood {
  readonly blocks: number;
  readonly width: number;
  /** After `differentiate`: the gradient for each block, and the lower triangle of its information, by rows. */
  readonly gradient: Float64Array;
  readonly information: Float64Array;
  private readonly layout: Layout;
  private readonly scored: Scored;
  private readonly reader: LocalReader;
  private readonly state: Float64Array;
  /** Block b has the scored times from `edges[b]` to just before `edges[b + 1]`. */
  private readonly edges: number[];
  private readonly shifted: Float64Array;
  private readonly errors: Float64Array;
  /** For each coordinate, how the errors change with a nudge of its whole path. */
  private readonly slopes: Float64Array[];
  private readonly varianceAt: number;

  constructor(layout: Layout, scored: Scored, blocks: number) {
    const { values, times, shifts } = scored;
    this.layout = layout;
    this.scored = scored;
    this.blocks = blocks;
    this.width = layout.dimension + shifts.length;
    this.varianceAt = layout.logVarianceAt ?? -1;
    this.reader = new LocalReader(layout);
    this.state = new Float64Array(this.width);
    this.gradient = new Float64Array(blocks * this.width);
    this.information = new Float64Array(blocks * this.width * this.width);
    this.edges = Array.from({ length: blocks + 1 }, (_, b) => Math.round((b * times.length) / blocks));
    const { length } = values;
    const rows = new Float64Array((this.width + 2) * length);
    [this.shifted, this.errors, ...this.slopes] = Array.from({ length: this.width + 2 }, (_, row) =>
      rows.subarray(row * length, (row + 1) * length),
    );
  }

  /** The log-likelihood, without its −½ log 2π for each term. */
  evaluate(path: Float64Array): number {
    const { errors, edges, width, varianceAt } = this;
    this.predict(path, errors, -1);
    let total = 0;
    for (let b = 0; b < this.blocks; b++) {
      const count = edges[b + 1] - edges[b];
      const squares = this.productIn(b, errors, errors) + count * LEAST_VARIANCE;
      const logVariance = path[b * width + varianceAt];
      total -= 0.5 * (count * logVariance + squares * exp(-logVariance));
    }
    return total;
  }

  /**
   * Gauss and Newton's derivatives at the path last evaluated. A moving average carries a block's effect on into the
   * next, which is credited with it: that is exact for one block, and close for a path that changes slowly.
   */
  differentiate(path: Float64Array): void {
    const { errors, slopes, edges, width, varianceAt, gradient, information } = this;
    gradient.fill(0);
    information.fill(0);
    for (let k = 0; k < width; k++) {
      if (k === varianceAt) continue;
      const slope = slopes[k];
      this.predict(path, slope, k);
      for (let t = 0; t < slope.length; t++) slope[t] = (slope[t] - errors[t]) * (1 / NUDGE);
    }
    for (let b = 0; b < this.blocks; b++) {
      const precision = exp(-path[b * width + varianceAt]);
      for (let k = 0; k < width; k++) {
        if (k === varianceAt) continue;
        const row = (b * width + k) * width;
        gradient[b * width + k] = -precision * this.productIn(b, slopes[k], errors);
        for (let j = 0; j <= k; j++)
          if (j !== varianceAt) information[row + j] = precision * this.productIn(b, slopes[k], slopes[j]);
      }
      const count = edges[b + 1] - edges[b];
      const squares = precision * (this.productIn(b, errors, errors) + count * LEAST_VARIANCE);
      const excess = (squares - count) / 2;
      gradient[b * width + varianceAt] = excess;
      // With this curvature one step takes a log variance to its maximum, however far off that is. There it is count/2.
      information[(b * width + varianceAt) * width + varianceAt] =
        Math.abs(excess) < NUDGE ? count / 2 : excess / log(squares / count);
    }
  }

  /** 1 − Σφ, the share of its distance from the mean that a value gives up, averaged over the blocks. */
  pullOf(path: Float64Array): number {
    const { layout, state, width, blocks } = this;
    let total = 0;
    for (let b = 0; b < blocks; b++) {
      state.set(path.subarray(b * width, (b + 1) * width));
      total += 1 - sum(this.reader.read(constrain(layout, state), 0).ar.values);
    }
    return total / blocks;
  }

  /** The sum of the products of two series over a block's scored times. */
  private productIn(block: number, first: Float64Array, second: Float64Array): number {
    const { times } = this.scored;
    let total = 0;
    for (let i = this.edges[block], end = this.edges[block + 1]; i < end; i++)
      total += first[times[i]] * second[times[i]];
    return total;
  }

  /** Writes the prediction errors, with one coordinate nudged, if `nudge` names one. An error that a gap hides is 0. */
  private predict(path: Float64Array, errors: Float64Array, nudge: number): void {
    const { layout, state, edges, width, blocks } = this;
    const { times } = this.scored;
    const values = this.withoutShifts(path, nudge);
    for (let b = 0, t = layout.lags; b < blocks; b++) {
      // Most paths are constant, and reading a state costs as much as a short block's errors.
      let isNew = b === 0;
      for (let k = 0; k < width; k++) {
        isNew ||= path[b * width + k] !== path[(b - 1) * width + k];
        state[k] = path[b * width + k] + (k === nudge ? NUDGE : 0);
      }
      const { ar, ma, intercept } = isNew ? this.reader.read(constrain(layout, state), 0) : this.reader.local;
      const { lags: arLags, values: phi } = ar;
      const { lags: maLags, values: weights } = ma;
      for (const last = times[edges[b + 1] - 1]; t <= last; t++) {
        let error = values[t] - intercept;
        for (let m = 0; m < arLags.length; m++) error -= phi[m] * values[t - arLags[m]];
        for (let m = 0; m < maLags.length; m++)
          if (t >= maLags[m]) error -= weights[m] * errors[t - maLags[m]];
        errors[t] = Number.isNaN(error) ? 0 : error;
      }
    }
  }

  private withoutShifts(path: Float64Array, nudge: number): Float64Array {
    const { values, shifts } = this.scored;
    if (shifts.length === 0) return values;
    const { shifted } = this;
    shifted.set(values);
    for (let j = 0, k = this.layout.dimension; j < shifts.length; j++, k++) {
      const size = path[k] + (k === nudge ? NUDGE : 0);
      for (let t = shifts[j]; t < shifted.length; t++) shifted[t] -= size;
    }
    return shifted;
  }
}
