// The jump moves against an exact answer. The likelihood is replaced by direct, noisy observations of the anchors. Given
// the jumps and Q, a Kalman filter then integrates the path out, so the posterior is a sum over every set of jumps and
// a grid of each coordinate's glide.
import { cross, range, sum } from "d3-array";
import { expect, test } from "vitest";
import { deriveSeed, Random } from "../../../core/math/random.ts";
import { foldedIndex } from "../../../core/samplers/hmc/fold.ts";
import { movesFor } from "../../../core/samplers/hmc/moves/index.ts";
import { jumpsOf } from "../../../core/samplers/hmc/moves/jumps.ts";
import { makeMoves } from "../../../core/samplers/hmc/moves/move.ts";
import { Statics } from "../../../core/samplers/hmc/statics.ts";
import { Target } from "../../../core/samplers/hmc/target.ts";
import { batchMean, SCORE_LIMIT, worstScore } from "../support/moments.ts";
import { smallModel } from "../support/prior.ts";

const [D, STEPS] = [2, 2];
/** A whole stretch between each two anchors, and then a state that no jump reaches. */
const statesOf = (stretches) => STEPS * stretches + 1;
const jumpsIn = (...stretches) => range(9).map((at) => Number(stretches.includes(at)));
const PRIOR = { initialVariance: 0.3, glideScale: 0.3, jumpRatio: 0.5, jumpVariance: 1.5 };
/** Each coordinate's observations, by anchor. Either a glide or jumps could explain each change. */
const DATA = {
  "a step beside an excursion": {
    noise: 0.04,
    values: [
      [0, 0.1, 0.2, 1.1],
      [0, 0.9, 0.1, 0],
    ],
  },
  // `Excursions` alone reaches only the counts of jumps in `reach`, from the first of each coordinate. The noise is
  // large, or a move that changes both coordinates would seldom be accepted.
  "an excursion in a burst": {
    noise: 0.5,
    reach: [[jumpsIn(), jumpsIn(3, 5)], [jumpsIn(3, 5)]],
    values: [
      [-1, -1, -1, -1, 1.5, 1.5, 1, 1, 1, 1],
      [-1, -1, -1, -1, 1.5, 1.5, -1, -1, -1, -1],
    ],
  },
  "an excursion that the warm-up has seen": {
    noise: 0.2,
    reach: [[jumpsIn(), jumpsIn(3, 5)], [jumpsIn()]],
    known: [0, 3, 5, 1.6],
    values: [[0, 0, 0, 0, 1.9, 1.9, 0.5, 0.5, 0.5, 0.5], Array(10).fill(0)],
  },
  // Its birth and death move θ₀, whose prior is no site.
  "an excursion at the start": {
    noise: 0.2,
    reach: [[jumpsIn(), jumpsIn(0, 2)], [jumpsIn()]],
    known: [0, 0, 2, 1.5],
    values: [[0, 3, 3, 1.5, 1.5, 1.5, 1.5, 1.5, 1.5, 1.5], Array(10).fill(0)],
  },
  "two large steps": {
    noise: 0.04,
    values: [
      [0, 0, 0, 2],
      [0, 2, 2, 2],
    ],
  },
};
/** More jumps than this have a posterior probability below 10⁻⁴. */
const MOST_JUMPS = 13;
const [ITERATIONS, STEPS_PER_DRAW] = [20_000, 4];

/** What is compared, from each coordinate's counts of jumps by stretch and the log of its glide over the prior's scale. */
function features(counts, logGlides) {
  const totals = counts.map((own) => sum(own));
  const values = { jumps: sum(totals) };
  for (const n of range(4)) values[`${n} jumps`] = Number(values.jumps === n);
  for (const k of range(D)) {
    for (const [at, count] of counts[k].entries()) values[`jumps of ${k} in stretch ${at}`] = count;
    values[`no jump of ${k}`] = Number(totals[k] === 0);
    values[`glide of ${k}`] = logGlides[k];
    values[`glide of ${k} without jumps`] = totals[k] === 0 ? logGlides[k] : 0;
  }
  return values;
}

