import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { setUpFit } from "../../core/chain/fit-setup.ts";
import { blocksToTry } from "../../core/likelihoods/families/blocked-time.ts";
import { checkLikelihood } from "../../core/likelihoods/likelihood.ts";
import { deriveSeed, Random } from "../../core/math/random.ts";
import { chooseOrder } from "../../core/series/order.ts";
import { fit } from "../../library/fit/fit.ts";
import { readCsv, whittleFarm } from "../study/command.ts";

/** An AR(1) whose coefficient goes from −0.5 to 0.5. */
function drifting(length) {
  const random = new Random(deriveSeed("long"));
  let last = 0;
  return new Float64Array(length).map((_, t) => {
    last = (t / length - 0.5) * last + random.normal();
    return last;
  });
}
const LONG = drifting(300_000);
const SHORT_CHAIN = { chains: 1, order: 1, likelihood: "time-10000" };

test("the limit on a series grows with the step, and the refusal names blocks that fit", () => {
  expect(() => checkLikelihood("time", 250_000, 2)).not.toThrow();
  expect(() => checkLikelihood("time", 250_001, 2)).toThrow(/at most 250,000.*time-500\b/);
  expect(() => checkLikelihood("dw-15", 1e6, 2)).toThrow(/at most 250,000.*time-1000\b/);
  expect(() => checkLikelihood("time-15", 1e7, 2)).toThrow(/at most 3,750,000.*time-10000\b/);
  for (const name of ["time-40", "bw-200-100", "bw-200-100-balanced"]) checkLikelihood(name, 1e7, 2);
  expect([20_000, 20_001, 100_000].map((length) => blocksToTry(length))).toEqual([
    "time-20",
    "time-50",
    "time-100",
  ]);
});

test("a long series under time gets a block size to try", () => {
  const notes = (length, settings = {}) =>
    setUpFit({ values: LONG.slice(0, length), center: 0, scale: 1 }, settings, "flag").notes;
  expect(notes(50_000)).toEqual([expect.stringContaining("--likelihood time-50 ")]);
  expect([...notes(5000), ...notes(50_000, { likelihood: "time-50" })]).toEqual([]);
});

test("the order of a long series is chosen on a bounded number of segments", () => {
  const { order, votes } = chooseOrder(LONG);
  expect([order, votes.reduce((sum, count) => sum + count)]).toEqual([1, 2500]);
});

test("the library gives a long series quantiles at every t", async () => {
  const { quantiles } = await fit(LONG, { ...SHORT_CHAIN, threads: 1 });
  expect(quantiles.phi1.q50).toHaveLength(LONG.length);
  for (const t of [30_000, 150_000, 270_000])
    expect(Math.abs(quantiles.phi1.q50[t] - (t / LONG.length - 0.5))).toBeLessThan(0.04);
});

test("the command gives a long series a row for each state", async () => {
  const folder = mkdtempSync(join(tmpdir(), "whittle-farm-long-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "long.txt"), LONG.join("\n"));
  const flags = Object.entries(SHORT_CHAIN).flatMap(([key, value]) => [`--${key}`, value]);
  expect(
    await whittleFarm("fit", join(folder, "long.txt"), ...flags, "--out", join(folder, "out")),
  ).toMatchObject({ code: 0 });
  expect(
    readCsv(folder, "out/quantiles.csv")
      .map(({ t }) => Number(t))
      .slice(0, 3),
  ).toEqual([5001, 15_001, 25_001]);
  expect(readFileSync(join(folder, "out/report.html"), "utf8")).toContain("a row for each state");
});
