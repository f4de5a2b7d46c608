import { range, sum } from "d3-array";
import { expect, it } from "vitest";
import { evidenceOf } from "../../core/auto/evidence.ts";
import { modelOf } from "../../core/model/model.ts";
import { type AdaptivePrior, initialVarianceAt } from "../../core/model/priors/definition.ts";
import { noise } from "./support.ts";

const LENGTH = 240;
const times = Int32Array.from(range(1, LENGTH));
function logSum(logs: number[]) {
  const most = Math.max(...logs);
  return most + Math.log(sum(logs, (each) => Math.exp(each - most)));
}
const logNormal = (x: number, variance: number) =>
  -0.5 * (Math.log(2 * Math.PI * variance) + (x * x) / variance);

/** log p(x) for a level that walks, by a Kalman filter at every t, and quadrature over its glide and the log variance. */
function exactEvidence(values: Float64Array): number {
  const terms = { order: 0, volatility: false, mean: "moving", prior: { kind: "adaptive" } } as const;
  const prior = modelOf(terms).prior as AdaptivePrior;
  const [glides, spacing] = [400, 0.02];
  return logSum(
    range(glides).flatMap((i) => {
      const step = (prior.glideScale * Math.tan((Math.PI * (i + 0.5)) / (2 * glides))) ** 2 / times.length;
      return range(-1, 1, spacing).map((logVariance) => {
        let [mean, variance, total] = [0, initialVarianceAt(prior, 0), 0];
        for (const t of times) {
          const spread = variance + Math.exp(logVariance);
          total += logNormal(values[t] - mean, spread) + 0.5 * Math.log(2 * Math.PI);
          mean += (variance / spread) * (values[t] - mean);
          variance += step - (variance * variance) / spread;
        }
        return total + logNormal(logVariance, 100) + Math.log(spacing / glides);
      });
    }),
  );
}

it.each([0, 1])("is within half a nat of the exact evidence of a mean that swings by %d", (swing) => {
  const values = Float64Array.from(noise(LENGTH, "evidence"), (e, t) => e + swing * Math.sin(t / 40));
  const { logEvidence } = evidenceOf(
    { order: 0, volatility: false, mean: "moving" },
    { values, times, shifts: [] },
    { centre: "held" },
  );
  expect(Math.abs(logEvidence - exactEvidence(values))).toBeLessThan(0.5);
});
