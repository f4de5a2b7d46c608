// Geweke's joint-distribution test of the adaptive prior and the moving mean.
import { expect, test } from "vitest";
import { hmc } from "../../../core/samplers/hmc/index.ts";
import { gewekeScores } from "../support/geweke.ts";
import { SCORE_LIMIT, worstScore } from "../support/moments.ts";
import { withShiftedData, withWrongPrior } from "../support/prior.ts";

const OPTIONS = { iterations: 3000, burnIn: 60, steps: 3 };
const worst = (sampler, { iterations = OPTIONS.iterations, ...design }) =>
  worstScore(gewekeScores(sampler, design, { ...OPTIONS, iterations }));

/** The last two states lie in no whole stretch, so no jump reaches them. */
const JUMPS = { family: "time", order: 2, volatility: false, jumpSteps: 3, states: 14 };
/** With one coordinate and few states, the sizes of the jumps show most clearly in the path. */
const STEEP_JUMPS = { family: "bw", order: 1, volatility: false, jumpSteps: 1, states: 5, hidden: [1] };
/** The mean and its data move slowly together, so a shift takes a longer chain to show. */
const MEAN = { family: "time", order: 2, volatility: false, mean: "moving", iterations: 9000 };
/** A limit low enough to show, on a coefficient and not on the log variance. */
const LIMITED = { family: "dw", order: 1, volatility: true, jumpSteps: 4, states: 12, glideLimit: 0.06 };
const MEAN_JUMPS = { family: "time", order: 1, volatility: true, mean: "moving", jumpSteps: 2, hidden: [3] };

test.each([JUMPS, STEEP_JUMPS, LIMITED, MEAN, MEAN_JUMPS])("the test passes for %j", (design) => {
  const { score, name } = worst(hmc, design);
  expect(score, name).toBeLessThan(SCORE_LIMIT);
});

/** A plain fault shows in a shorter chain. */
const brief = (design) => ({ ...design, iterations: OPTIONS.iterations / 3 });

test.each([
  ["fewer jumps", withWrongPrior(hmc, () => ({ jumpRatio: 0.4 })), brief(JUMPS)],
  [
    "smaller jumps",
    withWrongPrior(hmc, ({ jumpVariance }) => ({ jumpVariance: jumpVariance / 4 })),
    STEEP_JUMPS,
  ],
  [
    "jumps that fall on all coordinates alike",
    withWrongPrior(hmc, () => ({ jumpShares: undefined })),
    MEAN_JUMPS,
  ],
  ["longer glides", withWrongPrior(hmc, ({ glideScale }) => ({ glideScale: 2 * glideScale })), brief(JUMPS)],
  ["glides without a limit", withWrongPrior(hmc, () => ({ glideLimit: undefined })), brief(LIMITED)],
  ["a mean that is too high", withShiftedData(hmc, 0.2), MEAN],
])("the test fails for a sampler with %s", (_, sampler, design) => {
  expect(worst(sampler, design).score).toBeGreaterThan(SCORE_LIMIT);
});
