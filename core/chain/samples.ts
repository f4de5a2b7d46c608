import { Sample } from "../diagnostics/sample.ts";
import type { ChainDraws } from "./draws.ts";

/** Visiting a row costs more than reading from it, so this many columns are read at once. */
const BLOCK = 40;

function transpose(rows: readonly Float64Array[], columns: Int32Array, into: Float64Array): void {
  const count = rows.length;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    for (let j = 0, to = i; j < columns.length; j++, to += count) into[to] = row[columns[j]];
  }
}

let block = new Float64Array(0);

/** What `read` finds in each of these columns of the chains' monitored draws. A sample is valid only while it is read. */
export function readColumns<Figures>(
  chains: readonly ChainDraws[],
  columns: readonly number[],
  read: (sample: Sample, column: number) => Figures,
): Figures[] {
  const rows = ([] as Float64Array[]).concat(...chains.map((chain) => chain.monitored));
  const count = rows.length;
  if (block.length !== BLOCK * count) block = new Float64Array(BLOCK * count);
  return columns.map((column, at) => {
    const place = at % BLOCK;
    if (place === 0) transpose(rows, Int32Array.from(columns.slice(at, at + BLOCK)), block);
    return read(new Sample(block.subarray(place * count, (place + 1) * count), chains.length), column);
  });
}
