import { expect, test } from "vitest";
import { readPanel, textsOf } from "./support/read-figure.ts";
import { drift, level, reportOf } from "./support/reports.ts";

test("the page opens with what each factor did, and draws the measures against it", async () => {
  const { finding, figure, page } = await reportOf(
    {
      replicates: 4,
      experiments: [{ ...level(), length: [100, 400], noise: ["normal", "t5"] }],
      likelihoods: ["time"],
    },
    ({ experiment, replicate }) => {
      // Replicates differ far more than lengths do, so only a paired error finds the effect. The noise has none.
      const chance = experiment.includes("t5") ? 0.001 * (-1) ** replicate : 0;
      return 0.1 * replicate + (experiment.includes("=100") ? 0.02 : 0) + chance;
    },
  );
  expect(finding).toMatch(/^In level, length made a difference\./);
  expect(textsOf(page, "#opening tbody th")).toEqual(["length in level", "noise in level"]);
  expect(textsOf(page, "#opening td").slice(0, 8)).toEqual([
    ...["RMSE", "0.018", expect.stringMatching(/^0.01\d+ to 0.0[12]\d+$/), "yes"],
    ...["400", "0.274", "100", "0.292"],
  ]);
  expect(finding).toContain("In level, noise made no difference beyond the Monte Carlo error.");
  const panel = readPanel(figure("level-by-length"), "RMSE (log scale)");
  expect(panel.x.ticks.map(({ text }) => text)).toEqual(["100", "400"]);
  expect(panel.dot("time").y).toBeCloseTo(0.292, 2);
});

test("60 cells stay under 15 MB, and the page says how to draw the rest", async () => {
  const grid = {
    length: [100, 200, 300, 400, 500],
    noise: ["normal", "t5", "skewed"],
    order: [2, 3],
    prior: ["paper", "adaptive"],
  };
  const { files, page } = await reportOf(
    { replicates: 2, experiments: [{ ...drift(), ...grid }], likelihoods: ["dw-10", "bw-20-10"] },
    ({ replicate, likelihood }) =>
      (t) =>
        0.01 * replicate * Math.sin(t * likelihood.length),
  );
  expect(Buffer.byteLength(files.get("report.html"))).toBeLessThan(15e6);
  expect(textsOf(page, "h2")).toEqual(["drift", "All measures", "Settings"]);
  expect(textsOf(page, "section > figure")).toHaveLength(4);
  expect(textsOf(page, "section > p").join()).toMatch(
    /no room for the figures of 48 cells.*--experiments drift\/length=200/,
  );
});
