import type { StateTimes } from "../likelihoods/observations.ts";
import {
  copyHistograms,
  countRow,
  emptyHistograms,
  type Histograms,
  histogramBytes,
} from "../math/histograms.ts";
import type { SamplerStatistics } from "../samplers/sampler.ts";
import type { ChainSettings, SamplerSettings } from "./settings.ts";

const MIB = 1024 * 1024;
/** The memory for paths, in bytes: for one chain, and for all the chains that are pooled. */
export const PATH_MEMORY = { chain: 256 * MIB, pooled: 640 * MIB } as const;
/** The monitored values have memory of their own: this fraction of the memory for paths. */
const MONITORED_SHARE = 0.5;
/** The bytes that a typed array takes beside its numbers. */
const ROW_OVERHEAD = 200;
/** At least this many draws are kept, however large, so that half of them are still enough for a summary. */
const MIN_ROWS = 16;

/**
 * The draws that a chain holds. Those that are left after thinning are numbered from 0, and as many are kept as
 * fit into memory. A row never changes once it is written, so copies of this may share rows.
 */
export interface KeptDraws {
  /** Every `stride`-th draw of σ², Q's lower triangle, and the monitored states (see `Columns`). */
  readonly monitored: Float64Array[];
  readonly stride: number;
  /** Every `pathStride`-th draw of the whole path, as `Sampler.readPath` writes it. */
  readonly paths: Float32Array[];
  /** A multiple of `stride`. */
  readonly pathStride: number;
  /** For each of those paths, the states at which it jumps. Checkpoints of earlier releases lack it. */
  readonly jumps?: Int32Array[];
  /** Once the paths do not all fit, every draw of each entry of the path is counted here, if that fits. */
  readonly histograms?: Histograms;
}

/** All that a summary needs of a chain. Values are on the scale of the series as it was fitted. */
export interface ChainDraws extends KeptDraws {
  readonly settings: ChainSettings;
  /** The series' length, centre and scale. */
  readonly length: number;
  readonly center: number;
  readonly scale: number;
  /** The time t of each state. */
  readonly times: StateTimes;
  readonly flooredShare: number;
  readonly iteration: number;
  readonly statistics: SamplerStatistics;
  /** Only under a sampler that can tune itself again. */
  readonly tuning?: WarmUps;
  /** The sampler's operations so far. */
  readonly work?: number;
}

export interface WarmUps {
  /** How often the chain has discarded its draws and warmed up again. */
  readonly retunes: number;
  /** The last iteration of the latest warm-up. */
  readonly end: number;
  /** Where the chain stood before it, unless it is the first. */
  readonly start?: { readonly iteration: number; readonly work: number };
  /** Whether it was ended early for its cost. The chain then takes a few draws, and stops for good. */
  readonly isCut?: true;
}

/** The iterations since the latest warm-up. */
export function sampledIterations({
  iteration,
  tuning,
  settings,
}: Pick<ChainDraws, "iteration" | "tuning" | "settings">): number {
  return iteration - (tuning?.end ?? settings.sampler.burnIn);
}

/** Pooled chains are alike, so either all have histograms or none has. */
export function histogramsOf(chains: readonly KeptDraws[]): Histograms[] | undefined {
  return chains[0].histograms && chains.flatMap(({ histograms }) => histograms ?? []);
}

export function drawsBehindQuantiles(chains: readonly KeptDraws[]): number {
  return chains.reduce((sum, { histograms, paths }) => sum + (histograms?.rows ?? paths.length), 0);
}

/** How many rows of each kind fit into memory. */
export interface Capacity {
  readonly monitored: number;
  readonly paths: number;
  /** The size of the histograms and the paths that fit beside them, unless those would be too few. */
  readonly binned?: { readonly entries: number; readonly draws: number; readonly paths: number };
}

