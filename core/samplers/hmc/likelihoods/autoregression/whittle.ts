import type { WhittleObservations } from "../../../../likelihoods/observations.ts";
import { cos } from "../../../../math/elementary.ts";
import { harmonicsOf } from "../../../../model/transfer.ts";
import type { KernelRows } from "./rows.ts";

/** A row of 2 cos hω, h = 1..p, for each frequency. */
export function cosineTable(frequencies: Float64Array, order: number): Float64Array {
  return Float64Array.from(
    { length: frequencies.length * order },
    (_, i) => 2 * cos(((i % order) + 1) * frequencies[Math.floor(i / order)]),
  );
}

/** Writes the row of a segment: 1, and then 2π Σ_k I_k · (1, 2 cos hω_k). */
export function writeCosineSums(ordinates: Float64Array, cosines: Float64Array, row: Float64Array): void {
  const order = row.length - 2;
  row[0] = 1;
  for (let k = 0; k < ordinates.length; k++) {
    const ordinate = 2 * Math.PI * ordinates[k];
    row[1] += ordinate;
    for (let h = 0; h < order; h++) row[h + 2] += ordinate * cosines[k * order + h];
  }
}

/** The frequencies whose mirror image about π/2 is there too, then the unpaired, then those images. Last, the number of pairs. */
function mirroredTable(frequencies: Float64Array, order: number): Float64Array {
  const ascending = frequencies.toSorted();
  const [lower, single, upper]: number[][] = [[], [], []];
  for (let low = 0, high = ascending.length - 1; low <= high; ) {
    const excess = ascending[low] + ascending[high] - Math.PI;
    if (low < high && Math.abs(excess) < 1e-14) {
      lower.push(ascending[low++]);
      upper.push(ascending[high--]);
    } else single.push(ascending[excess > 0 ? high-- : low++]);
  }
  return Float64Array.from([
    ...cosineTable(Float64Array.from([...lower, ...single, ...upper]), order),
    lower.length,
  ]);
}

export function whittleRows(observations: WhittleObservations, order: number): KernelRows {
  const { perState, ordinates, frequencies } = observations;
  if (perState === 1) {
    const waves = harmonicsOf(frequencies, 1, order).map((value, i) => (i % 2 ? value : -value));
    return {
      prefix: "singleOrdinate",
      count: () => 1,
      rowWidth: 2,
      table: { values: waves, entries: frequencies.length, isCycle: true },
      writeRow(state, row) {
        row[0] = 1;
        row[1] = 2 * Math.PI * ordinates[state];
      },
    };
  }
  if (perState !== frequencies.length) throw new Error("A state must observe one frequency, or all of them.");
  const cosines = cosineTable(frequencies, order);
  return {
    prefix: "periodogram",
    count: () => perState,
    rowWidth: order + 2,
    table: { values: mirroredTable(frequencies, order), entries: perState },
    writeRow: (state, row) =>
      writeCosineSums(ordinates.subarray(state * perState, (state + 1) * perState), cosines, row),
  };
}
