// The advice is short, leads with its fix, and ends.
import { readFileSync } from "node:fs";
import { range } from "d3-array";
import { describe, expect, test } from "vitest";
import { diagnose } from "../../core/chain/diagnose.ts";
import { resolveSampler } from "../../core/chain/resolve.ts";
import { warningsFor } from "../../core/chain/warnings.ts";
import { lagWarning } from "../../core/checks/lag-advice.ts";
import { checkLags } from "../../core/checks/lags.ts";
import { misfitsOf } from "../../core/checks/misfits.ts";
import { summarize } from "../../core/posterior/summarize.ts";
import { prepareSeries } from "../../core/series/prepare.ts";
import { PLAIN_STEP } from "../../core/series/time-step.ts";
import { respell, speller, UNSUITED } from "../../core/wording.ts";
import { autoregression } from "../series/autoregression.ts";
import { quickFit, randomOf } from "./support.ts";

const linesOf = (name) =>
  readFileSync(new URL(`../fixtures/series/${name}`, import.meta.url), "utf8")
    .trim()
    .split("\n");
const months = (count) => range(count).map((i) => new Date(Date.UTC(1990, i)).toISOString().slice(0, 7));
const prior = { kind: "adaptive" };
const FIX_FIRST = new RegExp(`^(Use|Add|Try|Raise|Mark|Leave out|Read|If .*?, mark|${UNSUITED})\\b`);

function expectShort(warnings) {
  for (const warning of warnings) {
    expect(warning).toMatch(FIX_FIRST);
    expect(warning.split(" ").length, warning).toBeLessThanOrEqual(42);
  }
  return warnings;
}

/** The warnings about the series and the fit. */
function adviceOn(values, options) {
  const { fit, warnings } = quickFit(values, { prior, spelling: "flag", ...options });
  return expectShort([...fit.warnings, ...warnings]);
}

describe("a monthly season", () => {
  const values = linesOf("monthly-season.csv")
    .slice(1)
    .map((line) => Number(line.split(",")[1]));
  const dates = months(values.length);

  test("is told its transform and its season at once, and is then fitted cleanly", () => {
    expect(adviceOn(values, { dates }).map((warning) => warning.split(": ")[0])).toEqual([
      "Use --transform log-diff",
      "Add --season 12:0,1,1",
    ]);
    const options = { dates, transform: "log-diff", season: "12:0,1,1", forecast: 12, sampler: {} };
    const { kinds, chains } = quickFit(values, { prior, ...options });
    expect([kinds, diagnose(chains).warnings]).toEqual([[], []]);
  });

  test("is not left to order 12", () => {
    const options = { dates, transform: "log-diff", order: 12, sampler: { draws: 40 } };
    expect(adviceOn(values, options).at(-1)).toMatch(/^Add --season 12:0,1,1, with --order 2: /);
  });
});

describe("a rating of few values", () => {
  const values = linesOf("likert.txt").map(Number);

  test("gets a note, and no advice that would break its fit", () => {
    const { fit, warnings, chains } = quickFit(values, { prior, order: 1 });
    expect([fit.notes, fit.warnings]).toEqual([[expect.stringMatching(/few distinct values \(5\)/)], []]);
    expect(expectShort(warnings).join()).not.toContain("--");
    const medians = summarize(chains).quantiles.filter((_, i) => i % 7 === 3);
    expect(Math.max(...medians)).toBeLessThan(0.45);
  });

  test("under a moving variance is told to leave that out, and nothing else", () => {
    const options = { prior, order: 1, volatility: true, sampler: { draws: 400 } };
    const { fit, checks, chains, timeStep } = quickFit(values, options);
    const context = { ...fit, timeStep, spell: speller("flag"), rhat: diagnose(chains).rhat };
    expect(expectShort(misfitsOf(checks, context).map(({ warning }) => warning))).toEqual([
      expect.stringMatching(/^Leave out --volatility/),
    ]);
  });

  test("and so does a series that is often exactly zero", () => {
    const rain = autoregression([0.3], 300).map((x) => Math.max(0, x));
    expect(prepareSeries(rain).notes).toEqual([expect.stringMatching(/^\d\d% of the values are exactly 0/)]);
  });
});

