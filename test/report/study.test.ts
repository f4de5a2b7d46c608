import { beforeAll, describe, expect, test } from "vitest";
import { studentMargin } from "../../report/study/finding.ts";
import { MODIFICATION_STYLES } from "../../report/theme.ts";
import { heatAt, legendOf, panelNames, readPanel, textsOf } from "./support/read-figure.ts";
import { drift, driftAt, level, reportOf, wave } from "./support/reports.ts";
import { HALF_WIDTH } from "./support/synthetic.ts";

const span = (points) => [Math.min, Math.max].map((end) => end(...points.map(([, value]) => value)));
const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));
const rootMeanSquare = (values) => Math.hypot(...values) / Math.sqrt(values.length);

describe("a simulated experiment", () => {
  // In replicate r, `time` is off by 0.02, and the others by that and r times their own slope.
  const SLOPES = { time: 0, "dw-15": 0.0051, "dw-15-taper": 0.001, "dw-30": 0.002, "bw-30-15": 0.003 };
  const REPLICATES = Array.from({ length: 41 }, (_, i) => i + 1);
  let report: Awaited<ReturnType<typeof reportOf>>;
  beforeAll(async () => {
    const spec = { replicates: 41, experiments: [level()], likelihoods: Object.keys(SLOPES) };
    report = await reportOf(spec, ({ likelihood, replicate }) => 0.02 + SLOPES[likelihood] * replicate);
  });

  test.each(Object.keys(SLOPES).slice(1))("%s sits at its efficiency and perturbation", (likelihood) => {
    const family = likelihood.startsWith("dw") ? "Dynamic Whittle" : "Block Whittle";
    const panel = readPanel(report.figure("level-efficiency"), family);
    const x = SLOPES[likelihood] * rootMeanSquare(REPLICATES);
    const y = 0.02 / rootMeanSquare(REPLICATES.map((r) => 0.02 + SLOPES[likelihood] * r));
    expect(panel.dot(likelihood)).toMatchObject({ x: expect.closeTo(x, 4), y: expect.closeTo(y, 3) });
    const { perturbationSe, efficiencySe } = report.summary.rows.find((row) => row.likelihood === likelihood);
    expect(panel.bar("x", likelihood)).toEqual(near([x - 2 * perturbationSe, x + 2 * perturbationSe], 4));
    expect(panel.bar("y", likelihood)).toEqual(near([y - 2 * efficiencySe, y + 2 * efficiencySe]));
  });

  test("colour is the modification and shape the size, and the legend names both", () => {
    const svg = report.figure("level-efficiency");
    const [raw, tapered, wider] = ["dw-15", "dw-15-taper", "dw-30"].map(
      readPanel(svg, "Dynamic Whittle").dot,
    );
    expect([raw.color, wider.color]).toEqual([MODIFICATION_STYLES.raw.color, MODIFICATION_STYLES.raw.color]);
    expect(tapered.color).toBe(MODIFICATION_STYLES.taper.color);
    expect(tapered.shape).toBe(raw.shape);
    expect(wider.shape).not.toBe(raw.shape);
    expect(legendOf(svg)).toEqual(
      expect.arrayContaining(["Raw", "Taper", "m = 15", "m = 30", "N = 30, S = 15"]),
    );
  });

  test("the sampling distribution has the quantiles of the replicates' medians", () => {
    const panel = readPanel(report.figure("level-sampling-dw-15"), "dw-15 phi1");
    const medianOf = (replicate) => 0.52 + 0.0051 * replicate;
    expect(span(panel.points("median"))).toEqual(near([21, 21].map(medianOf)));
    expect(span(panel.points("inner band"))).toEqual(near([11, 31].map(medianOf)));
    expect(span(panel.points("outer band"))).toEqual(near([2, 40].map(medianOf)));
    expect(span(panel.points("truth"))).toEqual(near([0.5, 0.5]));
  });

  test.each([
    ["best", 3],
    ["worst", 39],
  ])("the %s 5%% of 41 is replicate %i, drawn against time", (end, replicate) => {
    const svg = report.figure(`level-${end}-dw-15`);
    const panel = readPanel(svg, "dw-15 phi1");
    const median = 0.52 + 0.0051 * replicate;
    expect(svg).toContain(`replicate ${replicate},`);
    expect(span(panel.points("outer band"))).toEqual(near([median - HALF_WIDTH, median + HALF_WIDTH]));
    expect(span(panel.points("exact median"))).toEqual(near([0.52, 0.52]));
    expect(span(panel.points("exact upper"))).toEqual(near([0.62, 0.62]));
  });

  test("no other posterior is asked for", () => {
    expect(report.asked).toEqual(new Set(Object.keys(SLOPES).flatMap((name) => [`${name} 3`, `${name} 39`])));
  });

  test("coverage and CPU time are read back", () => {
    // The band of dw-15 holds the truth while 0.02 + 0.0051 r ≤ 0.1, up to replicate 15.
    expect(readPanel(report.figure("level-coverage"), "Coverage").dot("dw-15").y).toBeCloseTo(15 / 41, 3);
    const panel = readPanel(report.figure("level-cpu"), "RMSE of the posterior median (log scale)");
    expect(panel.dot("time")).toMatchObject({ x: expect.closeTo(1, 2), y: expect.closeTo(0.02, 4) });
    expect(panel.dot("dw-30").x).toBeCloseTo(4, 2);
  });

  test("the table has the standard errors, in HTML and in LaTeX", () => {
    const row = report.summary.rows[1];
    const efficiency = `${row.efficiency.toFixed(3)} (${row.efficiencySe.toFixed(3)})`;
    expect(textsOf(report.page, "#opening tbody tr:last-child td")[2]).toBe(efficiency);
    expect(textsOf(report.page, "#opening td:first-child")).toEqual([
      "time",
      "dw-15-taper",
      "dw-30",
      "bw-30-15",
      "dw-15",
    ]);
    expect(textsOf(report.page, "#opening th")).toContain("Noise floor");
    expect(report.files.get("summary.tex")).toContain(
      `level & dw-15 & 41 & ${row.rmse.toFixed(4)} & ${efficiency} &`,
    );
  });

  test("the page ends with the settings, the versions and the command", () => {
    const ending = textsOf(report.page, "section").at(-1);
    for (const text of ["41 simulated series", "IW(10, diag(0.04))", "hmc", "package 1.2.3"])
      expect(ending).toContain(text);
    expect(ending).toMatch(/whittle-farm run quick$/);
    expect(textsOf(report.page, ".alert")).toEqual([]);
  });
});

