// Ranks, and the moments of their normal scores (see ../math/kernel/ranks.ts). A summary ranks a hundred columns of one
// length, so all use one workspace in the kernel's memory, and each result is valid only until the next `rank`.
import { normalQuantile } from "../math/distributions.ts";
import { instantiate } from "../math/instantiate.ts";
import { binaries } from "../math/kernel.generated.ts";
import { lagSums, type Moments } from "./autocovariance.ts";

interface Kernel {
  readonly memory: WebAssembly.Memory;
  readonly BUCKETS: WebAssembly.Global;
  reserve(bytes: number): number;
  rankValues(values: number, n: number, sorted: number, places: number, work: number): number;
  scoreRanks(sorted: number, places: number, n: number, scores: number, into: number, work: number): void;
  foldRanks(sorted: number, places: number, n: number, distances: number, origins: number): void;
  centre(values: number, length: number): number;
  sumLagProducts(values: number, n: number, length: number, lag: number): number;
}

/** Values in ascending order, each with its original index. */
export interface Ranking {
  readonly sorted: Float64Array;
  readonly places: Int32Array;
}

const kernel = instantiate<Kernel>(binaries);

function workspaceFor(n: number) {
  const workBytes = 4 * (kernel.BUCKETS.value + 1);
  const start = kernel.reserve((72 + workBytes) * n);
  const { buffer } = kernel.memory;
  const rankingAt = (slot: number): Ranking => ({
    sorted: new Float64Array(buffer, start + 16 * slot * n, n),
    places: new Int32Array(buffer, start + (16 * slot + 8) * n, n),
  });
  return {
    whole: rankingAt(0),
    split: rankingAt(1),
    folded: rankingAt(2),
    values: new Float64Array(buffer, start + 48 * n, n),
    /** Blom's normal scores of the ranks 1, 1.5, 2, …, `scored`. */
    scores: new Float64Array(buffer, start + 56 * n, 2 * n),
    scored: 0,
    work: start + 72 * n,
  };
}

let space = workspaceFor(0);

/** The values must be finite. */
export function rank(values: Float64Array): Ranking {
  const n = values.length;
  if (space.values.length !== n) space = workspaceFor(n);
  const { sorted, places } = space.whole;
  space.values.set(values);
  if (!kernel.rankValues(space.values.byteOffset, n, sorted.byteOffset, places.byteOffset, space.work)) {
    places.sort((a, b) => values[a] - values[b]);
    for (let i = 0; i < n; i++) sorted[i] = values[places[i]];
  }
  return space.whole;
}

/** The moments of the normal scores of the ranks, as chains of this length laid end to end. Valid until the next call. */
export function scoreMoments({ sorted, places }: Ranking, length: number): Moments {
  const n = sorted.length;
  const { values, scores, work } = space;
  if (space.scored !== n) {
    for (let i = 0; i < n; i++) {
      scores[i] = normalQuantile((i / 2 + 5 / 8) / (n + 1 / 4));
      scores[2 * n - 2 - i] = -scores[i];
    }
    space.scored = n;
  }
  const at = values.byteOffset;
  kernel.scoreRanks(sorted.byteOffset, places.byteOffset, n, scores.byteOffset, at, work);
  const means: number[] = [];
  for (let start = 0; start < n; start += length) means.push(kernel.centre(at + 8 * start, length));
  const sumAt = lagSums(values.subarray(0, n), length, (lag) => kernel.sumLagProducts(at, n, length, lag));
  return { length, means, autocovariance: (lag) => sumAt(lag) / n };
}

function firstOf({ sorted, places }: Ranking, n: number): Ranking {
  return { sorted: sorted.subarray(0, n), places: places.subarray(0, n) };
}

/** Ranks an even number of values by their distance from the median. */
export function fold({ sorted, places }: Ranking): Ranking {
  const n = sorted.length;
  const { folded } = space;
  kernel.foldRanks(
    sorted.byteOffset,
    places.byteOffset,
    n,
    folded.sorted.byteOffset,
    folded.places.byteOffset,
  );
  return firstOf(folded, n);
}

/**
 * Drops the middle draw of each chain of odd length, so that it splits into equal halves, and renumbers the
 * indices.
 */
export function withoutMiddles({ sorted, places }: Ranking, length: number): Ranking {
  const kept = firstOf(space.split, sorted.length - sorted.length / length);
  const middle = length >> 1;
  for (let i = 0, count = 0; i < sorted.length; i++) {
    const chain = (places[i] / length) | 0;
    const draw = places[i] - chain * length;
    if (draw === middle) continue;
    kept.sorted[count] = sorted[i];
    kept.places[count++] = places[i] - chain - (draw > middle ? 1 : 0);
  }
  return kept;
}
