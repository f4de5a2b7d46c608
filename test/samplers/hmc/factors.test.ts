// Moving averages and seasons: their kernel against its plain twin, and the whole sampler against the model.

import { describe, expect, test } from "vitest";
import { observe } from "../../../core/likelihoods/likelihood.ts";
import { deriveSeed, Random } from "../../../core/math/random.ts";
import { constrain, layoutOf } from "../../../core/model/layout.ts";
import { observedModel } from "../../../core/model/model.ts";
import { bindKernel } from "../../../core/samplers/hmc/binding.ts";
import { foldedIndex, foldOf } from "../../../core/samplers/hmc/fold.ts";
import { hmc } from "../../../core/samplers/hmc/index.ts";
import { BUILDS } from "../../../core/samplers/hmc/likelihoods/guest.ts";
import { start } from "../../../core/samplers/hmc/start.ts";
import { gewekeScores } from "../support/geweke.ts";
import { densityOf, innovationsOf } from "../support/polynomials.ts";
import { withWrongPrior } from "../support/prior.ts";
import { GENERIC_BUILDS } from "./support.ts";

const VARIANCE = 1.7;
const random = new Random(deriveSeed("factors"));
const SERIES = new Float64Array(70).map((_, i) => (i === 45 ? Number.NaN : 0.5 + random.normal()));

/** The kernel at a random path. */
function evaluated(model, builds = BUILDS, spacing = 1) {
  const random = new Random(deriveSeed("path"));
  const d = model.dimension;
  const states = model.observations.times.length;
  const fold = foldOf(states, spacing);
  const kernel = bindKernel(model, fold, false, builds);
  kernel.path.set(kernel.path.map(() => (0.9 / Math.sqrt(d)) * random.normal()));
  // Both lanes of the last row hold the middle of the path.
  for (let at = kernel.path.length - 2 * d; at < kernel.path.length; at += 2)
    kernel.path[at + 1] = kernel.path[at];
  // The second pass shows that the first left nothing behind.
  kernel.logLikelihood(3);
  const value =
    kernel.logLikelihood(1 / VARIANCE) - (model.hasConstantVariance ? kernel.count * Math.log(VARIANCE) : 0);
  const read = (region) =>
    Array.from({ length: states }, (_, state) =>
      Array.from({ length: d }, (_, i) => region[foldedIndex(state + 1, fold.half, d) + 2 * i]),
    );
  return { kernel, value, path: read(kernel.path), gradient: read(kernel.pathGradient) };
}

/** Without the powers of 2π. */
function plainLogLikelihood(model, path) {
  const { observations, logVarianceAt } = model;
  const states = path.map((theta) => constrain(model, Float64Array.from(theta)));
  const varianceOf = (state) =>
    logVarianceAt === undefined ? VARIANCE : Math.exp(states[state][logVarianceAt]);
  if (observations.kind === "recursion") {
    const { usable, first, step } = observations;
    return innovationsOf(model, observations, (state) => states[state]).reduce((sum, e, t) => {
      const variance = usable[t] && varianceOf(Math.floor((t - first) / step));
      return variance ? sum - (Math.log(variance) + (e * e) / variance) / 2 : sum;
    }, 0);
  }
  const { observed, ordinates, perState, frequencies, weights } = observations;
  return ordinates.reduce((sum, ordinate, i) => {
    const state = Math.floor(i / perState);
    const f = densityOf(model, states[state], varianceOf(state), frequencies[i % frequencies.length]);
    return (
      sum - observed[state] * (weights?.[i % perState] ?? 1) * (Math.log(2 * Math.PI * f) + ordinate / f)
    );
  }, 0);
}

const TERMS = [
  { order: 0, maOrder: 1 },
  { order: 2, maOrder: 3, volatility: true },
  { order: 0, season: ["5:1,0,0"] },
  { order: 1, maOrder: 1, season: ["3:2,0,1", "4:1,0,2", "7:0,0,1"], volatility: true },
  { order: 0, maOrder: 12 },
  { order: 0, volatility: true },
];
const DESIGNS = TERMS.flatMap((terms) => [
  ...["time", "time-4", "dw-4", "bw-12-7-taper", "bw-12-6-balanced", "bw-7-9-balanced"].map((likelihood) => ({
    ...terms,
    likelihood,
  })),
  ...["time", "time-5"].map((likelihood) => ({ ...terms, likelihood, mean: "moving" })),
]);

