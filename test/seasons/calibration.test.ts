import { expect, test } from "vitest";
import { hmc } from "../../core/samplers/hmc/index.ts";
import { CHI_SQUARE_LIMIT, calibrate } from "../samplers/support/calibration.ts";
import { withWrongPrior } from "../samplers/support/prior.ts";

const OPTIONS = { sets: 150, draws: 9, burnIn: 50 };
const design = (family) => ({
  family,
  order: 0,
  maOrder: 1,
  season: ["3:1,0,0"],
  volatility: false,
  states: 40,
});

test.each(["time", "dw"])("a moving average and a season are calibrated under %s", (family) => {
  const { value, detail } = calibrate(design(family), hmc, OPTIONS);
  expect(value, detail).toBeLessThan(CHI_SQUARE_LIMIT);
});

test("they are not with twice the prior scale", () => {
  const wrong = withWrongPrior(hmc, ({ scale }) => ({ scale: scale.map((value) => 2 * value) }));
  expect(calibrate(design("time"), wrong, { ...OPTIONS, sets: 50 }).value).toBeGreaterThan(CHI_SQUARE_LIMIT);
});
