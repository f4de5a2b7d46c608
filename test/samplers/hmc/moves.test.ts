// The small models of Geweke's test make the sampler choose a spacing of 1 and long steps. So the moves that it
// keeps for other posteriors are tested here, with the spacing and the order of Q's coordinates forced.
import { mean } from "d3-array";
import { expect, test, vi } from "vitest";
import { Random } from "../../../core/math/random.ts";
import { Flow } from "../../../core/samplers/hmc/flow.ts";
import { LevelMoves } from "../../../core/samplers/hmc/moves/level.ts";
import { makeMoves } from "../../../core/samplers/hmc/moves/move.ts";
import { SpreadMoves } from "../../../core/samplers/hmc/moves/spread.ts";
import { Statics } from "../../../core/samplers/hmc/statics.ts";
import { Target } from "../../../core/samplers/hmc/target.ts";
import { followTrajectory } from "../../../core/samplers/hmc/trajectory.ts";
import { gewekeScores } from "../support/geweke.ts";
import { SCORE_LIMIT, worstScore } from "../support/moments.ts";
import { withWrongPrior } from "../support/prior.ts";
import { targetFor } from "./support.ts";

/** On these short paths: two sweeps of the level, and two of the spread, which makes a third as many. */
const stageFor = (spread) => ({
  isFrozen: true,
  caution: { hasFailed: true, sweepFactor: spread ? 1 : 1 / 3 },
});

/** A sampler without sites or tuning, whose Q moves by trajectories or by spread moves alone. */
function samplerWith({ spacing, steps = 6, stepSize = 0.25, level, spread }, outcomes = []) {
  return {
    create(model, _options, seed) {
      const random = new Random(seed);
      const statics = new Statics(model);
      statics.pivots.reverse();
      const target = new Target(model, statics, spacing);
      const { position, generator } = target.kernel;
      generator.set(generator.map(() => random.word()));
      statics.recentre(
        statics.coordinates.map((_, at) =>
          Number(statics.entries[at]?.[0] === (statics.entries[at]?.[1] ?? -1)),
        ),
      );
      const arrays = { position, generator, random: random.state, coordinates: statics.coordinates };
      const scale = statics.coordinates.map(() => 0.3);
      const flow = new Flow(target);
      const pathMoves = [level && new LevelMoves(model), spread && new SpreadMoves(model)].filter(Boolean);
      target.evaluateAll();
      return {
        step() {
          outcomes.push(followTrajectory(flow, random, { steps, stepSize, movesQ: !spread, scale }));
          makeMoves(pathMoves, target, random, stageFor(spread));
        },
        readPath(into) {
          target.kernel.writeParameters();
          into.set(target.kernel.parameters);
        },
        covariance: () => statics.covariance(),
        variance: () => statics.variance(),
        save: () => Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, array.slice()])),
        restore(snapshot) {
          for (const [name, array] of Object.entries(arrays)) array.set(snapshot[name]);
          target.evaluateAll();
        },
      };
    },
  };
}

const DESIGN = { family: "time", order: 2, volatility: false, states: 11 };
const worst = (sampler, design = DESIGN) =>
  worstScore(gewekeScores(sampler, design, { iterations: 4000, burnIn: 20, steps: 3 }));

test.each([
  [{ spacing: 4 }, DESIGN],
  [
    { spacing: 1, level: true },
    { ...DESIGN, order: 3 },
  ],
  [
    { spacing: 3, level: true },
    { family: "dw", order: 4, volatility: true, states: 11 },
  ],
  [
    { spacing: 1, spread: true },
    { ...DESIGN, order: 3 },
  ],
  [
    { spacing: 3, spread: true },
    { family: "dw", order: 2, volatility: true, states: 11 },
  ],
])("the joint-distribution test passes with %j", (moves, design) => {
  const { score, name } = worst(samplerWith(moves), design);
  expect(score, name).toBeLessThan(SCORE_LIMIT);
});

test("it passes with a step so long that many legs are taken again", () => {
  const outcomes = [];
  const { score, name } = worst(samplerWith({ spacing: 1, steps: 14, stepSize: 0.9 }, outcomes));
  expect(score, name).toBeLessThan(SCORE_LIMIT);
  expect(mean(outcomes, ({ retaken }) => retaken)).toBeGreaterThan(0.3);
  expect(mean(outcomes, ({ acceptance }) => acceptance)).toBeGreaterThan(0.3);
});

test("it fails for moves of the level without their Jacobian", () => {
  const { place } = LevelMoves.prototype;
  const jacobian = vi.spyOn(LevelMoves.prototype, "place").mockImplementation(function (...args) {
    return Number.isFinite(place.apply(this, args)) ? 0 : -Infinity;
  });
  const { score } = worst(samplerWith({ spacing: 1, level: true }));
  jacobian.mockRestore();
  expect(score).toBeGreaterThan(SCORE_LIMIT);
});

test("it fails for moves of the spread with one degree of freedom too many", () => {
  const wrong = withWrongPrior(samplerWith({ spacing: 3, spread: true }), ({ degreesOfFreedom }) => ({
    degreesOfFreedom: degreesOfFreedom + 1,
  }));
  expect(worst(wrong).score).toBeGreaterThan(SCORE_LIMIT);
});

// A move that is silently undone leaves the posterior invariant too, so the joint-distribution test cannot see it.
test("moves that edit the path leave a z that gives the edited path", () => {
  const { target, random } = targetFor({ ...DESIGN, spacing: 3 });
  const before = target.kernel.path.slice();
  makeMoves([new LevelMoves(target.model), new SpreadMoves(target.model)], target, random, stageFor(true));
  const edited = target.kernel.path.slice();
  target.evaluateAll();
  const distanceTo = (path) => Math.hypot(...target.kernel.path.map((value, at) => value - path[at]));
  expect(distanceTo(before)).toBeGreaterThan(0.1);
  expect(distanceTo(edited)).toBeLessThan(1e-9);
});
