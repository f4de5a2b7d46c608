import { spawnSync } from "node:child_process";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readTextFile } from "../../input/text.ts";
import { COMMAND } from "../built-command.ts";
import { DAYS, fileOf, lines, read, refusal, VALUES, workbook } from "./support.ts";

const body = lines((x, day) => `${day},${x}`);
const clean = `date,price\n${body}`;
const bare = lines((x) => x);
const local = (x: number, locale: string) => x.toLocaleString(locale);
const comma = (x: number) => String(x).replace(".", ",");
const records = VALUES.map((price, i) => ({ date: DAYS[i], price }));
const byKey = (key: (i: number) => string | number) => Object.fromEntries(VALUES.map((x, i) => [key(i), x]));
const sheet = [["date", "price"], ...VALUES.map((x, i) => [{ serial: 45_320 + i }, x])];

describe("a dated table reads the same", () => {
  test.each(
    Object.entries({
      clean,
      "with a byte-order mark": `\uFEFF${clean}`,
      "in UTF-16": iconv.encode(clean, "utf-16le", { addBOM: true }),
      "in big-endian UTF-16 without a mark": iconv.encode(clean, "utf-16be"),
      "in UTF-32": iconv.encode(clean, "utf-32le", { addBOM: true }),
      "in a legacy code page": iconv.encode(`date,café €\n${body}`, "windows-1252"),
      "with CRLF": clean.replaceAll("\n", "\r\n"),
      "with CR": clean.replaceAll("\n", "\r"),
      "with CR CR LF": clean.replaceAll("\n", "\r\r\n"),
      "with no last line end": clean.trimEnd(),
      "with Ctrl-Z at the end": `${clean}\x1a`,
      "with tabs": clean.replaceAll(",", "\t"),
      "with spaces": clean.replaceAll(",", "    "),
      "as a Markdown table": `| date | price |\n|---|---:|\n${lines((x, day) => `| ${day} | ${x} |`)}`,
      "with Excel's sep line": `sep=;\n${clean.replaceAll(",", ";")}`,
      "with semicolons and decimal commas": `Datum;Preis, EUR\n${lines((x, day) => `${day};${comma(x)}`)}`,
      "with quoted decimal commas": lines((x, day) => `${day},"${comma(x)}"`),
      "with thousands commas": lines((x, day) => `${day},"${local(x, "en-US")}"`),
      "with thousands points": lines((x, day) => `${day};${local(x, "de-DE")}`),
      "with thousands spaces and a true minus": lines((x, day) => `${day};${local(x, "sv-SE")}`),
      "with thousands apostrophes": lines((x, day) => `${day};${local(x, "de-CH")}`),
      "with exponents": lines((x, day) => `${day},${x.toExponential().toUpperCase()}`),
      "with Fortran's exponents": lines((x, day) => `${day} ${x.toExponential().replace("e", "D")}`),
      "with an accountant's dollars": lines((x, day) => `${day},${x < 0 ? `($${-x})` : `$${x}`}`),
      "with a unit": lines((x, day) => `${day},${x} kg`),
      "with quotes and padding": `"date", "price"\n${lines((x, day) => ` "${day}" , " ${x} " `)}`,
      "with text that holds delimiters, quotes and lines": `date,note,price\n${lines((x, day) => `${day},"a;b, ""c""\n1,2",${x}`)}`,
      "with apostrophes for quotes": lines((x, day) => `'${day}','${x}'`),
      "with a stray quote": `date,size,price\n${lines((x, day) => `${day},12" pipe,${x}`)}`,
      "with a title": `Egg prices, 2024\n\n${clean}`,
      "with export details": `Source,Market\nExported,2024-03-01\nRows,6\n\n${clean}`,
      "with export details and the dates last": `Exported,2024-03-01\n\nprice,date\n${lines((x, day) => `${x},${day}`)}`,
      "with comments": `# prices, "weekly\n% 1,2\n${clean.replace("2024-02-01", "# checked\n2024-02-01")}`,
      "with a row of units": `date,price\n,(EUR)\n${body}`,
      "with a footer": `${clean}Total,2645.375\n\nSource: the market, 2024\n`,
      "with empty rows": `${clean.replace("2024-02-01", "\n,\n  \n2024-02-01")},\n,\n`,
      "with a separator at each line's end": clean.replaceAll("\n", ",\n"),
      "with no header": body,
      "with R's row numbers": `"","date","price"\n${lines((x, day, i) => `"${i + 1}",${day},${x}`)}`,
      "with write.table's short header": `"date" "price"\n${lines((x, day, i) => `"${i + 1}" ${day} ${x}`)}`,
      "with pandas' row numbers out of order": `,date,price\n${lines((x, day, i) => `${[4, 0, 9, 2, 7, 5][i]},${day},${x}`)}`,
      "with a constant code and a vintage date": `vintage,station,date,price\n${lines((x, day) => `2025-01-01,71,${day},${x}`)}`,
      "newest first": `date,price\n${body.trimEnd().split("\n").reverse().join("\n")}`,
      "as JSON records": JSON.stringify(records),
      "as JSON Lines": records.map((record) => JSON.stringify(record)).join("\n"),
      "as JSON with a comment and a trailing comma": `// prices\n${JSON.stringify(records).replace("}]", "},]")}`,
      "as JSON in a wrapper": JSON.stringify({
        count: 6,
        tags: ["a", "b"],
        result: { observations: records },
      }),
      "as JSON with numbers as text": JSON.stringify(
        records.map(({ date, price }) => ({ date, price: `${price}` })),
      ),
      "as JSON columns": JSON.stringify({ date: DAYS, price: VALUES }),
      "as JSON rows": JSON.stringify([["date", "price"], ...records.map(Object.values)]),
      "as JSON keyed by date": JSON.stringify(byKey((i) => DAYS[i])),
      "as pandas' JSON": JSON.stringify({ price: byKey((i) => Date.parse(DAYS[i])) }),
      "as pandas' split JSON": JSON.stringify({
        columns: ["price"],
        index: DAYS,
        data: VALUES.map((x) => [x]),
      }),
      "as xlsx": workbook({ Prices: sheet }),
      "as xlsx behind a cover and a title": workbook({
        About: [["Made in", 2024]],
        Prices: [["Eggs"], [], ...sheet, ["Total", 1]],
      }),
    }),
  )("%s", async (_, content) => {
    expect(await read(content)).toMatchObject({ values: VALUES, dates: DAYS, warnings: "" });
  });
});

