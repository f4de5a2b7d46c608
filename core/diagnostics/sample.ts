import { bisectRight } from "d3-array";
import { betaQuantile } from "../math/distributions.ts";
import { quantileOfSorted } from "../math/order-statistics.ts";
import { Indicators } from "./autocovariance.ts";
import { effectiveSize, potentialScaleReduction } from "./estimators.ts";
import { fold, type Ranking, rank, scoreMoments, withoutMiddles } from "./ranking.ts";

/** The R-hat reported for constant draws. The true value is infinite or undefined, which JSON cannot hold. */
const MAX_RHAT = 100;
/** Φ(−1) and Φ(1). */
const ONE_SIGMA = [0.1586553, 0.8413447];

interface Rankings {
  readonly sorted: Float64Array;
  /** The chains cut into halves. */
  readonly split: Ranking;
}

/**
 * The draws of one parameter, with the diagnostics of Vehtari et al. (2021). They equal ArviZ's, except that
 * one chain has an R-hat too, from its halves, and that draws which never move count as one.
 * Each is computed once, when it is first asked for. The draws must stay as they are until then.
 */
export class Sample {
  /** The one whose ranks stand in the workspace that all share. */
  private static latest?: Sample;
  private readonly draws: Float64Array;
  private readonly chains: number;
  private readonly halfLength: number;
  private rankings?: Rankings;
  private indicators?: Indicators;
  /** How many of the smallest draws are currently marked with a one in `indicators`. */
  private marked = 0;
  private bulk?: { readonly ess: number; readonly rhat: number };
  private tail?: number;
  private spreadRhat?: number;

  /** `draws` holds the chains end to end: finite values, at least four in each. */
  constructor(draws: Float64Array, chains: number) {
    this.draws = draws;
    this.chains = chains;
    this.halfLength = (draws.length / chains) >> 1;
  }

  private get ranked(): Rankings {
    if (Sample.latest === this && this.rankings) return this.rankings;
    const length = this.draws.length / this.chains;
    const whole = rank(this.draws);
    Sample.latest = this;
    this.rankings = { sorted: whole.sorted, split: length % 2 ? withoutMiddles(whole, length) : whole };
    return this.rankings;
  }

  private get moves(): boolean {
    const { sorted } = this.ranked;
    return sorted[0] < sorted[sorted.length - 1];
  }

  quantile(p: number): number {
    return quantileOfSorted(this.ranked.sorted, p);
  }

  /** The effective size of the rank-normalised draws. */
  essBulk(): number {
    return this.moves ? this.bulkFigures().ess : 1;
  }

  /** The lesser effective size of the 5% and 95% quantiles. */
  essTail(): number {
    this.tail ??= Math.min(this.essQuantile(0.05), this.essQuantile(0.95));
    return this.tail;
  }

  /** The greater split R-hat of the rank-normalised draws and of their distances from the median. */
  rhat(): number {
    this.spreadRhat ??= potentialScaleReduction(scoreMoments(fold(this.ranked.split), this.halfLength));
    // The spread has none if all distances are equal.
    const rhat = Math.max(this.bulkFigures().rhat, this.spreadRhat || 0);
    return this.moves && rhat < MAX_RHAT ? rhat : MAX_RHAT;
  }

  /** The Monte Carlo standard error of the p-quantile: half of its central 68% interval. */
  quantileError(p: number): number {
    const { sorted } = this.ranked;
    const n = sorted.length;
    const ess = this.essQuantile(p);
    const [low, high] = ONE_SIGMA.map((level) => n * betaQuantile(level, ess * p + 1, ess * (1 - p) + 1) - 1);
    return (sorted[Math.ceil(Math.min(high, n - 1))] - sorted[Math.floor(Math.max(low, 0))]) / 2;
  }

  /**
   * The effective size of the indicator of a draw at or below the p-quantile. Fastest when called with
   * increasing p.
   */
  private essQuantile(p: number): number {
    if (!this.moves) return 1;
    const { sorted, places } = this.ranked.split;
    const threshold = this.quantile(p);
    const count = bisectRight(sorted, threshold);
    this.indicators ??= new Indicators(2 * this.chains, this.halfLength);
    // Start from no ones, or from all, if that is nearer than the last quantile.
    let marked = this.marked;
    const nearerEnd = 2 * count < sorted.length ? 0 : sorted.length;
    if (Math.abs(count - nearerEnd) < Math.abs(count - marked)) {
      this.indicators.fill(nearerEnd > 0);
      marked = nearerEnd;
    }
    this.indicators.flip(places, Math.min(marked, count), Math.max(marked, count));
    this.marked = count;
    return effectiveSize(this.indicators.moments());
  }

  private bulkFigures(): { readonly ess: number; readonly rhat: number } {
    if (this.bulk) return this.bulk;
    const moments = scoreMoments(this.ranked.split, this.halfLength);
    this.bulk = { ess: effectiveSize(moments), rhat: potentialScaleReduction(moments) };
    return this.bulk;
  }
}
