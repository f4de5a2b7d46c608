// The figures that both the stopping rule and the diagnostics judge chains by.

import { sum } from "d3-array";
import type { Sample } from "../diagnostics/sample.ts";
import { quantile } from "../math/order-statistics.ts";
import { modelOf } from "../model/model.ts";
import type { Diagnostics } from "../posterior/posterior.ts";
import type { SamplerStatistics } from "../samplers/sampler.ts";
import { columnsOf } from "./columns.ts";
import type { ChainDraws } from "./draws.ts";
import { readColumns } from "./samples.ts";

/** The percentile of the monitored states' effective sizes that targets and warnings apply to. */
const LOW_PERCENTILE = 0.05;

/** The effective sizes that have targets. */
export type Sizes = Pick<Diagnostics, "essBulkMedian" | "essBulkLow" | "essCovariance">;

export interface Convergence extends Sizes, Pick<Diagnostics, "essTailLow" | "rhat" | "statics"> {
  /** The 5th percentile of the bulk effective sizes of each parameter that is no coefficient, by its name in a sentence. */
  readonly essOthers: ReadonlyMap<string, number>;
}

const low = (sizes: readonly number[]): number => quantile(sizes, LOW_PERCENTILE);

/** Nearly the sizes of `convergenceOf`, at a fifth of its cost. */
export function roughSizesOf(chains: readonly ChainDraws[]): Sizes {
  const { someCoefficients, diagonal } = columnsOf(modelOf(chains[0].settings), chains[0].times.length);
  const sizes = readColumns(chains, [...diagonal, ...someCoefficients], (sample) => sample.essBulk());
  const bulks = sizes.slice(diagonal.length);
  return {
    essBulkMedian: quantile(bulks, 0.5),
    essBulkLow: low(bulks),
    essCovariance: Math.min(...sizes.slice(0, diagonal.length)),
  };
}

/** The stopping rule and then the summary ask about the same draws. Rows never change, so the last and their number tell. */
const known = new WeakMap<Float64Array, { readonly rows: number; readonly convergence: Convergence }>();

export function convergenceOf(chains: readonly ChainDraws[]): Convergence {
  const { monitored } = chains[chains.length - 1];
  const [last, rows] = [monitored[monitored.length - 1], chains.length * monitored.length];
  const found = known.get(last);
  const convergence = found?.rows === rows ? found.convergence : measure(chains);
  known.set(last, { rows, convergence });
  return convergence;
}

function measure(chains: readonly ChainDraws[]): Convergence {
  const [{ settings, times, scale }] = chains;
  const columns = columnsOf(modelOf(settings), times.length);
  let rhat = 0;
  const bulk = (sample: Sample): number => {
    rhat = Math.max(rhat, sample.rhat());
    return sample.essBulk();
  };

  const tails: number[] = [];
  const bulks = readColumns(chains, columns.coefficients, (sample) => {
    tails.push(sample.essTail());
    return bulk(sample);
  });
  const essOthers = new Map(
    Array.from(columns.others, ([phrase, indices]) => [phrase, low(readColumns(chains, indices, bulk))]),
  );
  const statics = readColumns(chains, columns.statics, (sample, index) => {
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
