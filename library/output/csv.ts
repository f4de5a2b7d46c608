import { existsSync, statSync } from "node:fs";
import { open, rm } from "node:fs/promises";
import { writeWhole } from "../../farm/store/write-whole.ts";

/** Null, undefined and NaN are written as empty cells, which R and pandas read as missing. */
export type CsvValue = string | number | boolean | null | undefined;
export type Rows = Iterable<readonly CsvValue[]> | AsyncIterable<readonly CsvValue[]>;

const CHUNK_LENGTH = 1 << 16;

/** Where a spreadsheet would start a formula: at the cell's start, or after a character that other locales split on. */
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

function formatCell(cell: CsvValue): string {
  if (typeof cell === "number") {
    if (Number.isFinite(cell)) return String(cell);
    return Number.isNaN(cell) ? "" : cell > 0 ? "Inf" : "-Inf";
  }
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  const text = (cell ?? "").replace(FORMULA_START, "'");
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line. Text that would open as a formula gets a leading apostrophe, so pass numbers as numbers. */
export function csvLine(cells: readonly CsvValue[]): string {
  return `${cells.map(formatCell).join(",")}\n`;
}

/** A value from a Float32Array, rounded to the seven digits that single precision holds. */
export function single(value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-6 && size < 1e6)) return Number(value.toPrecision(7));
  // The same number without a detour through text, which was a large part of writing a table.
  let unit = 10;
  while (size * unit < 1e6) unit *= 10;
  return (Math.sign(value) * Math.round(size * unit)) / unit;
}

/** Waiting for a row costs more than writing it, so only rows that must be waited for are. */
async function* oneByOne<Row>(rows: AsyncIterable<Row>): AsyncGenerator<Row[]> {
  for await (const row of rows) yield [row];
}

/** The text of a table, in pieces that are large enough to write efficiently. */
export async function* csvChunks(header: readonly string[], rows: Rows): AsyncGenerator<string> {
  let chunk = csvLine(header);
  for await (const batch of Symbol.iterator in rows ? [rows] : oneByOne(rows)) {
    for (const row of batch) {
      chunk += csvLine(row);
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = "";
    }
  }
  yield chunk;
}

/** Streams the rows to a file that appears whole or not at all. */
export function writeCsv(path: string, header: readonly string[], rows: Rows): Promise<void> {
  return writeWhole(path, csvChunks(header, rows));
}

/** Removes a table that an earlier run left, which would be mistaken for this run's. A file with other columns stays. */
export async function removeEarlierTable(path: string, firstColumns: readonly string[]): Promise<void> {
  if (!existsSync(path) || !statSync(path).isFile()) return;
  const expected = Buffer.from(firstColumns.join(","));
  const file = await open(path);
  const { buffer } = await file.read({ buffer: Buffer.alloc(expected.length) }).finally(() => file.close());
  if (buffer.equals(expected)) await rm(path);
}