test("perturbation and coverage follow an error that begins half-way", async () => {
  const { figure } = await reportOf(
    { replicates: 2, experiments: [level()], likelihoods: ["dw-15"] },
    ({ likelihood, replicate }) =>
      (t) =>
        likelihood === "time" || t <= 100 ? 0.01 : 0.01 + [0.05, 0.35][replicate - 1],
  );
  const expected = { perturbation: [0, 0.25], coverage: [1, 0.5] };
  for (const [measure, [early, late]] of Object.entries(expected)) {
    const points = readPanel(figure(`level-${measure}-over-time`), "Dynamic Whittle, m = 15").points("dw-15");
    expect(points).toHaveLength(50);
    for (const [t, value] of points) expect(value).toBeCloseTo(t < 100 ? early : late, 3);
  }
});

test("the true path is drawn over time and in the stability triangle", async () => {
  const { figure } = await reportOf(
    { replicates: 1, experiments: [drift()], likelihoods: ["time"] },
    () => 0.01,
  );
  const path = readPanel(figure("drift-truth"), "truth phi1").points("truth");
  expect([path[0][0], path.at(-1)[0]]).toEqual(near([1, 301], 1));
  for (const [t, value] of path) expect(value).toBeCloseTo(driftAt(t), 2);

  const triangle = readPanel(figure("drift-triangle"), "stability triangle");
  const dots = triangle
    .marks("path")
    .map((dot) => [triangle.x.valueAt(+dot.getAttribute("cx")), triangle.y.valueAt(+dot.getAttribute("cy"))]);
  expect([dots[0], dots.at(-1)]).toEqual([near([0.6, -0.3]), near([-0.6, -0.3])]);
});

