import type { ChainSettings } from "../../core/chain/settings.ts";
import { evenlySpaced } from "../../core/math/order-statistics.ts";
import { layoutOf } from "../../core/model/layout.ts";
import { parameterNamed } from "../../core/model/terms/index.ts";
import { type Posterior, PROBABILITIES } from "../../core/posterior/posterior.ts";
import { evidenceSentences, headline } from "../../core/posterior/verdict/sentences.ts";
import type { Verdict } from "../../core/posterior/verdict/verdict.ts";
import type { Labels } from "../../core/series/labels.ts";
import { rateOf } from "../../core/series/time-step.ts";
import { counted } from "../../core/wording.ts";
import type { SampledFit } from "../../library/fit/run-fit.ts";
import { answerTables, formatBand } from "./answer-tables.ts";
import { formatTable } from "./terminal.ts";

const TIMES_SHOWN = 7;
/** More parameters than this leave no room for their bands. */
const BANDS_SHOWN = 4;

function bandTable({ times, parameters, quantiles }: Posterior, dates?: Labels): string {
  const withBands = parameters.length <= BANDS_SHOWN;
  const rows = evenlySpaced(times.length, TIMES_SHOWN).map((state) => [
    dates?.at(Math.floor(times[state]) - 1) ?? String(Math.floor(times[state])),
    ...parameters.map((parameter, j) => {
      const first = (state * parameters.length + j) * PROBABILITIES.length;
      if (parameterNamed(parameter).isLevel)
        return withBands ? formatBand(quantiles, first) : formatBand(quantiles, first).split(" ")[0];
      const [low, median, high] = [0.025, 0.5, 0.975].map((p) =>
        quantiles[first + PROBABILITIES.indexOf(p)].toFixed(2).replace("-0.00", "0.00"),
      );
      return withBands ? `${median} (${low.padStart(5)}, ${high.padStart(5)})` : median;
    }),
  ]);
  const table = formatTable([[dates ? "date" : "t", ...parameters], ...rows]);
  return `Posterior medians${withBands ? " and 95% bands" : ""}\n${table}`;
}

function formatVerdict(verdict: Verdict, rate?: number): string {
  const evidence = verdict.flatMap((each) =>
    evidenceSentences(each, String, rate).map((sentence, i) => (i === 0 ? "  " : "    ") + sentence),
  );
  return [`Does it change? ${headline(verdict, String, rate)}`, ...evidence].join("\n");
}

/** A fit at a glance: its path at a few times, its static parameters, and how well it was sampled. */
export function formatFit(
  { posterior, answers, verdict }: SampledFit,
  settings: ChainSettings,
  chains: number,
  dates?: Labels,
): string {
  const { diagnostics } = posterior;
  const whole = (value: number): string => Math.round(value).toLocaleString("en-US");
  const statics = diagnostics.statics.map(({ name, median, essBulk, rhat }) => [
    name,
    median.toPrecision(3),
    whole(essBulk),
    rhat.toFixed(3),
  ]);
  const lines = [
    `The coefficients have ${whole(diagnostics.essBulkMedian)} effective draws of ${whole(diagnostics.keptDraws)} ` +
      `(${whole(diagnostics.essBulkLow)} at the 5th percentile).`,
    `The largest R-hat is ${diagnostics.rhat.toFixed(3)}, and the quantiles' Monte Carlo error is ${diagnostics.quantileError.toPrecision(2)}.`,
  ];
  if (diagnostics.keptPaths < diagnostics.keptDraws) {
    lines.push(`The quantiles come from the ${counted(diagnostics.keptPaths, "path")} that fit into memory.`);
  }
  if (diagnostics.capped) {
    const iterations = diagnostics.iterations / chains;
    const limit =
      iterations < (settings.sampler.maxDraws ?? 0) ? "with its budget spent, after" : "at its cap of";
    lines.push(`Sampling stopped ${limit} ${counted(iterations, "iteration")} a chain.`);
  }
  if (diagnostics.flooredShare > 0)
    lines.push(`The floor replaced ${(100 * diagnostics.flooredShare).toFixed(1)}% of the ordinates.`);
  const staticTable = formatTable([["", "median", "effective draws", "R-hat"], ...statics]);
  if (answers.misfits.length === 0) lines.push("The checks of fit gave no warning.");
  return [
    ...(verdict ? [formatVerdict(verdict, rateOf(answers.timeStep))] : []),
    bandTable(posterior, dates),
    ...answerTables(answers, layoutOf(settings), dates),
    staticTable,
    lines.join("\n"),
  ].join("\n\n");
}