describe("a table without dates reads the same", () => {
  test.each(
    Object.entries({
      bare,
      "with a header": `price\n${bare}`,
      "with a title, a header and a footer": `Egg prices 2024\n\nprice\n${bare}\n(6 rows)\n`,
      "with decimal commas": lines(comma),
      "with thousands commas": `price\n${lines((x) => local(x, "en-US"))}`,
      "with thousands spaces": lines((x) => local(x, "en-US").replace(",", " ")),
      "double-spaced": bare.replaceAll("\n", "\n\n"),
      "with comments after the values": lines((x) => `${x} # checked`),
      "on one line": VALUES.join(", "),
      "with R's row numbers": `"","x"\n${lines((x, _, i) => `"${i + 1}",${x}`)}`,
      "with pandas' numbered header": `,0\n${lines((x, _, i) => `${i},${x}`)}`,
      "with row numbers and no header": lines((x, _, i) => `${i + 1},${x}`),
      "with row numbers and a row of units": `n,x\n-,-\n${lines((x, _, i) => `${i + 1},${x}`)}`,
      "with a flag after each value": `x flag\n${lines((x, _, i) => `${x} ${"AB"[i % 2]}`)}`,
      "with a unit": lines((x) => `${x} kg`),
      "with row numbers last": lines((x, _, i) => `${x}\t${i + 1}`),
      "with row numbers that count down": [...VALUES.entries()].reverse().join("\n"),
      "with elapsed time under numpy's header": `# t x\n${lines((x, _, i) => `${(i / 100).toExponential(18)} ${x}`)}`,
      "with a total": `shop,price\n${lines((x) => `Köln,${x}`)}Total,2645.375\n`,
      "as JSON": JSON.stringify(VALUES),
      "as pandas' JSON": JSON.stringify({ x: byKey((i) => i) }),
      "as xlsx": workbook({ Sheet1: VALUES.map((x) => [null, x]) }),
    }),
  )("%s", async (_, content) => {
    expect(await read(content)).toMatchObject({ values: VALUES, dates: undefined, warnings: "" });
  });
});

test("standard input is read like a file", () => {
  const run = (file: string) =>
    spawnSync(process.execPath, [COMMAND, "periodogram", file, "--likelihood", "dw-2"], {
      input: clean,
      encoding: "utf8",
    });
  const piped = run("-");
  expect(piped.stderr).toContain("standard input");
  expect(piped.stdout).toMatch(/^t,omega,value\n3,/);
  expect(piped.stdout).toBe(run(fileOf(clean)).stdout);
});