test("a plot names the paper's figure that it matches, unless the experiment was changed", async () => {
  const experiments = ["dahlhaus", { name: "static-ar3", length: 100 }];
  const { page } = await reportOf({ replicates: 1, experiments, likelihoods: ["bw-30-15"] }, () => 0.01);
  const links = [...page.querySelectorAll("#paper a")];
  expect(links.map((link) => textsOf(page, `${link.getAttribute("href")} figcaption b`)[0])).toEqual([
    expect.stringMatching(/Efficiency against perturbation in dahlhaus\. It matches the paper's Figure 5\.$/),
    expect.stringMatching(/Sampling distribution .* dahlhaus .*N = 30, S = 15.* Figure 7\.$/),
  ]);
});

describe("the finding", () => {
  const findingOf = async (replicates, errorOf) => {
    const spec = { replicates, experiments: [level()], likelihoods: ["dw-15", "dw-15-taper"] };
    return reportOf(
      spec,
      ({ likelihood, replicate }) => 0.01 + (likelihood === "time" ? 0 : errorOf(likelihood, replicate)),
    );
  };

  test("a small lead in every replicate exceeds the error, though the separate errors would hide it", async () => {
    const { finding, summary } = await findingOf(
      6,
      (likelihood, r) => 0.05 * r + (likelihood === "dw-15" ? 0.002 : 0),
    );
    const [, raw, tapered] = summary.rows;
    expect(raw.perturbation - tapered.perturbation).toBeLessThan(0.1 * raw.perturbationSe);
    expect(finding).toContain(
      "In level, dw-15-taper came closest to the time-domain posterior, with a perturbation of 0.195",
    );
    expect(finding).toMatch(
      /Its lead over dw-15 exceeds the Monte Carlo error: 0.0018 \(95% interval 0.001\d+ to 0.00[12]\d+,/,
    );
  });

  test("a larger lead that comes and goes is within the error", async () => {
    const { finding } = await findingOf(6, (likelihood, r) =>
      likelihood === "dw-15" ? 0.1 : r % 2 ? 0.05 : 0.16,
    );
    expect(finding).toContain("dw-15 came closest");
    expect(finding).toContain("Its lead over dw-15-taper is within the Monte Carlo error");
  });

  test("one replicate claims nothing", async () => {
    const { finding, figure } = await findingOf(1, (likelihood) => (likelihood === "dw-15" ? 0.2 : 0.1));
    expect(finding).toContain("the Monte Carlo error of that lead is unknown");
    expect(readPanel(figure("level-efficiency"), "Dynamic Whittle").bar("x", "dw-15")).toBeUndefined();
    expect(panelNames(figure("level-posteriors-dw-15"))).toEqual(["dw-15 phi1", "dw-15-taper phi1"]);
  });

  test("few replicates widen the margin as Student's t does", () => {
    expect([1, 2, 7, 99, 9999].map((n) => studentMargin(n))).toEqual(
      near([12.706, 4.303, 2.365, 1.984, 1.96]),
    );
  });
});

describe("a real series", () => {
  let report: Awaited<ReturnType<typeof reportOf>>;
  beforeAll(async () => {
    const values = Array.from(wave(400), (value) => 50 + 10 * value);
    const spec = {
      experiments: [{ name: "eggs", values, volatility: true }],
      likelihoods: ["dw-25", "bw-50-25"],
    };
    const offsets = { time: 0, "dw-25": 0.1, "bw-50-25": 0.102 };
    report = await reportOf(spec, (job) => (_, parameter) => parameter + offsets[job.likelihood]);
  });

  test("is drawn in its own units", () => {
    const points = readPanel(report.figure("eggs-series"), "series").points("series");
    expect(points.map(([, value]) => value)).toEqual(
      near(
        Array.from(wave(400), (value) => 50 + 10 * value),
        1,
      ),
    );
  });

  test("has each likelihood's band against time, for the log variance too", () => {
    const panel = readPanel(report.figure("eggs-bands-bw-50-25"), "bw-50-25 logVariance");
    expect(span(panel.points("outer band"))).toEqual(near([2.002, 2.202]));
    expect(span(panel.points("exact lower"))).toEqual(near([1.9, 1.9]));
  });

  test("has spectra on one colour scale across figures", () => {
    const [dynamic, block] = ["dw-25", "bw-50-25"].map((size) => report.figure(`eggs-spectrogram-${size}`));
    expect(heatAt(dynamic, "time", 0.25, 0.5)).toBeCloseTo(1 + Math.PI / 2, 1);
    expect(heatAt(block, "bw-50-25", 0.75, 0.1)).toBeCloseTo(2 + 3 + Math.PI / 10, 1);
    expect(readPanel(dynamic, "time").picture().data).toEqual(readPanel(block, "time").picture().data);
    expect(heatAt(report.figure("eggs-transfer-dw-25"), "dw-25", 0.5, 0.9)).toBeCloseTo(-0.9 * Math.PI, 1);
  });

  test("has its lead held against the noise of the chains", () => {
    expect(report.finding).toContain(
      "its lead of 0.0020 over bw-50-25 is within the Monte Carlo error of the chains",
    );
  });
});

describe("odd studies", () => {
  const real = { name: "eggs", values: Array.from(wave(120)) };
  const spec = { replicates: 3, experiments: [drift(), real], likelihoods: ["dw-15", "bw-30-15"] };
  const sound = (files) => {
    for (const text of files.values())
      expect(text.replace(/base64,[^"]*|<script>.*/gs, "")).not.toMatch(/NaN|undefined|Infinity|null/);
  };

  test("an incomplete one says so first, names the failures, and leaves unpaired jobs out", async () => {
    const { page, files, figure } = await reportOf(spec, ({ likelihood, replicate }) => {
      if (likelihood === "bw-30-15") return "missing";
      if (likelihood === "time" && replicate === 3) return { fails: "The <chain> blew up" };
      return replicate === 3 ? 5 : 0.01 * replicate + (likelihood === "time" ? 0 : 0.05);
    });
    expect(page.querySelector("h1 + p").textContent).toContain(
      "incomplete. Of 12 jobs, 7 finished, 1 failed and 4 did not run",
    );
    expect(textsOf(page, "td")).toContain("The <chain> blew up");
    expect(span(readPanel(figure("drift-sampling-dw-15"), "dw-15 phi2").points("outer band"))).toEqual(
      near([-0.24, -0.23]),
    );
    expect([...files.keys()].join()).not.toContain("bw-30-15");
    sound(files);
  });

  test.each([
    ["no result at all", spec, () => "missing"],
    ["no result for time", spec, ({ likelihood }) => (likelihood === "time" ? "missing" : 0.1)],
    ["time alone", { ...spec, likelihoods: ["time"] }, () => 0.1],
  ])("%s has nothing to compare", async (_, given, outcomeOf) => {
    const { finding, files } = await reportOf(given, outcomeOf);
    expect(finding.match(/nothing to compare/g)).toHaveLength(2);
    sound(files);
  });

  test("one too large to draw whole says so, and keeps every experiment in its finding and table", async () => {
    // 45 experiments of 13 parameters leave room for 15 of the 600 paths: three likelihoods at order 5.
    const first = Array.from({ length: 45 }, (_, i) => ({
      ...real,
      name: `e${i}`,
      order: 12,
      volatility: true,
    }));
    const { page, figure, finding } = await reportOf(
      {
        replicates: 1,
        experiments: [...first, { ...real, order: 5 }, level()],
        likelihoods: ["dw-10", "dw-20", "dw-30"],
      },
      ({ experiment }) => (/\d/.test(experiment) ? "missing" : 0.1),
    );
    expect(textsOf(page, ".alert")[1]).toContain("too large to draw whole");
    expect(panelNames(figure("eggs-bands-dw-20"))).toHaveLength(5);
    expect([figure("eggs-bands-dw-30"), figure("level-truth")]).toEqual([undefined, undefined]);
    expect(finding).toContain("In level,");
    expect(page.querySelectorAll("td:first-child")).toHaveLength(47 * 4);
  });

  test("a fitted order above the true one is drawn against a truth of zero", async () => {
    const experiments = [{ ...level(), order: 12, volatility: true }];
    const { figure, files } = await reportOf(
      { replicates: 1, experiments, likelihoods: ["time"] },
      () => 0.1,
    );
    expect(panelNames(figure("level-sampling-time"))).toHaveLength(13);
    const panel = readPanel(figure("level-sampling-time"), "time phi12");
    expect([panel.y.label, span(panel.points("truth"))]).toEqual(["φ₁₂", near([0, 0])]);
    sound(files);
  });
});