test("a band below zero is warned of only for a series that never is, and a logarithm ends the warning", () => {
  const counts = linesOf("counts.txt").map(Number);
  const negative = (values, options) =>
    adviceOn(values, { forecast: 6, likelihood: "time-5", ...options }).filter((text) =>
      /never negative/.test(text),
    );
  expect(negative(counts, { volatility: true })).toEqual([
    expect.stringMatching(/^Read the band as cut off/),
  ]);
  const positive = autoregression([0.3], 200).map(Math.exp);
  expect(negative(positive)).toEqual([expect.stringMatching(/^Use --transform log: /)]);
  expect(negative(positive, { transform: "log" })).toEqual([]);
  expect(negative(positive.map((x) => x - 1))).toEqual([]);
});

test("the advice on stuck chains names only what is not in use, and then ends", () => {
  const adviceAt = (iterations, rhat, settings = {}) => {
    const sampler = resolveSampler();
    const statics = [{ essBulk: 500 }];
    const figures = { rhat, essBulkLow: 500, essTailLow: 500, essOthers: [], statics };
    const model = { order: 2, likelihood: "time", prior, sampler, ...settings };
    const warnings = warningsFor({
      ...figures,
      iterations,
      chains: 1,
      keptPaths: 900,
      keptDraws: 900,
      settings: model,
    });
    return expectShort(warnings.map((warning) => respell(warning, "flag")))[0].split(/[:.] /)[0];
  };
  expect(adviceAt(10_000, 1.2)).toBe("Try --draws 40000");
  expect(adviceAt(40_000, 1.2)).toBe(UNSUITED);
  expect(adviceAt(10_000, 2, { volatility: true })).toBe("Use --prior paper");
  expect(adviceAt(10_000, 2, { volatility: true, prior: {} })).toBe(UNSUITED);
  expect(adviceAt(10_000, 2, { order: 12, likelihood: "dw-15", prior: {} })).toBe(
    "Use --order 4, --likelihood time and --prior adaptive",
  );
});