/** The capacity of one of so many pooled chains, given the values in a row of each kind. */
export function capacityFor(
  { draws, maxDraws = draws, burnIn, thin }: SamplerSettings,
  chains: number,
  widths: { readonly monitored: number; readonly path: number },
): Capacity {
  const memory = Math.min(PATH_MEMORY.chain, PATH_MEMORY.pooled / chains);
  const rows = (bytes: number, each: number): number => Math.floor(bytes / (each + ROW_OVERHEAD));
  const pathBytes = Float32Array.BYTES_PER_ELEMENT * widths.path;
  const mostDraws = (maxDraws - burnIn) / thin;
  const beside = rows(memory - histogramBytes(widths.path, mostDraws), pathBytes);
  return {
    monitored: Math.max(
      MIN_ROWS,
      rows(MONITORED_SHARE * memory, Float64Array.BYTES_PER_ELEMENT * widths.monitored),
    ),
    paths: Math.max(MIN_ROWS, rows(memory, pathBytes)),
    binned: beside >= MIN_ROWS ? { entries: widths.path, draws: mostDraws, paths: beside } : undefined,
  };
}

/** No draws yet, with the paths spaced so that those of the planned length just fit. */
export function noDraws(
  { draws, maxDraws = draws, burnIn, thin }: SamplerSettings,
  capacity: Capacity,
): KeptDraws {
  const planned = Math.floor((draws - burnIn) / thin);
  const binned = planned > capacity.paths ? capacity.binned : undefined;
  const spacing = Math.ceil(planned / (binned ?? capacity).paths);
  // The spacing of monitored rows may double later. That of the paths must stay a multiple of it, as a power of two does.
  const powerOfTwo = 1 << (32 - Math.clz32(spacing - 1));
  const pathStride = (maxDraws - burnIn) / thin > capacity.monitored ? powerOfTwo : spacing;
  const histograms = binned && emptyHistograms(binned.entries, binned.draws);
  return { monitored: [], stride: 1, paths: [], pathStride, jumps: [], histograms };
}

/** A copy that stays as it is when draws are added to the original. It shares the rows. */
export function copyDraws({
  monitored,
  stride,
  paths,
  pathStride,
  jumps = [],
  histograms,
}: KeptDraws): KeptDraws {
  return {
    monitored: [...monitored],
    stride,
    paths: [...paths],
    pathStride,
    jumps: [...jumps],
    ...(histograms && { histograms: copyHistograms(histograms) }),
  };
}

function everyOther<Row>(rows: readonly Row[]): Row[] {
  return rows.filter((_, i) => i % 2 === 0);
}

/**
 * Doubles the spacing of whatever has outgrown its capacity. Before the first path is dropped for lack of room, all
 * are counted into histograms.
 */
export function thinToFit(kept: KeptDraws, capacity: Capacity, iteration: number): KeptDraws {
  let { monitored, stride, paths, pathStride, jumps = [], histograms } = kept;
  const { binned } = capacity;
  if (binned && !histograms && pathStride === 1 && paths.length > capacity.paths) {
    const counted = emptyHistograms(binned.entries, binned.draws);
    if (!paths.every((path) => countRow(counted, path))) throw new NonFiniteError("the path", iteration);
    histograms = counted;
  }
  const room = ((histograms && binned) ?? capacity).paths;
  if (monitored.length > capacity.monitored) [monitored, stride] = [everyOther(monitored), 2 * stride];
  while (paths.length > room || pathStride < stride)
    [paths, jumps, pathStride] = [everyOther(paths), everyOther(jumps), 2 * pathStride];
  return { monitored, stride, paths, pathStride, jumps, histograms };
}

/** The monitored row of the same draw as the i-th path. */
export function monitoredWithPath(kept: KeptDraws, i: number): Float64Array {
  return kept.monitored[(i * kept.pathStride) / kept.stride];
}

/** One column of the rows of all chains, end to end. */
export function column(rows: readonly ArrayLike<number>[], index: number): Float64Array {
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = rows[i][index];
  return values;
}

/** A chain gave NaN or an infinite value, so it has no result. */
export class NonFiniteError extends Error {
  override readonly name = "NonFiniteError";

  constructor(what: string, iteration: number) {
    super(
      `The chain broke down: ${what} was not finite by iteration ${iteration}. Data that the model fits exactly, ` +
        "such as a long run of one value, or data far from unit scale can cause this. " +
        "Cut such a stretch out, standardize the series, or fit it with constant variance.",
    );
  }
}
