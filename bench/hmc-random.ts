// Default fits of random models to random series. Each is set by its seed alone, and prints a line when it ends.
// `--count N` (default 200) and `--from SEED` (default 1) choose the seeds, or `--seeds 2,13`. `--longest T` and
// `--highest ORDER` skip the costly ones among them, and `--list` only describes them.

import { parseArgs } from "node:util";
import { range } from "d3-array";
import { messageOf } from "../core/errors.ts";
import { FAMILIES } from "../core/likelihoods/index.ts";
import { parseLikelihood } from "../core/likelihoods/likelihood.ts";
import { defaultFitSeconds } from "./support/default-fit.ts";
import { fitHere } from "./support/fit-here.ts";
import { OutOfTime } from "./support/measure.ts";
import { HIGHEST_ORDER, LENGTHS, type RandomFit, randomFit } from "./support/random-fit.ts";
import { figure, printResults } from "./support/results.ts";

/** This warning is about the model. Every other one counts against the sampler. */
const MODEL_WARNING = /log variance swings/;
/** In CPU times of a default fit of 1,500 points. A fit is cut off at twice this. */
const MOST_COST = 60;

const { values } = parseArgs({
  options: {
    count: { type: "string", default: "200" },
    from: { type: "string", default: "1" },
    longest: { type: "string", default: String(LENGTHS.most) },
    highest: { type: "string", default: String(HIGHEST_ORDER) },
    seeds: { type: "string" },
    list: { type: "boolean", default: false },
  },
});

const unit = values.list ? 1 : defaultFitSeconds();
const tally = {
  fits: 0,
  seconds: 0,
  broken: [] as number[],
  /** Under a time likelihood and the adaptive prior, which is what the manual advises, and under any other. */
  warned: { advised: [] as number[], other: [] as number[] },
  unfinished: [] as number[],
};

function run(seed: number, { series, settings }: RandomFit): string {
  tally.fits++;
  try {
    const { seconds, diagnostics } = fitHere(series, settings, 2 * MOST_COST * unit);
    const {
      iterations,
      essBulkLow,
      essCovariance,
      rhat,
      acceptance = 1,
      divergences,
      warnings,
    } = diagnostics;
    tally.seconds += seconds;
    // The machine's speed drifts during so long a run, so near the limit the unit is measured again.
    // The 1 stands for what the command would spend around its chains.
    const cost = 1 + seconds / (2 * seconds > MOST_COST * unit ? defaultFitSeconds() : unit);
    if (cost > MOST_COST) tally.unfinished.push(seed);
    const isAdvised =
      settings.prior?.kind === "adaptive" &&
      FAMILIES[parseLikelihood(settings.likelihood ?? "time").family].domain === "time";
    if (warnings.some((warning) => !MODEL_WARNING.test(warning)))
      tally.warned[isAdvised ? "advised" : "other"].push(seed);
    const figures =
      `${figure(cost)}×, ${figure(seconds)} s, ${iterations} iterations, effective draws ${figure(essBulkLow)} and ${figure(essCovariance)} of Q, ` +
      `R-hat ${rhat.toFixed(3)}, acceptance ${acceptance.toFixed(2)}, ${divergences} divergences`;
    return [figures, ...warnings].join("\n    ");
  } catch (error) {
    const isLate = error instanceof OutOfTime;
    (isLate ? tally.unfinished : tally.broken).push(seed);
    return `${isLate ? "UNFINISHED" : "BROKE DOWN"}: ${messageOf(error)}`;
  }
}

const first = Number(values.from);
for (const seed of values.seeds?.split(",").map(Number) ?? range(first, first + Number(values.count))) {
  const chosen = randomFit(seed);
  const { likelihood, order, maOrder, season, volatility, prior } = chosen.settings;
  const { length } = chosen.series.values;
  if (length > Number(values.longest) || chosen.coefficients > Number(values.highest)) continue;
  const terms = [`ARMA(${order}, ${maOrder})`, season, volatility && "volatility"].filter(Boolean).join(" ");
  const name = `${seed}. ${likelihood}, ${prior?.kind}, T = ${length}, ${terms}, ${chosen.coefficients} coefficients (true ${chosen.trueCoefficients})`;
  console.log(values.list ? name : `${name}: ${run(seed, chosen)}`);
}
if (!values.list) {
  const { advised, other } = tally.warned;
  printResults(`${tally.fits} random fits in ${figure(tally.seconds)} CPU s`, [
    { what: "Broke down", value: tally.broken.length, atMost: 0, detail: tally.broken.join(", ") },
    {
      what: `Passed ${MOST_COST}× a default fit`,
      value: tally.unfinished.length,
      atMost: 0,
      detail: tally.unfinished.join(", "),
    },
    {
      what: "Warned, under a time likelihood and the adaptive prior",
      value: advised.length,
      atMost: 0,
      detail: advised.join(", "),
    },
    { what: "Warned, under any other", value: other.length, detail: other.join(", ") },
  ]);
}