test("it says what it read, and what it left out", async () => {
  const { notes, name } = await read(`Eggs\n\n${clean}Total,1\n`);
  expect(name).toBe("price");
  expect(notes).toMatch(/column 2 \("price"\).*6 daily values, 2024-01-29 to 2024-02-03/);
  expect(notes).toMatch(/above the table, from line 1: "Eggs"/);
  expect(notes).toMatch(/below the table, from line 10/);
});

test("a long footer of numbers gets a warning", async () => {
  const more = "late spring,1.5\n".repeat(10);
  const january = Array.from({ length: 20 }, (_, i) => `2024-01-${i + 10},${VALUES[i % 6]}\n`).join("");
  expect((await read(january + more)).warnings).toMatch(/10 rows below the table, from line 21/);
});

test("a study file's text is decoded, with plain line ends", async () => {
  for (const encoding of ["utf-8", "utf-16le", "utf-16be", "windows-1252"]) {
    const bytes = iconv.encode("name: café €\r\nseed: 1\r", encoding, { addBOM: true });
    expect(await readTextFile(fileOf(bytes))).toBe("name: café €\nseed: 1\n");
  }
});

describe("choosing the column", () => {
  const two = `date,Öl Preis,other\n${lines((x, day) => `${day},${x},${x * x}`)}`;

  test.each(["Öl Preis", "öl preis", "ÖL_PREIS", "O\u0308l Preis", "2", 2])("by %s", async (column) => {
    expect((await read(two, { column })).values).toEqual(VALUES);
  });

  test("two candidates are listed, with the flag or the key that settles it", async () => {
    expect(await refusal(two)).toMatch(/"Öl Preis".*"other".*--column 2/);
    expect(await refusal(two, { spelling: "key" })).toContain("`column: 2`");
  });

  test.each(["price", "0", "4"])("%s is no column", async (column) => {
    expect(await refusal(two, { column })).toMatch(/names no column.*"Öl Preis"/);
  });

  test("a name in another code page", async () => {
    const bytes = iconv.encode(two.replace("Öl Preis", "цена"), "windows-1251");
    expect((await read(bytes, { column: "Цена", encoding: "windows-1251" })).values).toEqual(VALUES);
    expect(await refusal(bytes, { column: "Цена" })).toContain("--encoding");
    expect(await refusal(bytes, { encoding: "klingon" })).toContain("unknown");
  });

  test("row numbers and years are never taken for the series", async () => {
    expect(await refusal(`n,year,note\n${lines((_, __, i) => `${i + 1},${2000 + i},a`)}`)).toMatch(
      /row numbers, years/,
    );
    expect(
      (
        await read(
          lines((x, _, i) => `${i + 1},${x}`),
          { column: 1 },
        )
      ).warnings,
    ).toContain("row numbers");
  });

  test("a series that passes through the range of years, or is called an index, is still one", async () => {
    expect((await read("1990\n2004\n1987\n2011\n1999\n")).values).toHaveLength(5);
    expect((await read(`date,index\n${lines((x, day) => `${day},${Math.round(Math.abs(x))}`)}`)).name).toBe(
      "index",
    );
  });

  test("among sheets", async () => {
    const long = [...VALUES, ...VALUES].map((x) => [x]);
    const book = workbook({ A: long.toReversed(), Bé: long });
    expect(await refusal(book)).toMatch(/"A", "Bé".*--sheet/);
    expect((await read(book, { sheet: "bé" })).values).toEqual(long.flat());
    expect((await read(book, { sheet: 2 })).values).toEqual(long.flat());
    expect(await refusal(book, { sheet: "C" })).toContain("no sheet");
  });
});