/** The likelihood of one coordinate's observations, with its path integrated out. */
function evidence(observed, noise, counts, logGlide) {
  const q = (PRIOR.glideScale * Math.exp(logGlide)) ** 2 / statesOf(counts.length);
  let [mean, variance, density] = [0, PRIOR.initialVariance, 1];
  for (const [anchor, y] of observed.entries()) {
    if (anchor > 0) variance += STEPS * q + counts[anchor - 1] * PRIOR.jumpVariance;
    const spread = variance + noise;
    density *= Math.exp(-((y - mean) ** 2) / (2 * spread)) / Math.sqrt(spread);
    mean += (variance / spread) * (y - mean);
    variance *= noise / spread;
  }
  return density;
}

const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);

function exactMeans({ values, noise, reach }) {
  const grid = range(-16, 10, 0.25);
  const stretches = values[0].length - 1;
  const patterns = () =>
    cross(...Array(stretches).fill(range(MOST_JUMPS + 1))).filter((counts) => sum(counts) <= MOST_JUMPS);
  const [first, second] = values.map((observed, k) =>
    (reach?.[k] ?? patterns()).map((counts) => {
      // The log of a half-Cauchy variable has a density proportional to 1/cosh.
      const weights = grid.map(
        (logGlide) => evidence(observed, noise, counts, logGlide) / Math.cosh(logGlide),
      );
      const orderings = counts.reduce((product, count) => product * factorial(count), 1);
      const logGlide = sum(grid, (value, at) => value * weights[at]) / sum(weights);
      return { counts, n: sum(counts), logGlide, weight: sum(weights) / orderings };
    }),
  );
  const sums = {};
  let total = 0;
  for (const a of first) {
    for (const b of second.filter(({ n }) => a.n + n <= MOST_JUMPS)) {
      // The number of jumps is geometric, and their places are multinomial.
      const n = a.n + b.n;
      const weight = a.weight * b.weight * factorial(n) * (PRIOR.jumpRatio / (D * stretches)) ** n;
      total += weight;
      // Given the jumps, every feature is linear in the log glides.
      for (const [name, value] of Object.entries(features([a.counts, b.counts], [a.logGlide, b.logGlide])))
        sums[name] = (sums[name] ?? 0) + weight * value;
    }
  }
  return Object.entries(sums).map(([name, value]) => [name, value / total]);
}

/** Its sites have this share of the observations' information. Below 1, the acceptance of a move depends on z. */
function gaussianTarget({ values, noise }, prior, siteShare) {
  const states = statesOf(values[0].length - 1);
  const small = smallModel({ family: "time", order: D, volatility: false, jumpSteps: STEPS, states });
  const model = { ...small, prior: { ...small.prior, ...prior } };
  const target = new Target(model, new Statics(model), STEPS);
  const { anchors, sites } = target.kernel;
  const { links } = target.fold;
  const terms = values.flatMap((observed, k) =>
    observed.map((y, anchor) => {
      // A site is its shift, and then the lower triangle of its information.
      const site = foldedIndex(anchor, links, D + (D * (D + 1)) / 2);
      sites[site + 2 * k] = (siteShare * y) / noise;
      sites[site + 2 * (D + (k * (k + 3)) / 2)] = siteShare / noise;
      return { y, at: foldedIndex(anchor, links, D) + 2 * k };
    }),
  );
  target.evaluateLikelihood = () => -sum(terms, ({ y, at }) => (y - anchors[at]) ** 2) / (2 * noise);
  target.factorise();
  target.evaluate();
  return target;
}

/** A Metropolis move of some values, by a proposal whose own ratio cancels that of −½‖z‖². */
function metropolis(target, random, values, propose) {
  const [before, logDensity] = [values.slice(), target.logDensity];
  const set = (next) => {
    values.set(next);
    target.factorise();
    target.evaluate();
  };
  set(before.map(propose));
  if (!(Math.log(random.uniform()) < target.logDensity - logDensity)) set(before);
}

