import { mean, range, sum } from "d3-array";
import type { ChainDraws } from "../chain/draws.ts";
import { columnQuantiles } from "../math/column-quantiles.ts";
import { exp, log } from "../math/elementary.ts";
import { evenlySpaced } from "../math/order-statistics.ts";
import { cellAverager } from "../model/cell-averages.ts";
import { LocalReader } from "../model/layout.ts";
import { modelOf } from "../model/model.ts";
import { frequencyGrid, longestStride, transferOf } from "../model/transfer.ts";
import { placeFinder, stateGridOf } from "./interpolation.ts";
import { pooledDraws } from "./pooled-draws.ts";
import type { BandedSpectrum, Spectrum } from "./posterior.ts";

const TIMES = 100;
/** A fit with many frequencies gets fewer times, to keep to so many cells. A season's many peaks cost more. */
const CELLS = { plain: 26_000, seasonal: 4000, fewestTimes: 20 };
/** The steps of the grid of frequencies, the fewest with a season, and the most that a narrow peak gets. */
const STEPS = { plain: 63, seasonal: 96, most: 504 };
/** Odd, so that the median is one of the draws and commutes with the logarithm. */
const DRAWS = 255;
/** A fit's grid is chosen on so many states and draws. */
const PILOT = { states: 5, draws: 41 };
/** A peak that is this many times as high as the next cell needs a finer grid. */
const UNRESOLVED = 3;
/** A finer grid must keep this share of the power. */
const KEPT_POWER = 0.9;
const BAND = [0.025, 0.5, 0.975];
const [LOW, MEDIAN, HIGH] = BAND.keys();
/** Variances are taken relative to one draw's, and within this log ratio, to stay inside single precision. */
const WIDEST_RATIO = 40;

/** Quantiles over draws at one state, each indexed [frequency][probability]. */
interface StateSpectrum {
  readonly transfer: Float32Array;
  /** f(ω), and its average over each cell, in units of exp(`logUnit`). */
  readonly density: Float32Array;
  readonly averaged: Float32Array;
  readonly logUnit: number;
}

/** Writes a draw's row of `stateSpectra`: its transfer, its density, and its density's averages. */
function writeRow(variance: number, transfer: Float64Array, averaged: Float64Array, row: Float32Array): void {
  const width = transfer.length;
  for (let k = 0; k < width; k++) {
    const density = variance / transfer[k];
    row[k] = transfer[k];
    row[width + k] = density;
    row[2 * width + k] = averaged[k] === transfer[k] ? density : variance / averaged[k];
  }
}

/** Returns a function from a state to its spectrum. Unless `averages`, cells are given their values at the frequencies. */
function stateSpectra(
  chains: readonly ChainDraws[],
  frequencies: Float64Array,
  { mostDraws = DRAWS, averages = true } = {},
): (state: number) => StateSpectrum {
  const [first] = chains;
  const reader = new LocalReader(modelOf(first.settings));
  const count = Math.min(mostDraws, (sum(chains, (chain) => chain.paths.length) - 1) | 1);
  const draws = pooledDraws(chains, count).map(({ path, row }) => ({ path, logSigma2: log(row[0]) }));
  const width = frequencies.length;
  const evaluate = transferOf(reader.local, frequencies);
  const average = averages ? cellAverager(reader.local, frequencies) : undefined;
  const units = 2 * log(first.scale) - log(2 * Math.PI);
  const rows = draws.map(() => new Float32Array(3 * width));
  const pointwise = rows.map((row) => row.subarray(0, 2 * width));
  const known = new Map<number, StateSpectrum>();

  function spectrumAt(state: number): StateSpectrum {
    const reference = reader.read(draws[0].path, state, draws[0].logSigma2).logVariance;
    let isNarrow = false;
    for (let draw = 0; draw < draws.length; draw++) {
      const { logVariance } = reader.read(draws[draw].path, state, draws[draw].logSigma2);
      const variance = exp(Math.max(-WIDEST_RATIO, Math.min(WIDEST_RATIO, logVariance - reference)));
      const transfer = evaluate();
      const averaged = average?.(transfer) ?? transfer;
      writeRow(variance, transfer, averaged, rows[draw]);
      isNarrow ||= averaged !== transfer;
    }
    const table = columnQuantiles(isNarrow ? rows : pointwise, BAND);
    const [transfer, density, averaged] = [0, 1, isNarrow ? 2 : 1].map((part) =>
      table.subarray(part * width * BAND.length, (part + 1) * width * BAND.length),
    );
    return { transfer, density, averaged, logUnit: reference + units };
  }

  return (state) => {
    const spectrum = known.get(state) ?? spectrumAt(state);
    known.set(state, spectrum);
    return spectrum;
  };
}

