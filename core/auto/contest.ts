// Scores candidates on one series. All are scored on the same values in the same units, whatever they take of them first.
import { range, sum } from "d3-array";
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { log } from "../math/elementary.ts";
import { prepareSeries } from "../series/prepare.ts";
import { differenceLags } from "../series/transform.ts";
import { type Candidate, logPriorOf, termsOf, transformOf } from "./candidate.ts";
import { type Centre, type Evidence, evidenceOf } from "./evidence.ts";
import { type LevelRange, levelRangeOf } from "./level.ts";
import { proposeShifts } from "./shifts.ts";

/** More values than this would seldom change the choice, so a longer series is scored on evenly spaced stretches. */
const MOST_VALUES = 12_000;
/** A stretch has at least so many values, and so many times the longest lag. */
const STRETCH = { values: 750, reaches: 6 };
const POINTS_PER_LAG = 25;
const FEWEST_LAGS = 2;
/** Lags are given up while gaps would hide more than this share of the terms that one lag leaves. */
const MOST_HIDDEN = 0.3;
/** A level with more than this share of the variance may wander. */
const WANDERING_SHARE = 0.15;

export interface Entry {
  readonly candidate: Candidate;
  /** The log of the model's posterior probability, up to a constant. */
  readonly score: number;
  /** How often the series is pulled back to its mean over its length, T(1 − Σφ). */
  readonly pulls: number;
  readonly constant?: Evidence["constant"];
}

/** What the lags of any candidate may reach. */
export interface Reach {
  /** The user's order, if there is one. */
  readonly order?: number;
  /** Each period, with the most periods that a lag may go back. */
  readonly seasons: readonly { readonly period: number; readonly cycles: number }[];
}

/** A series after some logarithm and differences, standardised, with each value at the index of its level. */
interface Version {
  readonly values: Float64Array;
  readonly centre: Centre;
  /** What takes the density of its scored values to that of the levels. A difference's Jacobian is 1. */
  readonly logJacobian: number;
  readonly shifts: readonly (readonly number[])[];
}

/** Evenly spaced stretches, with a gap between each and the next that no lag can span. */
function excerptOf(values: Float64Array, reach: number): Float64Array {
  const length = Math.max(STRETCH.values, STRETCH.reaches * reach);
  const count = Math.max(2, Math.floor(MOST_VALUES / length));
  if (values.length <= Math.max(MOST_VALUES, count * length)) return values;
  const excerpt = new Float64Array(count * (length + reach)).fill(Number.NaN);
  for (let i = 0; i < count; i++) {
    const from = Math.floor((i * (values.length - length)) / (count - 1));
    excerpt.set(values.subarray(from, from + length), i * (length + reach));
  }
  return excerpt;
}

/** The indices that have their value and all that a difference, `order` lags and the seasons may need. */
function scoredTimes(values: Float64Array, order: number, seasons: Reach["seasons"]): Int32Array {
  const lags = seasons.reduce(
    (earlier, { period, cycles }) =>
      range(cycles + 1).flatMap((cycle) => earlier.map((lag) => lag + cycle * period)),
    range(order + 2),
  );
  return Int32Array.from(values.keys()).filter((t) =>
    lags.every((lag) => t >= lag && !Number.isNaN(values[t - lag])),
  );
}

export class Contest {
  readonly highestOrder: number;
  readonly times: Int32Array;
  readonly level: LevelRange;
  private readonly levels: Float64Array;
  private readonly entries = new Map<string, Entry>();
  private readonly versions = new Map<string, Version | undefined>();

  constructor(values: Float64Array, { order, seasons }: Reach) {
    const levels = excerptOf(
      values,
      LIMITS.order + 1 + sum(seasons, ({ period, cycles }) => period * cycles),
    );
    let highest =
      order ?? Math.max(FEWEST_LAGS, Math.min(LIMITS.order, Math.floor(levels.length / POINTS_PER_LAG)));
    let times = scoredTimes(levels, highest, seasons);
    const enough = (1 - MOST_HIDDEN) * scoredTimes(levels, 1, seasons).length;
    while (order === undefined && times.length < enough) times = scoredTimes(levels, --highest, seasons);
    this.levels = levels;
    this.highestOrder = highest;
    this.times = times;
    this.level = levelRangeOf(levels, seasons.length > 0);
  }

  /** How many shifts are proposed for the series as this candidate takes it. */
  shiftsFor(candidate: Candidate): number {
    return this.versionFor(candidate)?.shifts.length ?? 0;
  }

  /** Undefined if the series cannot be taken as the candidate takes it. Its fit starts from that of `near`. */
  score(candidate: Candidate, near?: Entry): Entry | undefined {
    const key = JSON.stringify(candidate);
    const known = this.entries.get(key);
    if (known) return known;
    const version = this.versionFor(candidate);
    if (!version || candidate.shifts > version.shifts.length) return undefined;
    const { values, centre, logJacobian } = version;
    const shifts = version.shifts[candidate.shifts - 1] ?? [];
    const isAlike = near && String(lagsOf(near.candidate)) === String(lagsOf(candidate));
    const { logEvidence, constant, pull } = evidenceOf(
      termsOf(candidate),
      { values, times: this.times, shifts },
      { centre, start: isAlike ? near.constant : undefined },
    );
    const score = logEvidence + logJacobian + logPriorOf(candidate, this.times.length, this.level);
    const pulls = pull * this.times.length;
    const entry = { candidate, score: Number.isFinite(score) ? score : -Infinity, pulls, constant };
    this.entries.set(key, entry);
    return entry;
  }

  private versionFor(candidate: Candidate): Version | undefined {
    const key = `${candidate.isLog} ${lagsOf(candidate)}`;
    if (!this.versions.has(key)) this.versions.set(key, this.prepare(candidate));
    return this.versions.get(key);
  }

  private centreOf(differences: number, center: number): Centre {
    if (differences > 1 && center === 0) return "zero";
    return differences === 0 && this.level.share < WANDERING_SHARE ? "free" : "held";
  }

  private prepare(candidate: Candidate): Version | undefined {
    const { levels, times } = this;
    try {
      const steps = { transform: transformOf(candidate), season: termsOf(candidate).season };
      const { series, offset } = prepareSeries(levels, { ...steps, gaps: "skip" });
      const values = new Float64Array(levels.length).fill(Number.NaN);
      values.set(series.values, offset);
      const logJacobian =
        -times.length * log(series.scale) - (candidate.isLog ? sum(times, (t) => log(levels[t])) : 0);
      return {
        values,
        centre: this.centreOf(lagsOf(candidate).length, series.center),
        logJacobian,
        shifts: proposeShifts(values),
      };
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}

function lagsOf(candidate: Candidate): number[] {
  const seasonalDifferences = candidate.seasons.flatMap(({ period, differences }) =>
    Array(differences).fill(period),
  );
  return differenceLags({ transform: transformOf(candidate), seasonalDifferences });
}
