// Simulation-based calibration of `hmc`, with more designs and data sets than the tests have time for. `--sets N` sets
// the data sets of each design (default 500), and `--only TEXT` keeps the designs whose names hold that text.

import { parseArgs } from "node:util";
import type { AdaptivePrior } from "../core/model/priors/definition.ts";
import { hmc } from "../core/samplers/hmc/index.ts";
import { BINS, CHI_SQUARE_LIMIT, calibrate } from "../test/samplers/support/calibration.ts";
import { type Design, withShiftedData, withWrongPrior } from "../test/samplers/support/prior.ts";
import { printResults } from "./support/results.ts";

const DESIGNS: readonly Design[] = [
  { family: "time", order: 2, volatility: false, states: 200 },
  { family: "dw", order: 2, volatility: false, states: 200 },
  { family: "bw", order: 3, volatility: false, states: 50 },
  { family: "time", order: 2, volatility: true, states: 200 },
  { family: "time", order: 6, volatility: false, states: 200 },
  { family: "time", order: 0, maOrder: 1, season: ["4:1,0,0"], volatility: false, states: 200 },
  { family: "dw", order: 0, maOrder: 1, season: ["3:1,0,0"], volatility: false, states: 200 },
];
const MOVING_MEAN: Design = { family: "time", order: 2, volatility: false, mean: "moving", states: 200 };
const ADAPTIVE_DESIGNS: readonly Design[] = [
  { family: "time", order: 2, volatility: false, jumpSteps: 8, states: 203 },
  { family: "bw", order: 2, volatility: false, jumpSteps: 1, states: 50 },
  { family: "time", order: 1, volatility: true, mean: "moving", jumpSteps: 8, states: 200 },
  { family: "time", order: 1, season: ["4:0,0,1"], volatility: true, jumpSteps: 8, states: 200 },
  { family: "bw", order: 1, season: ["2:0,0,1"], volatility: false, jumpSteps: 1, states: 50 },
];

const { values } = parseArgs({
  options: { sets: { type: "string", default: "500" }, only: { type: "string", default: "" } },
});
const options = { sets: Number(values.sets), draws: 99, burnIn: hmc.defaults.burnIn };

function nameOf({ family, order, maOrder, season, volatility, mean, jumpSteps }: Design): string {
  const extras = [
    maOrder && `moving average ${maOrder}`,
    season && `season ${season}`,
    volatility && "stochastic volatility",
    mean && "moving mean",
    jumpSteps && "adaptive prior",
  ];
  return [family, `order ${order}`, ...extras.filter(Boolean)].join(", ");
}

/** Wrong samplers, which must fail. */
const CONTROLS = [
  {
    fault: "twice the prior scale",
    design: DESIGNS[2],
    sampler: withWrongPrior(hmc, ({ scale }) => ({ scale: scale.map((value) => 2 * value) })),
  },
  {
    fault: "half the ratio of jumps",
    design: ADAPTIVE_DESIGNS[1],
    sampler: withWrongPrior<AdaptivePrior>(hmc, ({ jumpRatio }) => ({ jumpRatio: jumpRatio / 2 })),
  },
  { fault: "a series that is 0.3 too high", design: MOVING_MEAN, sampler: withShiftedData(hmc, 0.3) },
];

const isChosen = ({ design }: { design: Design }): boolean => nameOf(design).includes(values.only);
printResults(`χ² of the ranks in ${BINS} bins, over ${options.sets} data sets`, [
  ...[...DESIGNS, MOVING_MEAN, ...ADAPTIVE_DESIGNS]
    .filter((design) => isChosen({ design }))
    .map((design) => ({
      what: nameOf(design),
      atMost: CHI_SQUARE_LIMIT,
      ...calibrate(design, hmc, options),
    })),
  ...CONTROLS.filter(isChosen).map(({ fault, design, sampler }) => ({
    what: `A control, fitted with ${fault}`,
    atLeast: CHI_SQUARE_LIMIT,
    ...calibrate(design, sampler, options),
  })),
]);