/** From 0 to π. A season's harmonics lie on the grid, with at least three points between two. */
function modelGrid({ settings }: ChainDraws): { steps: number; isSeasonal: boolean } {
  const period = longestStride(new LocalReader(modelOf(settings)).local);
  if (period === 1) return { steps: STEPS.plain, isSeasonal: false };
  return { steps: period * Math.max(2, Math.ceil(STEPS.seasonal / period)), isSeasonal: true };
}

/**
 * Halves the cells while a peak is too narrow for them. It stops short of cells that are narrower than the doubt about
 * the peak's place: most draws then have the peak outside any one cell, and the medians lose it.
 */
function refinedSteps(chains: readonly ChainDraws[], coarsest: number): number {
  const states = evenlySpaced(chains[0].times.length, PILOT.states);
  const pilot = (steps: number): { powers: number[]; isCoarse: boolean } => {
    const spectrumAt = stateSpectra(chains, frequencyGrid(steps), { mostDraws: PILOT.draws });
    const medians = states.map((state) =>
      spectrumAt(state).averaged.filter((_, i) => i % BAND.length === MEDIAN),
    );
    const isSpike = (f: Float32Array, k: number): boolean =>
      f[k] >= Math.max(f[k - 1], f[k + 1]) && f[k] > UNRESOLVED * Math.min(f[k - 1], f[k + 1]);
    return {
      powers: medians.map((f) => (sum(f) - (f[0] + f[steps]) / 2) / steps),
      isCoarse: medians.some((f) => range(1, steps).some((k) => isSpike(f, k))),
    };
  };
  const first = pilot(coarsest);
  let steps = coarsest;
  for (let latest = first; latest.isCoarse && 2 * steps <= STEPS.most; steps *= 2) {
    latest = pilot(2 * steps);
    if ((mean(latest.powers, (power, i) => power / first.powers[i]) ?? 0) < KEPT_POWER) break;
  }
  return steps;
}

/** The medians on a grid of times and frequencies, and a function for any other table on it. */
function tabulate(chains: readonly ChainDraws[], steps: number, timeCount: number, averages: boolean) {
  const times = Int32Array.from(evenlySpaced(chains[0].length, timeCount), (i) => i + 1);
  const frequencies = frequencyGrid(steps);
  const spectrumAt = stateSpectra(chains, frequencies, { averages });
  const places = Array.from(times, placeFinder(stateGridOf(chains[0])));

  function logsOf(part: "transfer" | "density" | "averaged", quantile: number): Float32Array {
    const values = new Float32Array(times.length * frequencies.length);
    for (const [time, place] of places.entries()) {
      const [before, after] = [Math.floor(place), Math.ceil(place)].map(spectrumAt);
      const share = place - Math.floor(place);
      const [unitBefore, unitAfter] = part === "transfer" ? [0, 0] : [before.logUnit, after.logUnit];
      const ratio = exp(unitAfter - unitBefore);
      for (let k = 0, at = quantile; k <= steps; k++, at += BAND.length) {
        const first = before[part][at];
        const second = after[part][at];
        // Between two states, a mean of logarithms would lose the power of a peak that moves to another cell.
        values[time * frequencies.length + k] =
          part === "averaged"
            ? log(first + share * (ratio * second - first)) + unitBefore
            : log(first) + unitBefore + (share && share * log((ratio * second) / first));
      }
    }
    return values;
  }

  const [logDensity, logTransfer2] = [logsOf("density", MEDIAN), logsOf("transfer", MEDIAN)];
  return { medians: { times, frequencies, logDensity, logTransfer2 }, logsOf };
}

/**
 * The posterior medians of log f_t(ω) = log σ²_t − log 2π − log g_t(ω) and of log g_t(ω), with g = |a|²/|b|², taken over draws.
 * The grid depends on the series and the model alone, so that likelihoods can be compared cell by cell.
 */
export function medianSpectrumOf(chains: readonly ChainDraws[]): Spectrum {
  return tabulate(chains, modelGrid(chains[0]).steps, TIMES, false).medians;
}

/** A fit's spectrum: those medians on a grid that suits its peaks, with the density's 95% band and its cells' averages. */
export function spectrumOf(chains: readonly ChainDraws[]): BandedSpectrum {
  const { steps: coarsest, isSeasonal } = modelGrid(chains[0]);
  const steps = isSeasonal ? coarsest : refinedSteps(chains, coarsest);
  const affordable = Math.floor((isSeasonal ? CELLS.seasonal : CELLS.plain) / (steps + 1));
  const timeCount = Math.max(CELLS.fewestTimes, Math.min(TIMES, affordable));
  const { medians, logsOf } = tabulate(chains, steps, timeCount, true);
  return {
    ...medians,
    logDensityLow: logsOf("density", LOW),
    logDensityHigh: logsOf("density", HIGH),
    averaged: {
      logDensityLow: logsOf("averaged", LOW),
      logDensity: logsOf("averaged", MEDIAN),
      logDensityHigh: logsOf("averaged", HIGH),
    },
  };
}
