import { sum } from "d3-array";
import { Sample } from "../diagnostics/sample.ts";
import { histogramQuantiles } from "../math/histograms.ts";
import { modelOf } from "../model/model.ts";
import { type Diagnostics, PROBABILITIES } from "../posterior/posterior.ts";
import { capOf, isEarly } from "./budget.ts";
import { columnsOf } from "./columns.ts";
import { convergenceOf, poolStatistics } from "./convergence.ts";
import { type ChainDraws, column, drawsBehindQuantiles, histogramsOf, sampledIterations } from "./draws.ts";
import { cycleEffect } from "./frequency-cycle.ts";
import { shortfall } from "./length.ts";
import { isHopeless } from "./retuning.ts";
import { readColumns } from "./samples.ts";
import { warningsFor } from "./warnings.ts";

/** The mean squared error of the quantiles of one entry of the path, given its monitored draws. */
function squaredError(chains: readonly ChainDraws[], monitored: Sample, entry: number): number {
  const histograms = histogramsOf(chains);
  const isThinned = !histograms && chains[0].paths.length < chains[0].monitored.length;
  const sample = isThinned
    ? new Sample(
        column(
          chains.flatMap((chain) => chain.paths),
          entry,
        ),
        chains.length,
      )
    : monitored;
  // Here the exact quantiles are known too, so the error of the bins is measured.
  const binned = histograms && histogramQuantiles(histograms, PROBABILITIES, [entry]);
  const squares = PROBABILITIES.map((p, i) => {
    const [sampling, binning] = [sample.quantileError(p), binned ? binned[i] - sample.quantile(p) : 0];
    return sampling * sampling + binning * binning;
  });
  return sum(squares) / squares.length;
}

/** The diagnostics of chains of one length, with their warnings. */
export function diagnose(chains: readonly ChainDraws[]): Diagnostics {
  const [{ settings, times, flooredShare, iteration, tuning }] = chains;
  const model = modelOf(settings);
  const { pathEntries, staticNames, someCoefficients } = columnsOf(model, times.length);
  const { essOthers, statics, ...reached } = convergenceOf(chains);
  const squaredErrors = readColumns(chains, someCoefficients, (sample, index) =>
    squaredError(chains, sample, pathEntries[index - staticNames.length]),
  );
  const isAtCap = isEarly(chains) || (settings.sampler.maxDraws !== undefined && iteration >= capOf(chains));
  const figures = {
    ...poolStatistics(chains),
    iterations: sum(chains.map((chain) => chain.iteration)),
    ...(tuning?.retunes ? { retunes: tuning.retunes } : {}),
    capped: isAtCap && shortfall(chains, reached) > 1,
    keptDraws: sum(chains, (chain) => chain.monitored.length),
    keptPaths: drawsBehindQuantiles(chains),
    ...reached,
    quantileError: Math.sqrt(sum(squaredErrors) / squaredErrors.length),
    flooredShare,
    statics,
  };
  return {
    ...figures,
    warnings: warningsFor({
      ...figures,
      settings,
      chains: chains.length,
      sampled: sum(chains, sampledIterations),
      isHopeless: isEarly(chains) || (!isAtCap && isHopeless(chains, reached)),
      essOthers,
      cycle: cycleEffect(chains),
    }),
  };
}
