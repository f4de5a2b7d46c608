import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { strToU8, zipSync } from "fflate";
import { expect, onTestFinished } from "vitest";
import { addSeriesOptions } from "../../cli/flags/series.ts";
import { InputError } from "../../core/errors.ts";
import { deriveSeed, Random } from "../../core/math/random.ts";
import { listLabels } from "../../core/series/labels.ts";
import { loadSeries, type SeriesRequest } from "../../input/load-series.ts";

export type Settings = Omit<SeriesRequest, "file">;

let folder: string | undefined;
let files = 0;

export function fileOf(content: string | Uint8Array, name = `${files++}.txt`) {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), "whittle-input-"));
    onTestFinished(() => {
      rmSync(folder, { recursive: true });
      folder = undefined;
    });
  }
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Reads a file as given: any length will do, and nothing is scaled. */
export async function read(content: string | Uint8Array, settings: Settings = {}) {
  const { series, name, notes, warnings } = await loadSeries({
    file: fileOf(content),
    asGiven: true,
    ...settings,
  });
  return {
    values: [...series.values],
    dates: series.dates && listLabels(series.dates),
    name,
    notes: notes.join("\n"),
    warnings: warnings.join("\n"),
  };
}

export async function refusal(content: string | Uint8Array, settings: Settings = {}) {
  const outcome = await read(content, settings).catch((error) => error);
  expect(outcome).toBeInstanceOf(InputError);
  return outcome.message as string;
}

export const VALUES = [1234.5, -0.25, 17, 2890.75, 3.5, -1500.125];
export const DAYS = ["2024-01-29", "2024-01-30", "2024-01-31", "2024-02-01", "2024-02-02", "2024-02-03"];

/** A line for each of VALUES. */
export function lines(line: (value: number, day: string, index: number) => string | number) {
  return VALUES.map((value, index) => `${line(value, DAYS[index], index)}\n`).join("");
}

/** A file with these dates, and a value for each. */
export function dated(dates: readonly (string | number)[], header = "date;x") {
  return `${header}\n${dates.map((date, index) => `${date};${VALUES[index % VALUES.length]}\n`).join("")}`;
}

type SheetCell = string | number | null | { serial: number };

/** The least that makes an xlsx workbook. A sheet is its rows, or the XML of them. `after` is XML that follows the rows. */
export function workbook(
  sheets: Record<string, SheetCell[][] | string>,
  { date1904 = false, after = "" } = {},
) {
  const cell = (value: SheetCell, reference: string) => {
    if (value === null) return "";
    if (typeof value === "string") return `<c r="${reference}" t="inlineStr"><is><t>${value}</t></is></c>`;
    return typeof value === "number"
      ? `<c r="${reference}"><v>${value}</v></c>`
      : `<c r="${reference}" s="1"><v>${value.serial}</v></c>`;
  };
  const xml = (rows: SheetCell[][]) =>
    rows
      .map(
        (row, r) =>
          `<row r="${r + 1}">${row.map((value, c) => cell(value, `${"ABCDEFGH"[c]}${r + 1}`)).join("")}</row>`,
      )
      .join("");
  const schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const each = (part: (name: string, n: number) => string) =>
    Object.keys(sheets)
      .map((name, i) => part(name, i + 1))
      .join("");
  const parts: Record<string, string> = {
    "xl/workbook.xml": `<workbook xmlns:r="${schema}"><workbookPr date1904="${+date1904}"/><sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n}" r:id="s${n}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="t" Type="${schema}/styles" Target="styles.xml"/>${each((_, n) => `<Relationship Id="s${n}" Type="${schema}/worksheet" Target="worksheets/sheet${n}.xml"/>`)}</Relationships>`,
    "xl/styles.xml": `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
  };
  Object.values(sheets).forEach((rows, i) => {
    parts[`xl/worksheets/sheet${i + 1}.xml`] =
      `<worksheet><sheetData>${typeof rows === "string" ? rows : xml(rows)}</sheetData>${after}</worksheet>`;
  });
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)]))),
  );
}

/** A seeded AR(1), rounded to hundredths. */
export function noise(length: number, seed = 1, phi = 0.6, level = 0) {
  const random = new Random(deriveSeed("reader", seed));
  let x = 0;
  return Array.from({ length }, () => {
    x = phi * x + random.normal();
    return Number((level + x).toFixed(2)) || 0;
  });
}

export const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

export function days(count: number, start = "2021-01-04") {
  return Array.from({ length: count }, (_, i) =>
    new Date(Date.parse(start) + i * 86_400_000).toISOString().slice(0, 10),
  );
}

export function weekdays(count: number) {
  return days(2 * count)
    .filter((day) => new Date(day).getUTCDay() % 6 !== 0)
    .slice(0, count);
}

export function chunks<Item>(items: readonly Item[], size: number) {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) =>
    items.slice(i * size, (i + 1) * size),
  );
}

export function text(rows: readonly (readonly (string | number)[] | string)[], delimiter = ",") {
  return rows.map((row) => `${typeof row === "string" ? row : row.join(delimiter)}\n`).join("");
}

/** The settings that each sentence of a message offers, read as the command line would read them. */
export function adviceIn(message: string): Settings[] {
  const flag = /--[a-z-]+ (?:"[^"]*"|'(?:[^']|'\\'')*'|\S*[^\s.,])/g;
  return [...message.matchAll(new RegExp(`${flag.source}(?: ${flag.source})*`, "g"))].map(([offer]) => {
    const words = [...offer.matchAll(flag)].flatMap(([pair]) => {
      const [, name, value] = /^(\S+) (.*)$/.exec(pair) ?? [];
      return [name, value.replace(/^(["'])(.*)\1$/, "$2").replaceAll("'\\''", "'")];
    });
    return addSeriesOptions(new Command().exitOverride(), { asGiven: true })
      .parse(words, { from: "user" })
      .opts();
  });
}
