import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { mean, sum, variance } from "d3-array";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Fit, fit } from "../../index.ts";
import { parsePage, readPanel, textsOf } from "../report/support/read-figure.ts";
import { autoregression } from "../series/autoregression.ts";
import { readCsv, whittleFarm, writeSpec } from "../study/command.ts";

const folder = mkdtempSync(join(tmpdir(), "answers-"));
afterAll(() => rmSync(folder, { recursive: true }));

const fixture = (path) => fileURLToPath(new URL(`../fixtures/${path}`, import.meta.url));
const read = (...path) => readFileSync(join(...path), "utf8");
const column = (rows, name) => rows.map((row) => Number(row[name]));
const QUICK = ["--draws", 600, "--chains", 1, "--threads", 1];

describe("a monthly level whose growth has a cycle of ten months", () => {
  const growth = autoregression([(3.6 / 1.9) * Math.cos(Math.PI / 5), -0.9], 300).map((x) => 0.002 * x);
  const values = growth.map((_, i) => 100 * Math.exp(sum(growth.slice(0, i + 1))));
  const dates = values.map((_, i) => new Date(Date.UTC(2000, i)).toISOString().slice(0, 7));
  const file = writeSpec(
    folder,
    `month,level\n${values.map((x, i) => `${dates[i]},${x}\n`).join("")}`,
    "level.csv",
  );
  const out = join(folder, "monthly");
  const flags = [file, "--transform", "log-diff", "--prior", "adaptive", ...QUICK, "--out", out];
  let stdout: string;
  let same: Fit;
  beforeAll(async () => {
    ({ stdout } = await whittleFarm("fit", ...flags, "--forecast", 14));
    const options = {
      transform: "log-diff",
      prior: { kind: "adaptive" },
      sampler: { draws: 600 },
      chains: 1,
    };
    same = await fit(values, { ...options, dates, forecast: 14 });
  });

  test("has its forecast in both units, in the table, the library, the summary and the terminal", () => {
    expect(read(out, "forecast.csv")).toMatch(
      /^step,q2.5,q10,q25,q50,q75,q90,q97.5,original_q2.5,.*,date\n1,/,
    );
    const rows = readCsv(out, "forecast.csv");
    expect(rows.map(({ date }) => date)).toEqual(same.forecast.dates);
    expect([rows[0].date, rows[13].date]).toEqual(["2025-01", "2026-02"]);
    expect(column(rows, "q10")).toEqual([...same.forecast.quantiles.q10]);
    expect(column(rows, "original_q90")).toEqual([...same.forecast.original.q90]);
    expect(Number(rows[0].original_q50)).toBeCloseTo(values.at(-1) * Math.exp(rows[0].q50), 6);
    expect(JSON.parse(read(out, "summary.json")).forecast[13].original.q90).toBe(
      same.forecast.original.q90[13],
    );
    expect(stdout).toMatch(/Forecast medians and 95% bands\ndate +original units +after log-diff\n2025-01/);
  });

  test("has its period in months", () => {
    const periods = readCsv(out, "derived.csv").filter(({ quantity }) => quantity === "peakPeriod");
    expect(column(periods, "q50")).toEqual(
      Array.from(same.derived.peakPeriod.q50, (x) => expect.closeTo(x, 4)),
    );
    expect(Math.abs(mean(column(periods, "q50")) - 10)).toBeLessThan(0.5);
    expect(JSON.parse(read(out, "summary.json")).timeStep).toEqual({ count: 1, unit: "month" });
    expect(stdout).toMatch(/period, months/);
  });

  test("has a spectrum whose integral is about the variance, and residuals of size 1", () => {
    const rows = readCsv(out, "spectrum.csv").filter(({ t }) => t === "1");
    const integral = sum(column(rows, "psd_q50")) * Number(rows[1].frequency);
    expect(Math.abs(Math.log(integral / variance(growth)))).toBeLessThan(0.3);
    const residuals = readCsv(out, "residuals.csv");
    expect(residuals[1]).toEqual({ t: "2", residual: "", date: "2000-03" });
    expect(variance(column(residuals.slice(2), "residual"))).toBeCloseTo(1, 1);
  });

  test("has figures that show those numbers", () => {
    const ends = (figure, panel, mark) =>
      readPanel(read(out, `figures/${figure}.svg`), panel)
        .points(mark)
        .at(-1)[1];
    expect(ends("forecast", "forecast Original units", "median")).toBeCloseTo(
      same.forecast.original.q50[13],
      1,
    );
    expect(ends("forecast", "forecast Original units", "series")).toBeCloseTo(values.at(-1), 1);
    expect(ends("derived", "peakPeriod", "median")).toBeCloseTo(same.derived.peakPeriod.q50.at(-1), 1);
    expect(ends("residuals", "residuals", "residuals")).toBeCloseTo(same.residuals.at(-1), 1);
    expect(read(out, "figures/spectrogram.svg")).toContain("cycles per month");
  });

  test("is drawn again from its folder, and a later fit leaves no stale forecast", async () => {
    const page = read(out, "report.html");
    rmSync(join(out, "report.html"));
    await whittleFarm("report", out);
    expect(read(out, "report.html")).toBe(page);

    const isThere = () => ["forecast.csv", "figures/forecast.svg"].map((name) => existsSync(join(out, name)));
    await whittleFarm("fit", ...flags);
    expect(isThere()).toEqual([false, false]);
    writeFileSync(join(out, "forecast.csv"), "mine");
    await whittleFarm("fit", ...flags);
    expect(isThere()).toEqual([true, false]);
  });
});

