// The figures that both the stopping rule and the diagnostics judge chains by.

import { sum } from "d3-array";
import type { Sample } from "../diagnostics/sample.ts";
import { quantile } from "../math/order-statistics.ts";
import { modelOf } from "../model/model.ts";
import type { Diagnostics } from "../posterior/posterior.ts";
import type { SamplerStatistics } from "../samplers/sampler.ts";
import { columnsOf } from "./columns.ts";
import type { ChainDraws } from "./draws.ts";
import { monitoredSamples } from "./samples.ts";

/** The percentile of the monitored states' effective sizes that targets and warnings apply to. */
const LOW_PERCENTILE = 0.05;

/** The effective sizes that have targets. */
export type Sizes = Pick<Diagnostics, "essBulkMedian" | "essBulkLow" | "essCovariance">;

export interface Convergence extends Sizes, Pick<Diagnostics, "essTailLow" | "rhat" | "statics"> {
  /** The 5th percentile of the bulk effective sizes of each parameter that is no coefficient, by its name in a sentence. */
  readonly essOthers: ReadonlyMap<string, number>;
}

const low = (sizes: readonly number[]): number => quantile(sizes, LOW_PERCENTILE);

/** A part of `convergenceOf`, at half of its cost. */
export function sizesOf(chains: readonly ChainDraws[]): Sizes {
  const { coefficients, diagonal } = columnsOf(modelOf(chains[0].settings), chains[0].times.length);
  const sampleOf = monitoredSamples(chains);
  const ess = (index: number): number => sampleOf(index).essBulk();
  const bulks = coefficients.map(ess);
  return {
    essBulkMedian: quantile(bulks, 0.5),
    essBulkLow: low(bulks),
    essCovariance: Math.min(...diagonal.map(ess)),
  };
}

/** `visit` sees each coefficient's sample and its column, which saves ranking a long chain's draws again. */
export function convergenceOf(
  chains: readonly ChainDraws[],
  visit?: (sample: Sample, index: number) => void,
): Convergence {
  const [{ settings, times, scale }] = chains;
  const columns = columnsOf(modelOf(settings), times.length);
  const sampleOf = monitoredSamples(chains);
  let rhat = 0;
  const bulk = (sample: Sample): number => {
    rhat = Math.max(rhat, sample.rhat());
    return sample.essBulk();
  };

  const tails: number[] = [];
  const bulks = columns.coefficients.map((index) => {
    const sample = sampleOf(index);
    visit?.(sample, index);
    tails.push(sample.essTail());
    return bulk(sample);
  });
  const essOthers = new Map(
    Array.from(columns.others, ([phrase, indices]) => [
      phrase,
      low(indices.map((index) => bulk(sampleOf(index)))),
    ]),
  );
  const statics = columns.statics.map((index) => {
    const sample = sampleOf(index);
    const median = sample.quantile(0.5) * (index === 0 ? scale * scale : 1);
    const name = columns.staticNames[index];
    return { name, median, essBulk: bulk(sample), essTail: sample.essTail(), rhat: sample.rhat() };
  });
  return {
    essBulkMedian: quantile(bulks, 0.5),
    essBulkLow: low(bulks),
    essCovariance: Math.min(...statics.slice(-columns.diagonal.length).map(({ essBulk }) => essBulk)),
    rhat,
    essTailLow: low(tails),
    statics,
    essOthers,
  };
}

/** Counts are summed over the chains, and rates averaged. */
export function poolStatistics(chains: readonly ChainDraws[]): SamplerStatistics {
  const keys = Object.keys(chains[0].statistics) as (keyof SamplerStatistics)[];
  return Object.fromEntries(
    keys.map((key) => {
      const total = sum(chains.map(({ statistics }) => statistics[key] ?? 0));
      return [key, key === "divergences" ? total : total / chains.length];
    }),
  );
}