describe.each(DESIGNS)("%j", (design) => {
  const model = { ...layoutOf(design), observations: observe(SERIES, design) };

  test("the value is the plain one, and the gradient its finite differences", () => {
    const { value, path, gradient } = evaluated(model);
    expect(value / plainLogLikelihood(model, path)).toBeCloseTo(1, 9);
    // Both ends, and both sides of the fold.
    const middle = path.length >> 1;
    for (const state of [0, middle - 1, middle + 1, path.length - 1]) {
      for (const [i, origin] of path[state].entries()) {
        const at = (change) =>
          plainLogLikelihood(model, path.with(state, path[state].with(i, origin + change)));
        const slope = (at(1e-5) - at(-1e-5)) / 2e-5;
        expect(Math.abs(gradient[state][i] - slope)).toBeLessThan(1e-5 * (1 + Math.abs(slope)));
      }
    }
  });

  test("a draw holds the parameters, and the generic build gives the same bits", () => {
    const [own, generic] = [BUILDS, GENERIC_BUILDS].map((builds) => evaluated(model, builds));
    expect([own.value, own.gradient]).toEqual([generic.value, generic.gradient]);
    own.kernel.writeParameters();
    const expected = own.path.flatMap((theta) => [...constrain(model, Float64Array.from(theta))]);
    expect([...own.kernel.parameters]).toEqual(expected.map((value) => expect.closeTo(value, 5)));
  });
});

test.each(["dw-4", "bw-12-6-balanced"])(
  "under %s, one factor has the information that an autoregression's kernel gives",
  (likelihood) => {
    const design = { order: 3, volatility: true, likelihood };
    const model = { ...layoutOf(design), observations: observe(SERIES, design) };
    const [exact, general] = [true, false].map((isAutoregression) => {
      const { kernel } = evaluated({ ...model, isAutoregression });
      kernel.addInformation(1);
      return [...kernel.moments];
    });
    expect(general).toEqual(exact.map((value) => expect.closeTo(value, 5)));
  },
);

test("a chain with no autoregressive lag starts at the series' variance", () => {
  const design = { order: 0, maOrder: 1, volatility: true, likelihood: "time", prior: {} };
  const target = start(observedModel({ values: SERIES.map((value) => 10 * value) }, design), random);
  expect(Math.abs(target.pathMean()[1] - Math.log(125))).toBeLessThan(1);
});

describe("the joint-distribution test", () => {
  const worst = (definition, design, iterations = 4000) =>
    Math.max(...Object.values(gewekeScores(definition, design, { iterations, burnIn: 60 })).map(Math.abs));
  const SEASONAL = { order: 0, maOrder: 1, season: ["3:1,0,0"], volatility: false };

  test.each([
    { family: "time", ...SEASONAL, hidden: [4] },
    { family: "time", order: 1, season: ["2:0,0,1"], volatility: true, mean: "moving", jumpSteps: 2 },
    { family: "dw", ...SEASONAL, volatility: true },
    { family: "bw", order: 1, season: ["2:0,0,1"], volatility: false, jumpSteps: 1 },
  ])("passes for %j", (design) => {
    expect(worst(hmc, design)).toBeLessThan(4.5);
  });

  test("fails for a sampler that takes a moving average for an autoregression", () => {
    const confused = {
      create: (model, ...rest) =>
        hmc.create(
          { ...model, factors: model.factors.map((factor) => ({ ...factor, kind: "ar", stride: 1 })) },
          ...rest,
        ),
    };
    expect(worst(confused, { family: "bw", ...SEASONAL }, 1333)).toBeGreaterThan(6);
  });

  test("fails for a sampler that gives all of θ₀ one variance", () => {
    const wide = withWrongPrior(hmc, () => ({ initialVariances: undefined }));
    expect(worst(wide, { family: "time", ...SEASONAL }, 1333)).toBeGreaterThan(6);
  });
});
