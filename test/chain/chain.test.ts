import { describe, expect, test } from "vitest";
import { monitoredWithPath, NonFiniteError } from "../../core/chain/draws.ts";
import { nextPlan } from "../../core/chain/length.ts";
import { resolveSampler } from "../../core/chain/resolve.ts";
import { InputError } from "../../core/errors.ts";
import { summarize, tracesOf } from "../../core/posterior/summarize.ts";
import { SAMPLERS } from "../../core/samplers/index.ts";
import { chainOf, finish, noise } from "./support.ts";

const NORMAL_QUANTILES = [-1.959964, -1.281552, -0.67449, 0, 0.67449, 1.281552, 1.959964];
const counter = { shape: (_z, _entry, iteration) => iteration };

describe("resolveSampler", () => {
  test("hmc is the default, and is extended only if no length is given", () => {
    const { defaults, defaultTargets } = SAMPLERS.hmc;
    expect(resolveSampler()).toEqual({
      kind: "hmc",
      ...defaults,
      targetEss: defaultTargets.coefficients,
      targetCovarianceEss: defaultTargets.covariance,
      maxDraws: 10 * defaults.draws,
      requestedTargets: [],
    });
    expect(resolveSampler({ draws: 100 })).toEqual({ kind: "hmc", draws: 100, burnIn: 50, thin: 1 });
    expect(resolveSampler({ draws: 50_000 }).burnIn).toBe(defaults.burnIn);
  });

  test("pgas has the paper's settings", () => {
    expect(resolveSampler({ kind: "pgas" })).toEqual({
      kind: "pgas",
      draws: 12_000,
      burnIn: 2000,
      thin: 2,
      particles: 100,
    });
  });

  test("a long burn-in alone still leaves the usual draws after it", () => {
    const { draws, burnIn } = SAMPLERS.hmc.defaults;
    expect(resolveSampler({ burnIn: 5000 }).draws).toBe(5000 + draws - burnIn);
  });

  test.each([{}, { draws: 300 }, { kind: "pgas", targetEss: 500 }, { targetEss: 9000 }])(
    "%j resolves to itself",
    (given) => {
      expect(resolveSampler(resolveSampler(given))).toEqual(resolveSampler(given));
    },
  );

  test.each([
    [{ draws: 100, burnIn: 100 }, /burnIn.*below.*draws/],
    [{ draws: 100, burnIn: 90, thin: 2 }, /keep fewer than 8/],
    [{ particles: 50 }, /hmc has no particles/],
    [{ draws: 500, targetEss: 100, maxDraws: 400 }, /maxDraws/],
    [{ draws: 500, maxDraws: 900 }, /has a target/],
  ])("refuses %j", (given, message) => {
    expect(() => resolveSampler(given)).toThrow(InputError);
    expect(() => resolveSampler(given)).toThrow(message);
  });
});

