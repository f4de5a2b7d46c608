// From a user's values to a posterior: units do not matter, and no series ends in NaN.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { Chain } from "../../core/chain/chain.ts";
import { setUpFit } from "../../core/chain/fit-setup.ts";
import type { FitSettings } from "../../core/chain/settings.ts";
import { InputError } from "../../core/errors.ts";
import { spectrumOf } from "../../core/posterior/spectrum.ts";
import { summarize, tracesOf } from "../../core/posterior/summarize.ts";
import { prepareSeries } from "../../core/series/prepare.ts";
import { quantilesOf } from "../../library/bands.ts";
import { COMMAND } from "../built-command.ts";
import { autoregression } from "../series/autoregression.ts";
import { fileOf } from "./support.ts";

const noise = autoregression([0.9, -0.4], 200);
const mean = (values: ArrayLike<number>) => Array.from(values).reduce((a, b) => a + b) / values.length;

function fit(values: number[], settings: FitSettings) {
  const { series, warnings } = prepareSeries(values);
  const plan = setUpFit(series, { chains: 1, ...settings });
  const chain = new Chain(series, plan.settings, plan.seeds[0]);
  while (!chain.done) chain.step();
  const chains = [chain.save()];
  return { posterior: summarize(chains), spectrum: spectrumOf(chains), traces: tracesOf(chains), warnings };
}

describe.each([
  { likelihood: "time", volatility: false },
  { likelihood: "dw-10-boundary", volatility: true },
])("units, under $likelihood", (settings) => {
  test.each([
    [1e-6, 0],
    [1e9, 0],
    [1, 1e6],
  ])("times %d plus %d gives the same coefficients, and variances in its own units", (factor, shift) => {
    const [plain, moved] = [noise, noise.map((x) => factor * x + shift)].map((values) =>
      fit(values, settings),
    );
    const [a, b] = [plain, moved].map(({ posterior }) => quantilesOf(posterior));
    const distance = Math.sqrt(mean(a.phi1.q50.map((median, t) => (median - b.phi1.q50[t]) ** 2)));
    // Two chains of one posterior differ by √2 Monte Carlo errors.
    expect(distance).toBeLessThan(4 * Math.SQRT2 * plain.posterior.diagnostics.quantileError);

    const logVariance = ({ posterior, traces }: typeof plain) =>
      settings.volatility
        ? mean(quantilesOf(posterior).logVariance.q50)
        : Math.log(
            mean(traces.chains[0].filter((_, i) => traces.names[i % traces.names.length] === "sigma2")),
          );
    const logSquare = 2 * Math.log(factor);
    expect(logVariance(moved) - logVariance(plain)).toBeCloseTo(logSquare, 1);
    expect(mean(moved.spectrum.logDensity) - mean(plain.spectrum.logDensity)).toBeCloseTo(logSquare, 1);
  });
});

describe.each(["time", "dw-10", "bw-20-10-prewhiten"])(
  "a series that does not suit the model, under %s",
  (likelihood) => {
    test.each([
      ["a long run of zeros", noise.map((x, t) => (t > 60 && t < 140 ? 0 : x)), /exactly 0/],
      ["a huge outlier", noise.with(100, 5e4), /50000 at position 101/],
      ["a trend", noise.map((x, t) => x + t), /transform/],
    ])("%s gives a finite result and a warning", (_, values, warning) => {
      for (const kind of ["hmc", "pgas"] as const) {
        for (const volatility of [false, true]) {
          const { posterior, spectrum, warnings } = fit(values, {
            likelihood,
            volatility,
            sampler: { kind, draws: 120, burnIn: 60 },
          });
          expect([...posterior.quantiles, ...spectrum.logDensity].every(Number.isFinite)).toBe(true);
          expect(warnings.join()).toMatch(warning);
        }
      }
    });

    test("one too short for the order or the window is refused", () => {
      expect(() => fit(noise.slice(0, 12), { likelihood, order: 12 })).toThrow(InputError);
    });
  },
);

test("no name or date of a user's file opens as a formula in any CSV", () => {
  const labels = noise.map((_, t) => `${"=+-@"[t % 4]}SUM(A${t + 1})`);
  const file = fileOf(`date,=cmd()\n${noise.map((x, t) => `${labels[t]},${x}\n`).join("")}`, "=1+1.csv");
  const commands = {
    fit: ["fit", file, "--chains", "1"],
    run: ["run", "egg-prices", "--data", file, "--likelihoods", "time"],
  };
  for (const [name, words] of Object.entries(commands)) {
    const out = `${file}.${name}`;
    const flags = ["--draws", "60", "--burn-in", "30", "--threads", "1", "--out", out];
    const { status, stderr } = spawnSync(process.execPath, [COMMAND, ...words, ...flags], {
      encoding: "utf8",
    });
    expect(status, stderr).toBe(0);
    const tables = readdirSync(out, { recursive: true, encoding: "utf8" }).filter((path) =>
      path.endsWith(".csv"),
    );
    const cells = tables.flatMap((path) => parse(readFileSync(join(out, path))).flat());
    expect(cells.filter((cell) => /^[=+\-@\t\r]/.test(cell) && Number.isNaN(Number(cell)))).toEqual([]);
    if (name === "fit") expect(cells.some((cell) => cell.endsWith(labels[8]))).toBe(true);
  }
});
