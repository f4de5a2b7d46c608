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
    table: { values: cosines, entries: perState },
    writeRow: (state, row) =>
      writeCosineSums(ordinates.subarray(state * perState, (state + 1) * perState), cosines, row),
  };
}
