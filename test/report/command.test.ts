import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { resolveStudy } from "../../core/study/resolve.ts";
import { STORED_FIT, storeIn } from "../../library/folder.ts";
import { writeFitReport, writeReportFiles } from "../../library/output/report.ts";
import { COMMAND } from "../built-command.ts";
import { whittleFarm } from "../study/command.ts";
import { readPanel } from "./support/read-figure.ts";
import { level, wave } from "./support/reports.ts";
import { storeSyntheticStudy, syntheticFit } from "./support/synthetic.ts";

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "whittle-farm-report-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

const report = (...words) => spawnSync(process.execPath, [COMMAND, "report", ...words], { encoding: "utf8" });
const read = (path) => readFileSync(join(folder, path), "utf8");
const fit = () => syntheticFit({ values: wave(80).fill(Number.NaN, 30, 33), center: 5, scale: 2 });

test("draws a study from its store", async () => {
  const study = await resolveStudy({ replicates: 2, experiments: [level()], likelihoods: ["dw-15"] });
  await storeSyntheticStudy(storeIn(folder), study, ({ likelihood }) => (likelihood === "time" ? 0.05 : 0.2));
  const { status, stdout } = report(folder, "--json");
  expect([status, JSON.parse(stdout)]).toEqual([0, { kind: "study", report: join(folder, "report.html") }]);
  const dot = readPanel(read("figures/level-efficiency.svg"), "Dynamic Whittle").dot("dw-15");
  expect(dot).toMatchObject({ x: expect.closeTo(0.15, 3), y: expect.closeTo(0.25, 3) });
});

test("draws a fit again to the same bytes", async () => {
  await writeFitReport(folder, fit());
  const before = ["report.html", "figures/bands.svg"].map(read);
  for (const path of ["report.html", "figures"]) rmSync(join(folder, path), { recursive: true });
  expect(report(folder).status).toBe(0);
  expect(["report.html", "figures/bands.svg"].map(read)).toEqual(before);
});

test("the title of a fit names the series that --where chose", async () => {
  const rows = ["east", "west"].flatMap((region) => Array.from(wave(40), (value) => `${region},${value}`));
  writeFileSync(join(folder, "sales.csv"), ["region,x", ...rows].join("\n"));
  const flags = "--where region=west --order 1 --chains 1 --draws 20 --threads 1".split(" ");
  await whittleFarm("fit", join(folder, "sales.csv"), ...flags, "--out", join(folder, "out"));
  expect(read("out/report.html")).toContain("<h1>Fit of sales.csv, x, where region=west</h1>");
});

test("refuses anything else, and writes nothing", () => {
  writeFileSync(join(folder, "notes.txt"), "mine");
  const refusals = { "": "holds no stored results", "notes.txt": "is a file", absent: "There is no folder" };
  for (const [path, message] of Object.entries(refusals)) {
    expect(report(join(folder, path))).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
  expect(readdirSync(folder)).toEqual(["notes.txt"]);
});

test("says that a damaged fit must be run again, and keeps its old report", async () => {
  await writeFitReport(folder, fit());
  writeFileSync(join(folder, STORED_FIT), "cut short");
  expect(report(folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Run fit or replay again"),
  });
  expect(existsSync(join(folder, "figures/bands.svg"))).toBe(true);
});

test("a new report removes the last one's figures, but not files that the user added, copied or edited", async () => {
  const files = (...names) => new Map(names.map((name) => [`figures/${name}.svg`, `<svg>${name}</svg>`]));
  await writeReportFiles(folder, files("kept", "stale", "edited"));
  writeFileSync(join(folder, "figures/edited.svg"), "<svg>better</svg>");
  writeFileSync(join(folder, "figures/copy.svg"), read("figures/stale.svg"));
  await writeReportFiles(folder, files("kept", "new"));
  expect(readdirSync(join(folder, "figures")).sort()).toEqual([
    "copy.svg",
    "edited.svg",
    "kept.svg",
    "new.svg",
  ]);
});