describe("keeping draws", () => {
  test("burn-in and thinning keep the right iterations", () => {
    const { paths } = finish(chainOf({ known: counter, sampler: { draws: 41, burnIn: 10, thin: 3 } }));
    expect(paths.map((path) => path[0])).toEqual([13, 16, 19, 22, 25, 28, 31, 34, 37, 40]);
  });

  test("a chain that outgrows its memory keeps evenly spaced draws, each path beside its own statics", () => {
    const sampler = { draws: 400, burnIn: 0, targetEss: 1000, maxDraws: 3000 };
    const saved = finish(chainOf({ known: counter, series: noise(400), sampler, pathBytes: 200_000 }));
    const { paths, pathStride, monitored, stride } = saved;
    const { bytes, ranges } = saved.histograms;
    expect(paths.length * paths[0].byteLength + bytes.length + ranges.byteLength).toBeLessThanOrEqual(
      200_000,
    );
    expect(paths.length * paths[0].byteLength).toBeGreaterThan(40_000);
    expect(monitored.length * monitored[0].byteLength).toBeLessThanOrEqual(100_000);
    expect(paths.map((path) => path[0])).toEqual(
      Array.from({ length: Math.ceil(3000 / pathStride) }, (_, i) => 1 + i * pathStride),
    );
    expect(monitored.map((row) => row.at(-1))).toEqual(monitored.map((_, i) => 1 + i * stride));
    expect(paths.map((_, i) => monitoredWithPath(saved, i).at(-1))).toEqual(paths.map((path) => path[0]));
  });

  test.each([
    [
      "a known sampler, thinned in memory",
      { known: { rho: 0.9 }, pathBytes: 20_000, sampler: { draws: 90, targetEss: 300, maxDraws: 250 } },
    ],
    [
      "hmc",
      { likelihood: "dw-3-taper", volatility: true, sampler: { draws: 50, targetEss: 300, maxDraws: 80 } },
    ],
    ["pgas", { sampler: { kind: "pgas", particles: 8, draws: 50, thin: 2, targetEss: 300, maxDraws: 80 } }],
  ])("saved after every iteration, a chain ends at the same bits: %s", (_, options) => {
    const whole = finish(chainOf(options));
    let saved = chainOf(options).save();
    while (saved.iteration < saved.goal) {
      const chain = chainOf(options);
      chain.restore(structuredClone(saved));
      chain.step();
      saved = chain.save();
    }
    expect(saved.iteration).toBe(options.sampler.maxDraws);
    expect(summarize([saved])).toEqual(summarize([whole]));
    expect(saved.paths).toEqual(whole.paths);
  });

  test("later steps leave a saved chain as it was", () => {
    const chain = chainOf({ known: {}, sampler: { draws: 60, burnIn: 0 } });
    for (let i = 0; i < 20; i++) chain.step();
    const saved = chain.save();
    const copy = structuredClone(saved);
    finish(chain);
    expect(saved).toEqual(copy);
  });

  test("a draw that is not finite is a failure, at a monitored state or any other", () => {
    const breakingAt = (at) => ({
      shape: (z, entry, iteration) => (entry === at && iteration === 30 ? Infinity : z),
    });
    const options = { series: noise(400), sampler: { draws: 40 } };
    expect(() => finish(chainOf({ ...options, known: breakingAt(0) }))).toThrow(
      /the path was not finite by iteration 30/,
    );
    const unnoticed = finish(chainOf({ ...options, known: breakingAt(5) }));
    expect(() => summarize([unnoticed])).toThrow(NonFiniteError);
    expect(() => finish(chainOf({ ...options, known: { covariance: Number.NaN } }))).toThrow(
      /Q11 was not finite/,
    );
  });
});

describe("extending a chain", () => {
  const run = (rho, sampler) => summarize([finish(chainOf({ known: { rho }, sampler }))]).diagnostics;

  test("an easy chain stops at its first check", () => {
    expect(run(-0.4, {})).toMatchObject({
      iterations: SAMPLERS.hmc.defaults.burnIn + 500,
      capped: false,
      warnings: [],
    });
  });

  test("independent draws go on until their median effective size meets the default target", () => {
    const { essBulkMedian, iterations } = run(0, {});
    expect(essBulkMedian).toBeGreaterThanOrEqual(SAMPLERS.hmc.defaultTargets.median);
    expect(iterations).toBeLessThan(1.2 * SAMPLERS.hmc.defaults.draws);
  });

  test("a hard chain goes on until it meets its target, and not far past it", () => {
    // The autocorrelation time is (1 + ρ)/(1 − ρ) = 9.
    const { iterations, essBulkLow, capped } = run(0.8, { draws: 1000, burnIn: 0, targetEss: 400 });
    expect(essBulkLow).toBeGreaterThanOrEqual(400);
    expect(iterations).toBeLessThan(2 * 9 * 400);
    expect(capped).toBe(false);
  });

  test("pooled chains with enough effective draws still go on while they disagree", () => {
    const goalOf = (offset) => {
      const chains = [0, 1, 2, 3].map((seed) => {
        const shape = (z, entry) => (entry === 0 && seed === 0 ? z + offset : z);
        return finish(chainOf({ known: { shape }, seed, chains: 4 }));
      });
      return nextPlan(chains).goal - chains[0].iteration;
    };
    expect(goalOf(0)).toBe(0);
    expect(goalOf(0.7)).toBeGreaterThan(0);
  });

  test("a target out of reach stops at the cap, and says so", () => {
    const { iterations, capped, warnings } = run(0.5, {
      draws: 500,
      burnIn: 0,
      targetEss: 2000,
      maxDraws: 1501,
    });
    expect([iterations, capped]).toEqual([1501, true]);
    expect(warnings).toEqual([
      expect.stringMatching(/^Raise `sampler.maxDraws`.*cap of 1501 .* of the 2000 /),
    ]);
  });

  test("a missed target of the default value is warned of only if it was requested", () => {
    const missed = (sampler) =>
      run(0.7, { maxDraws: 1250, ...sampler }).warnings.filter((text) => /stopped at its cap/.test(text));
    expect(missed({})).toEqual([]);
    expect(missed({ targetEss: 400 })).toEqual([expect.stringContaining("of the 400 effective")]);
  });
});