describe("an ambiguous file names the flag that settles it", () => {
  test("one number or two columns", async () => {
    const text = "12,5\n7,25\n9,1\n3,75\n";
    expect(await refusal(text)).toMatch(/--decimal comma.*--delimiter comma/);
    expect((await read(text, { decimal: "comma" })).values).toEqual([12.5, 7.25, 9.1, 3.75]);
    expect((await read(text, { column: 2 })).values).toEqual([5, 25, 1, 75]);
    expect((await read(`x\n${text}`)).values).toEqual([12.5, 7.25, 9.1, 3.75]);
  });

  test("a word after a comma is a column, not a unit", async () => {
    expect((await read("n,who\n15,Al\n3,Bo\n8,Cy\n")).values).toEqual([15, 3, 8]);
  });

  test("a column that is asked for by name is one", async () => {
    expect((await read("x,y\n3,05\n1,12\n8,07\n", { column: "Y" })).values).toEqual([5, 12, 7]);
  });

  test("0,1,2 is pandas' header, unless there is one above it", async () => {
    const rows = lines((x, _, i) => `${i + 1},${x},${x * x}`);
    expect((await read(`0,1,2\n${rows}`, { column: 2 })).values).toEqual(VALUES);
    expect((await read(`a,b,c\n0,1,2\n${rows}`, { column: 2 })).values).toEqual([1, ...VALUES]);
  });

  test("a total without a label is pointed out", async () => {
    expect((await read("3\n1\n4\n1\n5\n14\n")).warnings).toMatch(/line 6 is the sum/);
  });

  test("thousands or decimals", async () => {
    const text = "a;1.234\nb;987\nc;2.500\n";
    expect(await refusal(text)).toMatch(/"1.234" at line 1.*--decimal point.*--decimal comma/);
    expect((await read(text, { decimal: "comma" })).values).toEqual([1234, 987, 2500]);
    expect((await read(text, { decimal: "point" })).values).toEqual([1.234, 987, 2.5]);
    expect((await read('a,"1,234"\nb,987\n')).values).toEqual([1234, 987]);
  });

  test("a header that is a number is data, unless it is said to be a header", async () => {
    expect((await read(`0\n${bare}`)).values).toEqual([0, ...VALUES]);
    expect((await read(`0\n${bare}`, { header: "yes" })).values).toEqual(VALUES);
  });
});

describe("a flawed file is refused at its line", () => {
  test.each([
    ["a word among the values", clean.replace(",17", ",about 17"), /"about 17" at line 4 is not a number/],
    ["a flawed first value", clean.replace("1234.5", "1234.5.6"), /at line 2/],
    ["a flawed first value in one column", `price\n${bare.replace("1234.5", "approx 1234.5")}`, /at line 2/],
    ["a flawed last value in one column", `${bare}12.5x\n`, /at line 7/],
    ["a flawed first date", clean.replace("2024-01-29", "2024-01-92"), /at line 2 is not a date/],
    ["a flawed last date", clean.replace("2024-02-03", "2024-02-30"), /at line 7 is not a date/],
    [
      "a flawed first row number",
      `n,x\n${lines((x, _, i) => `${i ? "" : "about "}${i + 1},${x}`)}`,
      /at line 2/,
    ],
    ["a hexadecimal number", clean.replace(",17", ",0x11"), /at line 4/],
    ["two decimal marks", "a;1.5\nb;2,5\n", /line 1 has a decimal point.*line 2 a decimal comma/],
    ["two units", "1.5 kg\n700 g\n2 kg\n", /line 1.*line 2 differ in their unit/],
    ["an unquoted thousands comma", clean.replace("2890.75", "2,890.75"), /3 fields at line 5/],
    [
      "unquoted commas in most numbers",
      `date,price\n${lines((x, day) => `${day},${comma(x)}`)}`,
      /more fields than the header/,
    ],
    ["a cell left out between spaces", "1 5.5 3\n2 4\n3 2.5 8\n4 1.5 9\n", /2 fields at line 2/],
    ["an infinite value", clean.replace(",17", ",-Inf"), /line 4.* is infinite/],
    ["a number past double precision", clean.replace(",17", ",1e999"), /line 4.* is infinite/],
    ["Infinity in JSON", "[1.5, Infinity, 2]", /item 2 is infinite/],
    ["JSON that is cut short", JSON.stringify(records).slice(0, -9), /not valid JSON/],
    ["JSON without a list", '{"error": "no such series"}', /no list of values/],
    ["a workbook that is cut short", workbook({ Prices: sheet }).subarray(0, 300), /damaged workbook/],
    ["an old workbook", Buffer.from("d0cf11e0a1b11ae1", "hex"), /xls workbook/],
    ["binary data", Buffer.from(Array.from({ length: 999 }, (_, i) => (i * i) % 256)), /neither text/],
    ["a web page", "<!DOCTYPE html><p>404</p>", /web page/],
    ["an empty file", "\uFEFF\n", /empty/],
    ["a header alone", "date,price\n", /no rows of numbers/],
  ])("%s", async (_, content, message) => {
    expect(await refusal(content, _.includes("spaces") ? { column: 2 } : {})).toMatch(message);
  });

  test("a missing file, and a folder", async () => {
    await expect(readTextFile("no/such.csv")).rejects.toThrow(/no\/such.csv: there is no such file/);
    await expect(readTextFile("test")).rejects.toThrow(/a folder/);
  });

  test("the file's text cannot steer the terminal", async () => {
    expect(await refusal(clean.replace(",17", ",\x1b[2Jx"))).not.toContain("\x1b");
  });
});
