import { Chain, type SavedChain, turnsOf } from "../../core/chain/chain.ts";
import { type FitSetup, setUpFit } from "../../core/chain/fit-setup.ts";
import type { FitSettings } from "../../core/chain/settings.ts";
import type { Posterior } from "../../core/posterior/posterior.ts";
import { summarize } from "../../core/posterior/summarize.ts";
import type { Series } from "../../core/series/series.ts";
import { cpuSeconds, OutOfTime } from "./measure.ts";

export interface TimedFit extends Posterior {
  readonly order: number;
  readonly seconds: number;
}

/**
 * The chains and the summary of `fit`, on this thread. Starting threads would add the same time to any two fits, and
 * flatter their ratio. Throws OutOfTime once the chains have taken `limit` CPU seconds.
 */
export function sampleHere(
  { series, settings, seeds }: FitSetup,
  limit = Infinity,
): TimedFit & { readonly chains: readonly SavedChain[] } {
  const start = process.cpuUsage();
  const hasTime = (): boolean => limit === Infinity || process.cpuUsage(start).user < 1e6 * limit;
  let saved: SavedChain[] = [];
  let posterior!: Posterior;
  const seconds = cpuSeconds(() => {
    const chains = seeds.map((seed) => new Chain(series, settings, seed, { chains: seeds.length }));
    for (const chain of turnsOf(chains)) {
      while (!chain.done && hasTime()) chain.step();
      if (!chain.done) throw new OutOfTime(`not done after ${limit.toFixed(0)} s`);
    }
    saved = chains.map((chain) => chain.save());
    posterior = summarize(saved);
  });
  return { ...posterior, order: settings.order, seconds, chains: saved };
}

/** The same from a fit's settings, without the chains, which take much memory. */
export function fitHere(given: Series, fitSettings: FitSettings, limit = Infinity): TimedFit {
  const { chains: _, ...timed } = sampleHere(setUpFit(given, fitSettings), limit);
  return timed;
}