describe("the check of lags", () => {
  const check = (x, ...rest) => {
    const scale = Math.sqrt(x.reduce((sum, value) => sum + value * value, 0) / x.length);
    return checkLags({ standardized: Float32Array.from(x), count: x.length, scale }, ...rest);
  };
  const noise = (length, ...labels) => {
    const random = randomOf("lags", length, ...labels);
    return range(length).map(() => random.normal());
  };
  /** Noise and a fixed pattern, which has this share of the variance. */
  const seasonal = (length, period, share, seed) => {
    const pattern = noise(period, "pattern", seed);
    const size = Math.sqrt((share / (1 - share)) * (period / pattern.reduce((sum, x) => sum + x * x, 0)));
    return noise(length, seed).map((x, t) => x + size * pattern[t % period]);
  };

  test.each([48, 60, 72, 144])(
    "never passes a correlation of 0.4 at lags 12 and 24 of %d months",
    (length) => {
      const checked = range(300).map((seed) => check(seasonal(length, 12, 0.7, seed), [12]));
      const at = (x, lag) => x.reduce((sum, value, t) => sum + value * (x[t - lag] ?? 0), 0);
      const plain = checked.filter((_, seed) => {
        const x = seasonal(length, 12, 0.7, seed);
        const mean = x.reduce((a, b) => a + b) / length;
        const centred = x.map((value) => value - mean);
        return Math.min(at(centred, 12), at(centred, 24)) >= 0.35 * at(centred, 0);
      });
      expect(plain.length).toBeGreaterThan(0);
      expect(plain.filter(({ season }) => season !== 12)).toEqual([]);
    },
  );

  test.each([36, 120, 480])("seldom finds a season in %d months without one", (length) => {
    const checked = range(600).map((seed) => check(noise(length, seed), [12]));
    // At the nominal 1% and 1.5%, these counts are passed once in a thousand times.
    expect(checked.filter(({ season }) => season).length).toBeLessThanOrEqual(15);
    expect(checked.filter(({ lag }) => lag).length).toBeLessThanOrEqual(19);
  });

  test.each([7, 48, 336])("finds a season of %d without a calendar, and not in a signal", (period) => {
    for (const seed of range(3)) {
      const x = seasonal(Math.max(500, 8 * period), period, 0.4, seed);
      expect([check(x).season, check(x, [], true).season]).toEqual([period, undefined]);
    }
  });

  test("finds a smooth season of months that came without dates", () => {
    expect(check(noise(240).map((x, t) => x + 1.5 * Math.sin((Math.PI * t) / 6))).season).toBe(12);
  });

  test("takes no level that shifts for a season", () => {
    const shifted = (seed) => noise(300, seed).map((x, t) => x + (t >= 100 && t < 200 ? 1 : 0));
    expect(range(60).flatMap((seed) => check(shifted(seed)).season ?? [])).toEqual([]);
  });

  test("takes no pitch, hum or resonance for a season", () => {
    const voice = (seed) => {
      const [x, jitter] = [noise(1000, "voice", seed), noise(12, "jitter", seed)];
      for (let pulse = 0, t = 20; t < 990; t += Math.round(106 + pulse / 2 + jitter[pulse++]))
        for (const j of range(6)) x[t + j] += 8 * Math.cos(j);
      return x;
    };
    const hum = (seed) => noise(2000, "hum", seed).map((x, t) => x + Math.sin((2 * Math.PI * 60 * t) / 1000));
    const formant = (seed) => autoregression([1.8 * Math.cos((2 * Math.PI) / 7), -0.81], 1000, seed);
    const checked = range(20).flatMap((seed) => [voice, hum, formant].map((sound) => check(sound(seed))));
    expect(checked.filter(({ lag }) => lag).length).toBeGreaterThan(50);
    expect(checked.flatMap(({ season }) => season ?? [])).toEqual([]);
  });

  test("finds a slow cycle that leaves too little correlation at any one lag, and seldom one in noise", () => {
    const values = noise(2000, "slow").map((x, t) => x + 0.3 * Math.sin((2 * Math.PI * t) / 130));
    const { lag, cycle } = check(values);
    expect(lag).toBeUndefined();
    expect(Math.abs(cycle - 130)).toBeLessThan(10);
    expect(adviceOn(values, { order: 1, likelihood: "time-100", dates: months(2000) })).toEqual([
      expect.stringMatching(/^Use the means of every 12 values to see a cycle of about 130 steps/),
    ]);
    expect(range(200).filter((seed) => check(noise(300, seed)).cycle).length).toBeLessThanOrEqual(2);
  });

  test("advises no higher order where that would be a small part of what is wanted", () => {
    const series = { values: new Float64Array(2000) };
    const adviceAt = (order, lag = 6, size = 0.2) =>
      lagWarning(
        {
          correlations: Array(8)
            .fill(0)
            .with(lag - 1, size),
          limits: Array(8).fill(0.1),
          lag,
        },
        {
          series,
          settings: { order, likelihood: "time", prior },
          timeStep: PLAIN_STEP,
          spell: speller("flag"),
        },
      );
    expect(adviceAt(5)).toMatch(/^Use --order 8: /);
    expect(adviceAt(6)).toMatch(UNSUITED);
    expect(adviceAt(5, 4)).toMatch(/^Use --order 8: /);
    expect(adviceAt(5, 4, 0.12)).toMatch(UNSUITED);
    expect(adviceAt(4, 4, 0.12)).toMatch(/^Use --order 8: /);
  });

  test("advises the season, and no order, when short lags are left too", () => {
    const x = seasonal(600, 7, 0.3, 1);
    const values = x.map((value, t) => value + 0.9 * (x[t - 1] ?? 0) + 0.5 * (x[t - 2] ?? 0));
    const warnings = adviceOn(values, { order: 1, likelihood: "time-20" });
    expect(warnings).toEqual([expect.stringMatching(/^Add --season 7:/)]);
  });
});
