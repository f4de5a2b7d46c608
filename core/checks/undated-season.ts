// A season that no calendar suggests. It repeats exactly. The pitch of a voice or the length of a business cycle wanders,
// a hum seldom has a whole number of steps, and a resonance dies away.
import { mean, range } from "d3-array";

/** A shorter period is as well fitted by more lags. */
const SHORTEST_PERIOD = 4;
/** Over fewer cycles, a wandering pitch may line up by chance. */
const LEAST_CYCLES = 6;
/** A period must peak at so many of its multiples. */
const MULTIPLES = 3;
/** Its correlation there must be this many times those of the lags beside it. A tone's is a broad hump. */
const SHARPNESS = 1.4;
/** Quarters, weekdays, months and hours that came without dates may have a smooth season, if it is this strong. */
const SMOOTH = { periods: [4, 7, 12, 24], correlation: 0.3 };
/** The standard errors that the later multiples must have together. */
const REPEAT_SCORE = 2.5;
/** Correlation that swings between the multiples must keep this share of its size as far as this multiple. */
const LASTING = { share: 0.5, multiple: 6 };
/** A season must come this near the strongest of the lags, and its shortest period that near the multiple that does. */
const NEAR = { strongest: 0.8, multiple: 0.6 };

export interface Correlogram {
  /** At any lag. */
  correlationAt(lag: number): number;
  /** From lag 1, the size past which a correlation counts. Periods are looked for as far as they go. */
  readonly limits: Float32Array;
  /** The length of the series behind it. */
  readonly count: number;
}

function repeats({ correlationAt, limits, count }: Correlogram, period: number): boolean {
  const own = correlationAt(period);
  if (!(own > limits[period - 1]) || count < LEAST_CYCLES * period) return false;
  // A level that shifts raises the correlation at every lag, while a season's averages zero over a cycle.
  const floor = mean(range(period + 1, 2 * period), (lag) => correlationAt(lag)) ?? 0;
  if (own - floor <= limits[period - 1]) return false;
  const multiples = range(1, MULTIPLES + 1).map((multiple) => multiple * period);
  const ratio = SMOOTH.periods.includes(period) && own > SMOOTH.correlation ? 1 : SHARPNESS;
  const isPeak = (lag: number): boolean =>
    correlationAt(lag) > ratio * Math.max(0, correlationAt(lag - 1), correlationAt(lag + 1));
  // A seasonal lag fades, so that its third multiple may be lost in noise. A pitch has a long period, and gets no such doubt.
  if (!multiples.slice(0, period > Math.max(...SMOOTH.periods) ? MULTIPLES : 2).every(isPeak)) return false;
  const [, second, third] = multiples.map(correlationAt);
  if ((second + third) * Math.sqrt(count / 2) < REPEAT_SCORE) return false;

  const swings = correlationAt(Math.round(1.5 * period)) < -LASTING.share * second;
  const far = period * Math.min(LASTING.multiple, Math.floor(count / (2 * period)));
  // A sample correlation has fewer pairs at a far lag.
  return !swings || correlationAt(far) / (1 - far / count) > LASTING.share * own;
}

export function undatedSeason(correlogram: Correlogram): number | undefined {
  const { correlationAt, limits } = correlogram;
  const periods = range(SHORTEST_PERIOD, limits.length + 1);
  const repeated = periods.filter((period) => repeats(correlogram, period));
  // Otherwise a multiple of a wandering pitch may pass by chance.
  const least = NEAR.strongest * Math.max(...periods.map(correlationAt));
  const strong = repeated.find((period) => correlationAt(period) >= least);
  if (strong === undefined) return undefined;
  return repeated.find(
    (period) => strong % period === 0 && correlationAt(period) >= NEAR.multiple * correlationAt(strong),
  );
}
