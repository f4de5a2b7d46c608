import { describe, expect, test } from "vitest";
import { fitReport } from "../../report/index.ts";
import { ratioAxis, timeAxis } from "../../report/svg/axes.ts";
import { heatAt, parsePage, readPanel, textsOf } from "./support/read-figure.ts";
import { wave } from "./support/reports.ts";
import { HALF_WIDTH, syntheticFit } from "./support/synthetic.ts";

const seriesOf = (values, more = {}) => ({ values, center: 0, scale: 1, ...more });
const panelOf = (files, figure, name) => readPanel(files.get(`figures/${figure}.svg`), name);
const valuesOf = (points) => points.map(([, value]) => value);

test("a fit has its bands, spectra, traces and diagnostics", () => {
  const input = syntheticFit(seriesOf(wave(300)), { volatility: true });
  const diagnostics = { ...input.posterior.diagnostics, warnings: ["The chains disagree."] };
  const files = fitReport({
    ...input,
    posterior: { ...input.posterior, diagnostics },
    warnings: ["It trends."],
  });

  const bands = panelOf(files, "bands", "posterior logVariance");
  const medianAt = (t) => (0.5 * Math.max(3, t)) / 300 - 2;
  // The first state stands for t = 1..3, which two points draw.
  expect(bands.points("median")).toHaveLength(299);
  for (const [t, value] of bands.points("median")) expect(value).toBeCloseTo(medianAt(t), 3);
  for (const [t, value] of bands.points("outer band"))
    expect(Math.abs(value - medianAt(t))).toBeCloseTo(HALF_WIDTH, 3);
  expect(heatAt(files.get("figures/spectrogram.svg"), "spectrogram", 0.5, 0.75)).toBeCloseTo(
    2 + 0.75 * Math.PI + Math.log(4 * Math.PI),
    1,
  );
  expect(valuesOf(panelOf(files, "traces", "trace Q11").points("Chain 2"))).toEqual(
    Array(50).fill(expect.closeTo(2, 3)),
  );

  expect(panelOf(files, "traces", "trace Q11").y.label).toBe("Q₁₁ (log scale)");
  expect(files.get("figures/bands.svg")).not.toContain("data-axes");

  const page = parsePage(files.get("report.html"));
  expect(textsOf(page, "#opening figcaption b")).toEqual(["Figure 1. The series prices."]);
  expect(textsOf(page, "details:not([open]) figcaption b").join()).toContain("Traces");
  expect(textsOf(page, ".alert")).toEqual(["It trends.", "The chains disagree."]);
  expect(textsOf(page, "#finding").join()).toContain("from −1.00 to −0.50 for φ₂");
  expect(textsOf(page, "tbody tr:last-child td")).toEqual(["Q₁₁", "0.500", "210", "190", "1.002"]);
});

test("a signal opens with its spectrogram in decibels and its tracks, and has every time in seconds", () => {
  const input = syntheticFit(seriesOf(wave(300)));
  const { spectrum } = input.posterior;
  const [from, at, to] = [{ t: 26 }, { t: 151 }, { t: 201 }];
  const size = { median: 0.4, low: 0.3, high: 0.5, probability: 1 };
  const jump = { ...at, earliest: from, latest: to, size, probability: 1 };
  const change = { finding: "changes", changes: true, evidence: { from, to, ...size }, jumps: [jump] };
  const omega = (hertz) => (2 * Math.PI * hertz) / 100;
  const files = fitReport({
    ...input,
    posterior: {
      ...input.posterior,
      spectrum: { ...spectrum, logDensityLow: spectrum.logDensity, logDensityHigh: spectrum.logDensity },
    },
    timeStep: { count: 0.01, unit: "second" },
    verdict: [{ parameter: "phi1", greatestRange: 1, ...change }],
    resonances: [[1, 151, 300].map((t) => ({ t, low: omega(18), median: omega(20), high: omega(23) }))],
  });
  const page = parsePage(files.get("report.html"));
  expect(textsOf(page, "#finding").join()).toContain("near 20.0 Hz");
  expect(textsOf(page, "figcaption b")[0]).toBe("Figure 1. Spectrogram.");
  const text = textsOf(page, "main").join();
  expect(text).toContain("in a jump near 1.5 s (0.25 s to 2 s)");
  expect(text).not.toMatch(/\bt = |Time t/);

  // The one-sided density per hertz is 4π f(ω) over the rate.
  const decibels = (logDensity) => 10 * Math.log10((4 * Math.PI * Math.exp(logDensity)) / 100);
  const heat = heatAt(files.get("figures/spectrogram.svg"), "spectrogram", 0.5, 0.75);
  expect(Math.abs(heat - decibels(2 + 0.75 * Math.PI))).toBeLessThan(0.3);
  expect(panelOf(files, "spectrum", "2.99 s").points("median")[0][1]).toBeCloseTo(decibels(4), 1);
  const band = valuesOf(panelOf(files, "spectrogram", "spectrogram").points("Resonance 1, 95% band"));
  expect([Math.min(...band), Math.max(...band)]).toEqual([expect.closeTo(18, 1), expect.closeTo(23, 1)]);
});

