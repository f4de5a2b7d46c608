import { describe, expect, it } from "vitest";
import { chooseLikelihood, type GivenSettings } from "../../core/auto/choose.ts";
import { preparable, prepareAuto } from "../../core/auto/index.ts";
import { proposePeriods } from "../../core/auto/periods.ts";
import { deriveSeed } from "../../core/math/random.ts";
import { simulate, truthOf } from "../../core/series/experiments.ts";
import { PLAIN_STEP, type TimeStep } from "../../core/series/time-step.ts";
import { continued, randomOf } from "../answers/support.ts";
import { airline, noise, summed } from "./support.ts";

const MONTHLY: TimeStep = { count: 1, unit: "month" };

function choose(values: ArrayLike<number>, given: GivenSettings = {}, timeStep = PLAIN_STEP) {
  return prepareAuto(preparable(values, { ...given, gaps: "skip" }), given, { timeStep, spelling: "flag" });
}
const flagsOf = (...args: Parameters<typeof choose>) =>
  choose(...args)
    .auto.flags.slice(2)
    .join(" ");
const ar = (phi: number[], length: number) =>
  continued({ phi: () => phi }, [], length, randomOf("auto", length));

describe("the choice", () => {
  it("finds the order of an autoregression, in any units", () => {
    const values = ar([0.9, -0.5], 400);
    expect(flagsOf(values)).toBe("--order 2");
    expect(flagsOf(values.map((value) => 1e9 + 1e3 * value))).toBe("--order 2");
    expect(flagsOf(values.with(100, Number.NaN).with(250, Number.NaN))).toBe("--order 2");
  });

  it("adds no moving average to a high order that the user has set", () => {
    const values = noise(600, "smooth").map((e, t, all) => e + 0.95 * (all[t - 1] ?? 0));
    expect(flagsOf(values, { order: 1 })).toMatch(/^--order 1 --ma-order [12]$/);
    expect(flagsOf(values, { order: 4 })).toBe("--order 4");
  });

  it("finds the airline model, from the calendar or from the series", () => {
    const flags = "--transform log-diff --order 0 --ma-order 1 --season 12:0,1,1";
    expect(flagsOf(airline(), {}, MONTHLY)).toBe(flags);
    expect(flagsOf(airline())).toBe(flags);
    expect(choose(airline()).prepared.notes.join()).toMatch(/a season of 12 from the series/);
  });

  it("takes logarithms of a level that multiplies, and not of one that adds", () => {
    const walk = summed(noise(300, "walk").map((e) => 0.5 + e));
    expect(choose(walk.map((x) => 30 + x)).auto.settings.transform).toBe("diff");
    expect(choose(walk.map((x) => Math.exp(x / 50))).auto.settings.transform).toBe("log-diff");
  });

  it("takes a level that shifts for a moving mean, and not for a reason to difference", () => {
    const values = noise(120, "levels").map((e, t) => e + (t < 40 ? 0 : t < 85 ? -2.5 : 2));
    expect(flagsOf(values)).toBe("--order 0 --mean moving");
  });

  it("takes a difference for a moving mean that the series seldom returns to, unless that is asked for", () => {
    const values = ar([0.8], 60).map((x, t) => x + (t < 30 ? 0 : 12));
    const { auto, prepared } = choose(values);
    expect(auto.settings).toMatchObject({ transform: "diff", mean: "constant" });
    expect(prepared.notes.join()).toMatch(/A moving mean fits best, .* a difference stands in/);
    expect(choose(values, { mean: "moving" }).auto.settings.transform).toBe("none");
  });

  it("calls the mean of differences a drift", () => {
    const { notes } = choose(summed(noise(80, "climb").map((e) => 1 + e))).prepared;
    expect(notes.join()).toMatch(/a difference .* a constant drift/);
  });

  it("gives two seasons no seasonal lag", () => {
    const week = noise(28, "week");
    const values = ar([0, 0, 0, 0.9], 200).map((x, t) => x + 5 * week[t % 28]);
    expect(choose(values, {}, { count: 6, unit: "hour" }).auto.settings.season).toEqual([
      expect.stringMatching(/^4:0,1/),
      expect.stringMatching(/^28:0,1/),
    ]);
  });

  it("gives blocks whole cycles of the shortest season, if that leaves enough of them", () => {
    expect(chooseLikelihood(4032, undefined, ["48:0,1,1", "336:0,1,1"])).toBe("time-48");
    expect(chooseLikelihood(30_000, undefined, ["7:1,0,0"])).toBe("time-56");
    expect(chooseLikelihood(4032, undefined, ["365:0,1,1"])).toBe("time-5");
  });

  it("finds a variance that moves, unless values repeat", () => {
    const values = ar([0.5], 400).map((value, t) => value * (1 + t / 100));
    expect(flagsOf(values)).toBe("--order 1 --volatility");
    expect(choose(values.map((value) => Math.round(value / 4))).auto.settings.volatility).toBe(false);
  });

  it("gives coefficients that move no more lags than they have", () => {
    const seriesOf = (name: string) =>
      simulate(truthOf({ kind: "built-in", name }), deriveSeed("auto", name)).values;
    expect(flagsOf(seriesOf("two-breaks"))).toBe("--order 2");
    expect(flagsOf(seriesOf("ls3"))).toBe("--order 1");
    expect(choose(seriesOf("ls1")).auto.settings).toMatchObject({ order: 0, maOrder: 2 });
  });

  it("gives a long series blocks, and scores only a part of it", () => {
    expect(flagsOf(ar([0.6], 30_000))).toBe("--order 1 --likelihood time-50");
  });

  it("keeps whatever is given", () => {
    const given = {
      transform: "diff",
      order: 3,
      maOrder: 0,
      season: [],
      volatility: true,
      mean: "moving",
    } as const;
    expect(choose(airline(), given, MONTHLY).auto.settings).toMatchObject(given);
    expect(choose(airline(), { season: "12:1,1,0" }).auto.settings.season).toEqual(["12:1,1,0"]);
    expect(choose(airline(), { season: [] }, MONTHLY).auto.settings.season).toEqual([]);
  });

  it("chooses only what the likelihood and the sampler take", () => {
    const shifted = noise(200, "shift").map((e, t) => e + (t < 90 ? 0 : 3));
    expect(choose(shifted, { likelihood: "dw-15" }).auto.settings.mean).toBe("constant");
    const paper = { prior: { kind: "paper" }, sampler: { kind: "pgas" } } as const;
    expect(choose(airline(), paper, MONTHLY).auto.settings).toMatchObject({ maOrder: 0, prior: paper.prior });
    expect(() => choose(shifted, { sampler: paper.sampler })).toThrow(/does not take the adaptive prior/);
  });

  it("has an answer for the shortest series that a fit takes", () => {
    expect(choose(noise(10, "short"), {}, MONTHLY).auto.settings.season).toEqual([]);
  });
});

describe("the periods", () => {
  const periodsOf = (signal: (t: number) => number, step = PLAIN_STEP) =>
    proposePeriods(
      Float64Array.from(noise(2000, "periods"), (e, t) => e + signal(t)),
      step,
    ).periods;

  it("are a day and a week, and none of the day's other multiples", () => {
    expect(periodsOf((t) => (t % 24 < 9 ? 8 : 0) * (t % 168 < 120 ? 1 : 0.2))).toEqual([24, 168]);
  });

  it("are none for noise, for a hum, or for a signal that is timed in seconds", () => {
    expect(periodsOf(() => 0)).toEqual([]);
    expect(periodsOf((t) => 5 * Math.sin(2 * Math.PI * 0.06 * t))).toEqual([]);
    expect(periodsOf((t) => t % 10, { count: 0.01, unit: "second" })).toEqual([]);
  });
});
