// What a new run removes of an earlier one's files.
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { removeEarlierTable, single } from "../../library/output/csv.ts";
import { writeReportFiles } from "../../library/output/report.ts";
import { scratchFolder } from "../farm/support.ts";

test("an earlier table goes only if it has the columns of ours", async () => {
  const folder = scratchFolder();
  const files = { ours: "t,residual,date\n", theirs: "t,price\n", empty: "" };
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(folder, name), text);
    await removeEarlierTable(join(folder, name), ["t", "residual"]);
  }
  expect(readdirSync(folder).sort()).toEqual(["empty", "theirs"]);
});

test("a report removes nothing outside its folder, whatever the last one's list says", async () => {
  const folder = scratchFolder();
  await writeReportFiles(join(folder, "out"), new Map([["../paper.tex", "mine"]]));
  await writeReportFiles(join(folder, "out"), new Map());
  expect(existsSync(join(folder, "paper.tex"))).toBe(true);
});

test("a single is rounded as its seven digits would be", () => {
  const decades = Array.from({ length: 5000 }, (_, i) => Math.fround((-1.0071) ** (i - 2500)));
  for (const value of [...decades, 0, 1e-30, 0.99999996, 123456.25, 1e6])
    expect(single(value)).toBe(Number(value.toPrecision(7)));
});