test("a fan that explodes is cut, so that the history keeps its height, and the words keep its ends", () => {
  const quantiles = Float64Array.of(-3, -2, -1, 0, 1, 2, 3, -500, -200, -9, 0.5, 9, 200, 700);
  const files = fitReport({ ...syntheticFit(seriesOf(wave(60))), forecast: { firstTime: 61, quantiles } });
  expect(
    Math.max(...valuesOf(panelOf(files, "forecast", "forecast Value").points("outer band"))),
  ).toBeCloseTo(2, 1);
  const page = parsePage(files.get("report.html"));
  expect(textsOf(page, "#finding").join()).toContain("0.500 for 2 steps ahead (95% band −500 to 700)");
  expect(textsOf(page, "#opening figcaption")[1]).toContain("run off the scale");
});

test("a long first label is left out, not cut off, and tiny values on a log axis stay apart", () => {
  const dates = Array.from({ length: 300 }, (_, i) => `the reading number ${i}`);
  expect(timeAxis({ length: 300, dates }, 650).ticks).toEqual([100, 200]);
  const { ticks, tickFormat } = ratioAxis([1e-7, 3e-6], "Q");
  expect(ticks.map(tickFormat)).toEqual(["10⁻⁷", "2×10⁻⁷", "5×10⁻⁷", "10⁻⁶", "2×10⁻⁶"]);
});

test("a block likelihood is drawn in steps, each time at its nearest state", () => {
  const files = fitReport(syntheticFit(seriesOf(wave(100)), { likelihood: "bw-40-30" }));
  const corners = [
    [1, 0.1],
    [35, 0.1],
    [36, 0.25],
    [65, 0.25],
    [66, 0.4],
    [100, 0.4],
  ];
  expect(panelOf(files, "bands", "posterior phi1").points("median")).toEqual(
    corners.map(([t, value]) => [expect.closeTo(t, 1), expect.closeTo(value, 3)]),
  );
});

test("200,000 points make a small page that keeps a single spike and a single gap", () => {
  const values = wave(200_000);
  values[123_456] = 9;
  values[49_999] = Number.NaN;
  const input = syntheticFit(seriesOf(values), { order: 1 });
  input.posterior.quantiles[7 * 150_000] = -3;
  const files = fitReport(input);
  expect(files.get("report.html").length).toBeLessThan(500_000);

  const series = panelOf(files, "series", "series");
  const [t, peak] = series.points("series").reduce((top, point) => (point[1] > top[1] ? point : top));
  expect([t / 1000, peak]).toEqual([expect.closeTo(123.457, 1), expect.closeTo(9, 2)]);
  const [gap] = series.marks("gaps");
  expect(Number(gap.getAttribute("width"))).toBeGreaterThan(0.9);
  expect(series.across(Number(gap.getAttribute("x")))).toBeCloseTo(0.25, 2);
  expect(Math.min(...valuesOf(panelOf(files, "bands", "posterior phi1").points("outer band")))).toBeCloseTo(
    -3,
    2,
  );
});

test("the line does not join the two sides of a gap", () => {
  const series = panelOf(
    fitReport(syntheticFit(seriesOf(wave(100).fill(Number.NaN, 40, 60)))),
    "series",
    "series",
  );
  expect(series.marks("series")[0].getAttribute("d").match(/M/g)).toHaveLength(2);
  expect(series.points("series")).toHaveLength(80);
});

test.each([
  [1e9, "Value (×10⁹)", 1],
  [2e-6, "Value (×10⁻⁶)", 2],
])("a series of scale %d has its power of ten in the label", (scale, label, peak) => {
  const series = panelOf(fitReport(syntheticFit(seriesOf(wave(300), { scale }))), "series", "series");
  expect(series.y.label).toBe(label);
  expect(Math.max(...valuesOf(series.points("series")))).toBeCloseTo(peak, 2);
});

describe("ticks stand at the first time with their date", () => {
  const stamp = (hours) => new Date(Date.UTC(1967, 3, 3, hours)).toISOString();
  test.each([
    ["weeks", (i) => stamp(168 * i).slice(0, 10), "1970"],
    ["days", (i) => stamp(24 * i).slice(0, 10), "1967-05"],
    ["hours", (i) => stamp(i).slice(0, 16), "1967-04-04"],
    ["quarters", (i) => `${1900 + (i >> 2)}-Q${(i % 4) + 1}`, "1950"],
    ["other labels", (i) => `week ${i}`, "week 0"],
  ])("%s", (_, dateAt, expected) => {
    const dates = Array.from({ length: 300 }, (_, i) => dateAt(i));
    const { x, across } = panelOf(
      fitReport(syntheticFit(seriesOf(wave(300), { dates }))),
      "series",
      "series",
    );
    expect(x.ticks.map(({ text }) => text)).toContain(expected);
    for (const { text, pixel } of x.ticks) {
      expect(299 * across(pixel)).toBeCloseTo(
        dates.findIndex((date) => date.startsWith(text)),
        1,
      );
    }
  });
});