describe("the summary", () => {
  test.each([
    ["all paths", undefined, 2000],
    ["histograms", 4_500_000, 2000],
    ["a few paths", 110_000, 32],
  ])("quantileError is the size of the real error, with %s", (_, pathBytes, keptPaths) => {
    const chain = chainOf({
      known: { rho: 0.5 },
      series: noise(302),
      sampler: { draws: 2000, burnIn: 0 },
      pathBytes,
    });
    const { quantiles, diagnostics } = summarize([finish(chain)]);
    const error = Math.sqrt(
      quantiles.reduce((sum, q, i) => sum + (q - NORMAL_QUANTILES[i % 7]) ** 2, 0) / quantiles.length,
    );
    expect(diagnostics.keptPaths).toBe(keptPaths);
    expect(diagnostics.quantileError / error).toBeGreaterThan(0.9);
    expect(diagnostics.quantileError / error).toBeLessThan(keptPaths < 2000 ? 1.45 : 1.15);
  });

  test("traces name Q's lower triangle, and give σ² in the series' units", () => {
    const saved = finish(chainOf({ known: {}, series: noise(22, 10), sampler: { draws: 20 } }));
    const { names, chains } = tracesOf([saved]);
    expect(names).toEqual(["sigma2", "Q11", "Q21", "Q22"]);
    const [sigma2, ...covariance] = saved.monitored[1].subarray(0, 4);
    expect([...chains[0].subarray(4, 8)]).toEqual([100 * sigma2, ...covariance]);
  });

  test("the spectrum is the median over draws, and not that of the median coefficient", () => {
    // φ is ±0.8 by turns, so that |a(π/2)|² = 1 + φ² in every draw, while the median φ is 0.
    const known = { shape: (_z, _entry, iteration) => (iteration % 2 ? 0.8 : -0.8) };
    const saved = finish(
      chainOf({ known, order: 1, series: noise(22, 3), sampler: { draws: 101, burnIn: 0 } }),
    );
    const { times, frequencies, logTransfer2, logDensity } = summarize([saved], { spectrum: true }).spectrum;
    const median = (values) => values.toSorted((a, b) => a - b)[50];
    expect([times[0], times.at(-1), frequencies[0], frequencies.at(-1)]).toEqual([1, 22, 0, Math.PI]);
    frequencies.forEach((omega, k) => {
      const transfers = saved.paths.map(([phi]) => Math.log(1 - 2 * phi * Math.cos(omega) + phi * phi));
      const densities = transfers.map(
        (value, i) => Math.log((9 * saved.monitored[i][0]) / (2 * Math.PI)) - value,
      );
      expect(logTransfer2[5 * frequencies.length + k]).toBeCloseTo(median(transfers), 5);
      expect(logDensity[5 * frequencies.length + k]).toBeCloseTo(median(densities), 5);
    });
  });
});