test("a misfit is named by its line, everywhere but among the chain's warnings", async () => {
  const out = join(folder, "outliers");
  const file = fixture("model/model-two-outliers.txt");
  const { code, stderr } = await whittleFarm("fit", file, "--order", 1, ...QUICK, "--out", out);
  const { warnings, diagnostics, checks } = JSON.parse(read(out, "summary.json"));
  expect([code, checks.misfits, checks.outliers.largest.map(({ t }) => t)]).toEqual([
    0,
    ["outliers"],
    [241, 242],
  ]);
  expect(warnings[0]).toContain("at line 241 and line 242");
  expect(stderr).toContain(`warning: ${warnings[0]}`);
  expect(stderr).toContain("Try --auto");
  expect(textsOf(parsePage(read(out, "report.html")), ".alert")).toContain(warnings[0]);
  expect(diagnostics.warnings).not.toContain(warnings[0]);
});

test("a moving mean is drawn over its series", async () => {
  const out = join(folder, "mean");
  const model = ["--order", 1, "--mean", "moving", "--likelihood", "time-5"];
  await whittleFarm("fit", fixture("model/model-level-shift.txt"), ...model, ...QUICK, "--out", out);
  const row = readCsv(out, "quantiles.csv").findLast(({ parameter }) => parameter === "mean");
  const [, drawn] = readPanel(read(out, "figures/series.svg"), "series").points("median").at(-1);
  expect(drawn).toBeCloseTo(Number(row.q50), 2);
});

test("a WAV file gives its rate, and --rate overrides it", async () => {
  const flags = [
    fixture("layouts/sound.wav"),
    "--likelihood",
    "time-20",
    ...QUICK,
    "--json",
    "--out",
    join(folder, "wav"),
  ];
  const own = JSON.parse((await whittleFarm("fit", ...flags)).stdout);
  const given = JSON.parse((await whittleFarm("fit", ...flags, "--rate", 100)).stdout);
  const rate = readFileSync(fixture("layouts/sound.wav")).readUInt32LE(24);
  expect(own.timeStep).toEqual({ count: 1 / rate, unit: "second" });
  expect(given.timeStep).toEqual({ count: 0.01, unit: "second" });
  expect(Number(readCsv(folder, "wav/spectrum.csv").at(-1).frequency)).toBe(50);
  expect(read(folder, "wav/report.html")).toMatch(/id="finding"><p>The spectrum has [^<]*clear resonance/);
  const { x, across } = readPanel(read(folder, "wav/figures/series.svg"), "series");
  const { text, pixel } = x.ticks.at(-1);
  expect((across(pixel) * (given.series.length - 1)) / 100).toBeCloseTo(Number(text), 2);
});

test("a program's warnings name options", async () => {
  const values = autoregression([0], 300).map((x, i) => (i < 150 ? x : 3 * x));
  const { warnings } = await fit(values, { order: 1, likelihood: "time-10", chains: 1 });
  expect(warnings).toContainEqual(expect.stringMatching(/Use `volatility: true`/));
});

test.each([
  [{ forecast: 0 }, /forecast is 0. Give a whole number from 1 to 1,000/],
  [{ forecast: 1001 }, /forecast is 1001/],
  [{ rate: 0 }, /rate is 0. Give the samples per second/],
])("%j is refused", async (options, message) => {
  await expect(fit(autoregression([0], 50), options)).rejects.toThrow(message);
});
