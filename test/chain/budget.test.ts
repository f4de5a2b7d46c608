import { range } from "d3-array";
import { expect, test } from "vitest";
import { turnsOf } from "../../core/chain/chain.ts";
import { summarize } from "../../core/posterior/summarize.ts";
import { chainOf, finish, noise } from "./support.ts";

/** The budget of 48 default fits pays for 1,800 such iterations, and a chain is costly from 450 on. */
const COSTLY = 9.6e6;
const run = (known, sampler?, series = noise(8)) =>
  summarize([finish(chainOf({ known: { retuned: [], ...known }, sampler, series }))]).diagnostics;

test("costly chains stop short of the usual length once they meet their targets", () => {
  const chains = [1, 2, 3, 4].map((seed) =>
    chainOf({ known: { iterationWork: COSTLY / 4 }, seed, chains: 4 }),
  );
  for (const chain of turnsOf(chains)) finish(chain);
  const { iterations, essBulkLow, capped, warnings } = summarize(chains.map(finish)).diagnostics;
  expect([iterations, capped, warnings]).toEqual([4 * 450, false, []]);
  expect(essBulkLow).toBeGreaterThan(450);
});

test("a chain that was only feared to be costly runs as a cheap one does", () => {
  expect(run({ iterationWork: COSTLY / 4 })).toEqual(run({}));
});

test("a slow chain ends with its budget, and is told how to go on", () => {
  const { iterations, capped, warnings } = run({ rho: 0.8, iterationWork: 3 * COSTLY });
  expect(iterations).toBeGreaterThan(540);
  expect(iterations).toBeLessThanOrEqual(1800 / 3);
  expect([capped, warnings]).toEqual([
    true,
    [expect.stringMatching(/^Use `prior.kind: adaptive`, or else `sampler.draws: \d+`/)],
  ]);
});

test.each([20, 40, 80])(
  "one that cannot afford its warm-up, at %i times the cost, stops within the budget and says so",
  (cost) => {
    const { iterations, keptDraws, capped, retunes, warnings } = run({ iterationWork: cost * COSTLY });
    expect(iterations * cost).toBeLessThanOrEqual(1800);
    expect([keptDraws, capped, retunes]).toEqual([10, true, undefined]);
    expect(warnings[0]).toMatch(/sampling stopped early/);
  },
);

test("one whose iterations soon cost six times as much stops within the budget too", () => {
  const workAfter = (iterations) => 40 * COSTLY * (iterations + 5 * Math.max(0, iterations - 3));
  const { iterations, keptDraws } = run({ iterationWork: 4 * COSTLY, workAfter });
  expect(workAfter(iterations - keptDraws)).toBeLessThanOrEqual(1800 * COSTLY);
});

test("more chains than usual have more budget", () => {
  const chains = range(16).map((seed) => chainOf({ known: { iterationWork: COSTLY }, seed, chains: 16 }));
  for (const chain of turnsOf(chains)) finish(chain);
  expect(chains[0].iteration).toBeGreaterThan(200);
});

test.each([{ draws: 3000 }, { maxDraws: 3000 }, { targetEss: 400 }])(
  "a length of %j has no budget",
  (sampler) => {
    expect(run({ rho: 0.8, iterationWork: 3 * COSTLY }, sampler).iterations).toBeGreaterThan(1800);
  },
);

test("a burn-in that the user has set is not cut short", () => {
  expect(run({ iterationWork: 20 * COSTLY }, { burnIn: 600 }).iterations).toBe(660);
});
