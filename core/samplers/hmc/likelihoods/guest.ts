// A likelihood's kernel is a guest in the memory of the walk's (see ../kernel/path.ts).
import { type Binaries, instantiate, type Shape } from "../../../math/instantiate.ts";
import type { Layout } from "../../../model/layout.ts";
import { binaries as autoregression } from "../autoregression.generated.ts";
import { binaries as factors } from "../factors.generated.ts";
import { type Fold, foldedIndex } from "../fold.ts";
import { binaries as walk } from "../walk.generated.ts";

export const BUILDS = { walk, autoregression, factors };
export type Builds = typeof BUILDS;

/** The bytes of one value in both lanes. */
export const PAIR_BYTES = 16;

/** The walk's memory, and the addresses of the regions that a likelihood uses. */
export interface Host extends Readonly<Record<"path" | "pathGradient" | "singles" | "moments", number>> {
  readonly memory: WebAssembly.Memory;
  readonly fold: Fold;
  /** Zeros for so many values in both lanes. The memory may grow, which empties all earlier views of it. */
  allocate(pairs: number): number;
}

/** What the sampler asks of a likelihood. */
export interface KernelLikelihood {
  /** The log-likelihood of `path`, without the −n log σ² of a constant variance. It writes `pathGradient`. */
  logLikelihood(inverseVariance: number): number;
  /** q in the factor exp(−q/σ²), as of the last `logLikelihood`. */
  quadratic(): number;
  /** n in the whole likelihood's factor σ^(−2n). */
  readonly count: number;
  /** Adds the Fisher information at `path` to `moments`. */
  addInformation(inverseVariance: number): void;
  /** Unfolds the path into the kernel's `parameters`. */
  writeParameters(): void;
}

/** What every likelihood's kernel exports. */
export interface Guest {
  attach(...layout: number[]): void;
  attachObservations(data: number, table: number, entries: number): void;
  quadratic(): number;
  writeFactor(size: number, start: number, sign: number): void;
  writeCoordinate(at: number): void;
}

export function attachGuest<Exports extends Guest>(
  binaries: Binaries,
  shape: Shape,
  { dimension, factors, logVarianceAt, meanAt }: Layout,
  { memory, fold, path, pathGradient, singles, moments }: Host,
): { run: Exports } & Pick<KernelLikelihood, "quadratic" | "writeParameters"> {
  const run = instantiate<Exports>(binaries, shape, memory);
  run.attach(
    path,
    pathGradient,
    singles,
    moments,
    fold.half + 1,
    fold.spacing,
    dimension,
    logVarianceAt ?? -1,
    meanAt ?? -1,
  );
  return {
    run,
    quadratic: run.quadratic,
    writeParameters() {
      for (const { kind, start, size } of factors) run.writeFactor(size, start, kind === "ar" ? 1 : -1);
      if (logVarianceAt !== undefined) run.writeCoordinate(logVarianceAt);
      if (meanAt !== undefined) run.writeCoordinate(meanAt);
    },
  };
}

/** A new region with a row of `width` values for each state, folded as the path is. Rows of unobserved states stay zero. */
export function storeRows(
  { memory, fold: { half }, allocate }: Host,
  observed: Uint8Array,
  width: number,
  writeRow: (state: number, row: Float64Array) => void,
): number {
  const address = allocate((half + 1) * width);
  const data = new Float64Array(memory.buffer, address, 2 * (half + 1) * width);
  const row = new Float64Array(width);
  for (let state = 0; state < observed.length; state++) {
    if (!observed[state]) continue;
    writeRow(state, row.fill(0));
    const start = foldedIndex(state + 1, half, width);
    for (let i = 0; i < width; i++) data[start + 2 * i] = row[i];
  }
  return address;
}

/** A new region with each value in both lanes. */
export function storeShared({ memory, allocate }: Host, values: ArrayLike<number>): number {
  const address = allocate(values.length);
  const shared = new Float64Array(memory.buffer, address, 2 * values.length);
  for (let i = 0; i < shared.length; i++) shared[i] = values[i >> 1];
  return address;
}

/** A new region for entries that the states take in a cycle, from state 0 on. The path's rows then take its rows in a cycle. */
export function storeCycle({ memory, fold, allocate }: Host, values: Float64Array, entries: number): number {
  const address = allocate(values.length);
  const cycle = new Float64Array(memory.buffer, address, 2 * values.length);
  const width = values.length / entries;
  for (let row = 0; row < entries; row++) {
    for (const [lane, state] of [row - 1, 2 * fold.half - row - 1].entries()) {
      const entry = ((state % entries) + entries) % entries;
      for (let i = 0; i < width; i++) cycle[2 * (row * width + i) + lane] = values[entry * width + i];
    }
  }
  return address;
}
