// A cycle too slow for any order to reach, such as the sunspots' in monthly values. It leaves the residuals a correlation
// that is small at every lag, and so passes the check of lags. Their spectrum adds those lags up.
import { greatest, range, sum } from "d3-array";
import { chiSquareScore, normalQuantile } from "../math/distributions.ts";
import { cos } from "../math/elementary.ts";

/** A higher order can follow a shorter cycle. */
const SHORTEST = 24;
/** Frequencies are tried at so many times the resolution of the lags. */
const FINENESS = 8;
const FALSE_ALARMS = 0.002;
/** The residuals' spectrum must be so many times that of white noise. */
const SMALLEST = 2.5;

/** The period in steps, if there is such a cycle. `correlations` are those of `count` residuals, from lag 1. */
export function slowCycle(correlations: Float32Array, count: number): number | undefined {
  const lags = correlations.length;
  // Tukey's lag window, whose estimate is about a χ² with these degrees of freedom.
  const degrees = (8 * count) / (3 * lags);
  const powerAt = (period: number): number =>
    1 +
    sum(correlations, (correlation, i) => {
      const weight = 1 + cos((Math.PI * (i + 1)) / lags);
      return weight * correlation * cos((2 * Math.PI * (i + 1)) / period);
    });
  // The lags must span a cycle twice. The first and last points only show whether their neighbours are peaks.
  const grid = range(2 * FINENESS - 1, (FINENESS * lags) / SHORTEST + 1).map((k) => (FINENESS * lags) / k);
  const powers = grid.map(powerAt);
  const peaks = range(1, grid.length - 1).filter((i) => powers[i] > Math.max(powers[i - 1], powers[i + 1]));
  const highest = greatest(peaks, (i) => powers[i]);
  if (highest === undefined || powers[highest] < SMALLEST) return undefined;
  const critical = normalQuantile(1 - FALSE_ALARMS / Math.ceil((2 * lags) / SHORTEST));
  return chiSquareScore(degrees * powers[highest], degrees) > critical
    ? Math.round(grid[highest])
    : undefined;
}
