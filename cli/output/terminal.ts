// Results go to standard output; progress, notes and warnings go to standard error.
import { once } from "node:events";
import type { Caller } from "../../library/caller.ts";
import { csvChunks, type Rows } from "../../library/output/csv.ts";

/** Control characters, line separators, and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

/** One line of users' text, with anything that a terminal would act on written as an escape. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function printableLines(text: string): string {
  return `${text.split("\n").map(printable).join("\n")}\n`;
}

export type MessageKind = "result" | "note" | "warning" | "error" | "progress";

/** Takes all messages in place of the terminal, once it is set. */
export let listener: ((kind: MessageKind, text: string) => void) | undefined;

export function redirect(to: typeof listener): void {
  listener = to;
}

export function print(text: string): void {
  if (listener) listener("result", text);
  else process.stdout.write(printableLines(text));
}

/** The escapes of `printable` are JSON's own, so the value reads back unchanged. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

export async function printCsv(header: readonly string[], rows: Rows): Promise<void> {
  for await (const chunk of csvChunks(header, rows)) {
    if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
  }
}

function tell(kind: MessageKind, text: string): void {
  if (listener) listener(kind, text);
  else process.stderr.write(printableLines(kind === "note" ? text : `${kind}: ${text}`));
}

export function note(text: string): void {
  tell("note", text);
}

export function warn(text: string): void {
  tell("warning", text);
}

export function noteError(text: string): void {
  tell("error", text);
}

/** The command as a caller of the library. */
export const TERMINAL: Caller = { spelling: "flag", onNote: note, onWarning: warn };

/** Aligned columns: the first `textColumns` to the left, and the numbers after them to the right. */
export function formatTable(rows: readonly (readonly string[])[], textColumns = 1): string {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return cells.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** @example formatDuration(3725) // "1 h 2 min" */
export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(whole / 60);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
