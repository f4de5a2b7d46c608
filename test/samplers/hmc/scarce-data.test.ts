// Fits with few points, or few frequencies, for their order. The series are simulated, and were found among random fits.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fitHere } from "../../../bench/support/fit-here.ts";
import { setUpFit } from "../../../core/chain/fit-setup.ts";
import { Random } from "../../../core/math/random.ts";
import { observedModel } from "../../../core/model/model.ts";
import { start } from "../../../core/samplers/hmc/start.ts";

const FITS = JSON.parse(
  readFileSync(new URL("../../fixtures/model/scarce-data.json", import.meta.url), "utf8"),
);

function scarceFit(name, prior = {}) {
  const { values, settings } = FITS[name];
  const series = { values: Float64Array.from(values), center: 0, scale: 1 };
  return { series, settings: { ...settings, prior, standardized: true } };
}

test("67 points at order 11 give a fit that can be trusted", () => {
  const { series, settings } = scarceFit("short");
  expect([series.values.length, settings.order]).toEqual([67, 11]);
  expect(fitHere(series, settings).diagnostics.warnings).toEqual([]);
});

test.each(["dynamic", "block"])(
  "where scoring stalls, the chain still starts near the data (%s Whittle)",
  (name) => {
    const chosen = scarceFit(name, { initialVariance: 10 });
    const { series, settings, seeds } = setUpFit(chosen.series, chosen.settings);
    const target = start(observedModel(series, settings), new Random(seeds[0]));
    // White noise would have about −1 for each term, and a full scoring step has under −1,000.
    expect(target.evaluateLikelihood() / target.kernel.count).toBeGreaterThan(-10);
  },
);

test.each([1e30, 1e200, Number.NaN])(
  "information of %d leaves sites that a chain can go on with",
  (information) => {
    const chosen = scarceFit("short");
    const { series, settings, seeds } = setUpFit(chosen.series, chosen.settings);
    const target = start(observedModel(series, settings), new Random(seeds[0]));
    const before = target.evaluateLikelihood();
    target.kernel.moments.fill(information);
    target.refit(1, 1, 100);
    expect(target.logDensity).toSatisfy(Number.isFinite);
    expect(target.evaluateLikelihood()).toBeCloseTo(before, 6);
  },
);
