// The peaks of a signal's spectrum, each followed over time with a band. `derived.ts` follows only the highest.

import { greatest, range } from "d3-array";
import type { ChainDraws } from "../chain/draws.ts";
import { evenlySpaced, quantile } from "../math/order-statistics.ts";
import { LocalReader } from "../model/layout.ts";
import { modelOf } from "../model/model.ts";
import { frequencyGrid, transferOf } from "../model/transfer.ts";
import { pooledDraws } from "./pooled-draws.ts";

const STATES = 100;
const DRAWS = 161;
/** The cells of the search from 0 to π. A peak is placed within its cell, so they only have to keep two peaks apart. */
const CELLS = 384;
/** A peak counts if the spectrum falls by this factor (3 dB) on both sides before it rises any higher. */
const PROMINENCE = 2;
/** A resonance is clear where this share of the draws have its peak. */
const CLEAR_SHARE = 0.9;
/** A shorter track is left out. */
const FEWEST_STATES = 3;

/** At each of its times t, the median and 95% interval of a peak's angular frequency, over the draws that have it. */
export type Resonance = readonly {
  readonly t: number;
  readonly low: number;
  readonly median: number;
  readonly high: number;
}[];

interface DrawnPeak {
  readonly omega: number;
  readonly prominence: number;
}

/** The frequencies between two troughs of the spectrum, within which draws are taken to have the same peak. */
type Basin = readonly [from: number, to: number];

interface ClearPeak {
  readonly basin: Basin;
  readonly point: Resonance[number];
}

const holds = ([from, to]: Basin, omega: number): boolean => from <= omega && omega < to;

/** `transfer` is |a|²/|b|² on the grid, so the spectrum's peaks are its minima. */
function peaksOf(transfer: Float64Array): DrawnPeak[] {
  const peaks: DrawnPeak[] = [];
  for (let k = 1; k < CELLS; k++) {
    const here = transfer[k];
    if (!(here < transfer[k - 1] && here <= transfer[k + 1])) continue;
    const highestTowards = (side: number): number => {
      let highest = here;
      for (let j = k; j >= 0 && j <= CELLS && transfer[j] >= here; j += side)
        highest = Math.max(highest, transfer[j]);
      return highest;
    };
    const prominence = Math.min(highestTowards(-1), highestTowards(1)) / here;
    // Near a root, |a|² is a parabola in ω, however narrow the spectrum's peak is.
    const shift = (transfer[k - 1] - transfer[k + 1]) / (2 * (transfer[k - 1] - 2 * here + transfer[k + 1]));
    if (prominence >= PROMINENCE) peaks.push({ omega: (Math.PI * (k + shift)) / CELLS, prominence });
  }
  return peaks;
}

function basinsOf(transfer: Float64Array): Basin[] {
  const troughs = range(1, CELLS).filter(
    (k) => transfer[k] > transfer[k - 1] && transfer[k] >= transfer[k + 1],
  );
  const edges = [0, ...troughs, CELLS].map((k) => (Math.PI * k) / CELLS);
  return edges.slice(1).map((to, i) => [edges[i], to]);
}

/** A peak goes on with the track that had a peak at the time before, if each lies in the other's basin. */
function linked(overTime: readonly (readonly ClearPeak[])[]): Resonance[] {
  const tracks: Resonance[number][][] = [];
  let open: (ClearPeak & { track: Resonance[number][] })[] = [];
  for (const peaks of overTime) {
    open = peaks.map(({ basin, point }) => {
      const before = open.find((last) => holds(last.basin, point.median) && holds(basin, last.point.median));
      const track = before?.track ?? [];
      if (!before) tracks.push(track);
      track.push(point);
      return { basin, point, track };
    });
  }
  return tracks.filter((track) => track.length >= Math.min(FEWEST_STATES, overTime.length));
}

/** The clear resonances, from the lowest in frequency. */
export function resonancesOf(chains: readonly ChainDraws[]): Resonance[] {
  const [{ settings, times }] = chains;
  const model = modelOf(settings);
  // A resonance takes two autoregressive lags. A moving average has only humps.
  if (model.lags < 2) return [];
  const reader = new LocalReader(model);
  const evaluate = transferOf(reader.local, frequencyGrid(CELLS));
  const draws = pooledDraws(chains, DRAWS);

  const overTime = evenlySpaced(times.length, STATES).map((state) => {
    const total = new Float64Array(CELLS + 1);
    const drawn = draws.map(({ path }) => {
      reader.read(path, state);
      const transfer = evaluate();
      for (let k = 0; k <= CELLS; k++) total[k] += transfer[k];
      return peaksOf(transfer);
    });
    return basinsOf(total).flatMap((basin): ClearPeak[] => {
      const omegas = drawn.flatMap((peaks) => {
        const inBasin = peaks.filter(({ omega }) => holds(basin, omega));
        return greatest(inBasin, ({ prominence }) => prominence)?.omega ?? [];
      });
      if (omegas.length < CLEAR_SHARE * draws.length) return [];
      const [low, median, high] = [0.025, 0.5, 0.975].map((p) => quantile(omegas, p));
      return [{ basin, point: { t: times[state], low, median, high } }];
    });
  });
  return linked(overTime).sort((a, b) => typicalOmega(a) - typicalOmega(b));
}

/** The median over time of a resonance's median. */
export function typicalOmega(resonance: Resonance): number {
  return quantile(
    resonance.map(({ median }) => median),
    0.5,
  );
}