/** The largest distance of the chain's means from the exact ones, in standard errors. */
function worst(data, prior, siteShare, names = ["Jumps"], isSearching = false, iterations = ITERATIONS) {
  const random = new Random(deriveSeed("jumps"));
  const target = gaussianTarget(data, prior, siteShare);
  const { statics, kernel, model } = target;
  // Here the second coordinate stands for the log variance.
  const all = movesFor({ ...model, logVarianceAt: 1 });
  const [jumps] = all;
  const stretches = data.values[0].length - 1;
  const moves = all.filter((move) => names.includes(move.constructor.name));
  expect(moves).toHaveLength(names.length);
  const first = data.reach?.flatMap(([counts], k) =>
    counts.flatMap((count, at) => (count ? at * D + k : [])),
  );
  jumps.place(target, first ?? []);
  if (data.known) moves[0].restore({ excursions: Float64Array.from(data.known) });
  const draws = range(iterations).map((iteration) => {
    metropolis(target, random, kernel.position, () => random.normal());
    metropolis(target, random, statics.coordinates, (x, at) =>
      at === iteration % D ? x + 2 * random.normal() : x,
    );
    for (let step = 0; step < STEPS_PER_DRAW; step++)
      makeMoves(moves, target, random, { isFrozen: true, isSearching });
    const counts = range(D).map(() => Array(stretches).fill(0));
    for (const place of jumps.places) counts[place % D][Math.floor(place / D)]++;
    const Q = statics.covariance();
    return features(
      counts,
      range(D).map((k) => Math.log(Math.sqrt(statesOf(stretches) * Q[k * D + k]) / PRIOR.glideScale)),
    );
  });
  const scores = exactMeans(data).map(([name, exact]) => {
    const { mean, error } = batchMean(draws.map((values) => values[name]));
    return [name, Math.abs(mean - exact) < 1e-9 ? 0 : (mean - exact) / error];
  });
  return worstScore(Object.fromEntries(scores));
}

test.each([
  [["Jumps"], "two large steps", 1],
  [["Jumps", "Shifts"], "a step beside an excursion", 0.7],
  [["Explanations"], "a step beside an excursion", 0.7],
  [["Explanations"], "two large steps", 1],
  [["Excursions"], "an excursion in a burst", 0.7],
  [["Excursions"], "an excursion that the warm-up has seen", 0.7],
  [["Excursions"], "an excursion at the start", 0.7],
])("%j keep the exact posterior for %s, with sites of %f times the information", (names, data, siteShare) => {
  const { score, name } = worst(DATA[data], PRIOR, siteShare, names);
  expect(score, name).toBeLessThan(SCORE_LIMIT);
});

test("the test fails for the warm-up's search, which leaves the posterior", () => {
  const { score } = worst(DATA["a step beside an excursion"], PRIOR, 0.3, ["Explanations"], true, 1000);
  expect(score).toBeGreaterThan(SCORE_LIMIT);
});

test("the test fails for jumps of half the variance", () => {
  expect(
    worst(DATA["a step beside an excursion"], { ...PRIOR, jumpVariance: PRIOR.jumpVariance / 2 }, 1).score,
  ).toBeGreaterThan(SCORE_LIMIT);
});

test("only the warm-up sets the number of rounds", () => {
  const target = gaussianTarget(DATA["two large steps"], PRIOR, 1);
  const jumps = jumpsOf(target.model);
  const rounds = [true, false].map((isFrozen) => {
    jumps.restore({ jumps: Uint32Array.from(range(6)), jumpRounds: 1 }, target);
    target.evaluateAll();
    jumps.step(target, new Random(deriveSeed("rounds")), { isFrozen });
    return jumps.save().jumpRounds;
  });
  expect(rounds).toEqual([1, 4]);
});
