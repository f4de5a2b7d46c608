import { describe, expect, test } from "vitest";
import { turnsOf } from "../../core/chain/chain.ts";
import { summarize } from "../../core/posterior/summarize.ts";
import { SAMPLERS } from "../../core/samplers/index.ts";
import { decodeObject, encodeObject } from "../../farm/codec.ts";
import { caseValues, sample } from "../model/support.ts";
import { chainOf, finish, noise } from "./support.ts";

const { draws, burnIn } = SAMPLERS.hmc.defaults;
/** With a cap of its own, a single chain runs the usual length before it is judged, as pooled ones do. */
const WHOLE = { maxDraws: 9 * draws };
const STUCK = 0.9999;
const run = (known, sampler: object = WHOLE) =>
  summarize([finish(chainOf({ known, sampler, series: noise(8) }))]).diagnostics;

describe("warming up again", () => {
  test.each([
    ["is stuck", { rho: STUCK, retuned: [{ rho: 0 }] }],
    ["diverges", { statistics: { divergences: 100 }, retuned: [{ statistics: { divergences: 0 } }] }],
    ["seldom accepts", { statistics: { acceptance: 0.1 }, retuned: [{ statistics: { acceptance: 0.9 } }] }],
  ])("mends a chain that %s", (_, known) => {
    expect(run(known)).toMatchObject({
      retunes: 1,
      iterations: 2 * draws + burnIn,
      keptDraws: draws - burnIn,
      capped: false,
      warnings: [],
    });
  });

  test("keeps no draw from before the end of the new warm-up", () => {
    const shape = (z, entry, iteration) => (entry === 5 ? iteration : z);
    const known = { rho: STUCK, retuned: [{ rho: 0 }], shape };
    const { paths } = finish(chainOf({ known, sampler: WHOLE, series: noise(200) }));
    expect([paths[0][5], paths.length]).toEqual([draws + 2 * burnIn + 1, draws - burnIn]);
  });

  test("is not for a chain that is only short, however high its target", () => {
    for (const diagnostics of [run({ rho: 0.7, retuned: [] }), run({ retuned: [] }, { targetEss: 20_000 })]) {
      expect(diagnostics.retunes).toBeUndefined();
      expect(diagnostics.keptDraws).toBe(diagnostics.iterations - burnIn);
      expect(diagnostics.iterations).toBeGreaterThan(draws);
    }
  });

  test("is not for a chain of fixed length, nor one whose cap leaves no room", () => {
    const known = { rho: STUCK, retuned: [{ rho: 0 }] };
    for (const sampler of [{ draws }, { maxDraws: 2 * draws }]) {
      const { iterations, retunes, warnings } = run(known, sampler);
      expect([iterations, retunes, warnings.length]).toEqual([draws, undefined, 1]);
      expect(warnings[0]).not.toContain("undefined");
    }
  });

  test("one stuck chain sends all that are pooled with it back", () => {
    const chains = [STUCK, 0, 0, 0].map((rho, seed) =>
      chainOf({ known: { rho, retuned: [{ rho: 0 }] }, seed, chains: 4 }),
    );
    const goals = [];
    for (const chain of turnsOf(chains)) {
      if (chain === chains[0]) goals.push(chain.goal);
      finish(chain);
    }
    // The new warm-up's work is checked early, and its draws as soon as they can be judged.
    const first = burnIn + 500;
    const end = first + 2 * burnIn;
    expect(goals).toEqual([first, first + 30, end + 60, end + 500]);
    expect(summarize(chains.map(finish)).diagnostics).toMatchObject({
      retunes: 1,
      iterations: 4 * goals.at(-1),
      warnings: [],
    });
  });

  test("happens twice at most", () => {
    const { retunes, warnings } = run({ statistics: { divergences: 100 }, retuned: [] });
    expect([retunes, warnings]).toEqual([
      2,
      [expect.stringMatching(`100 trajectories diverged in ${draws - burnIn} it`)],
    ]);
  });

  test("a hopeless chain stops far below its cap, and says why", () => {
    const { retunes, iterations, capped, warnings } = run({ rho: STUCK, retuned: [] }, { targetEss: 400 });
    expect([retunes, iterations, capped]).toEqual([1, draws + 2 * burnIn + 500, false]);
    expect(warnings).toEqual([
      expect.stringMatching(/^Use `prior.kind: adaptive`: sampling stopped early.* should not be used/),
    ]);
  });

  test("a sampler that does not tune itself goes on to its cap", () => {
    expect(run({ rho: STUCK }, { maxDraws: 5000 })).toMatchObject({ iterations: 5000, capped: true });
  });

  test("a chain that meets its targets goes on while its two halves disagree", () => {
    const shape = (z, entry, iteration) => (entry === 0 && iteration < (draws + burnIn) / 2 ? z + 0.85 : z);
    expect(summarize([finish(chainOf({ known: { shape } }))]).diagnostics.warnings).toHaveLength(1);
    const { iterations, retunes } = summarize([
      finish(chainOf({ known: { shape, retuned: [] } })),
    ]).diagnostics;
    expect(iterations).toBeGreaterThan(draws);
    expect(retunes).toBeUndefined();
  });

  test("hmc resumes from checkpoints in and after a new warm-up with the same bits", () => {
    const options = { series: noise(60), sampler: { draws: 100, targetEss: 1, maxDraws: 1000 }, chains: 2 };
    const plan = { goal: 200, burnIn: 60 };
    let [whole, broken] = [chainOf(options), chainOf(options)];
    for (const chain of [whole, broken]) {
      finish(chain);
      chain.follow(plan);
    }
    while (!broken.done) {
      const stored = decodeObject("checkpoint", encodeObject("checkpoint", broken.save()));
      broken = chainOf(options);
      broken.restore(stored);
      broken.step();
    }
    expect(broken.save()).toEqual(finish(whole));
    expect(broken.save().paths).toHaveLength(40);
  });
});

describe("inputs that once took minutes", () => {
  test("a silent stretch, not standardised, gives a result or a clear stop", () => {
    const model = { standardize: false, likelihood: "dw-15-boundary", volatility: true };
    const sampler = { draws: 600, burnIn: 100, targetEss: 100, maxDraws: 50_000 };
    const { iterations, warnings } = summarize(
      sample(caseValues("silent-stretch"), { ...model, sampler }),
    ).diagnostics;
    expect(iterations).toBeLessThan(5000);
    expect(warnings.filter((text) => /not well explored|at its cap/.test(text))).toEqual([]);
  }, 120_000);

  test("a seasonal series at the order that it needs, with a short warm-up, gives a fit", () => {
    const chains = sample(caseValues("seasonal"), { order: "auto", sampler: { draws: 200, burnIn: 100 } });
    const { parameters, diagnostics } = summarize(chains);
    expect([parameters.length, diagnostics.iterations]).toEqual([12, 200]);
    // Least squares at order 12 leaves 0.48, and order 2 leaves 11.6.
    expect(diagnostics.statics[0].median).toBeLessThan(1);
    expect(diagnostics.acceptance).toBeGreaterThan(0.2);
  }, 120_000);
});
