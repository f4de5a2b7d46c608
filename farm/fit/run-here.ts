// Starting threads, and compiling the sampler in each, costs as much as a short fit's chains. So those run on this one.
import { setImmediate } from "node:timers/promises";
import { Chain, turnsOf } from "../../core/chain/chain.ts";
import type { FitSetup } from "../../core/chain/fit-setup.ts";
import { modelOf } from "../../core/model/model.ts";
import { SAMPLERS } from "../../core/samplers/index.ts";
import { startCpuClock } from "../cpu-time.ts";
import type { ChainLeg, WorkerData } from "./thread-messages.ts";

export const SHORT_FIT = {
  /** The most points × coordinates² × iterations of all chains. A default fit of 1,500 points has 24 million. */
  size: 5e7,
  /** Chains that take more CPU time move to the threads. */
  seconds: 1.5,
  /** The event loop waits for no more milliseconds than this, and one iteration. */
  slice: 25,
};

export function isShort({ series, settings, seeds }: FitSetup): boolean {
  const { dimension } = modelOf(settings);
  const { kind, draws } = settings.sampler;
  const size = series.values.length * dimension * dimension * draws * seeds.length;
  return !SAMPLERS[kind].constantIterationCost && size <= SHORT_FIT.size;
}

/** Runs the chains until they are done, or their time is up. Returns how far each got. `watch` may throw, which ends them. */
export async function runHere(
  { series, settings, seeds, iterations, goals }: WorkerData,
  watch: () => void,
): Promise<{ readonly legs: ChainLeg[]; readonly isDone: boolean }> {
  const chains = seeds.map((seed) => new Chain(series, settings, seed, { chains: seeds.length }));
  const clock = startCpuClock();
  const standing = (isDone: boolean) => ({
    legs: chains.map((chain, index) => ({ index, saved: chain.iteration > 0 ? chain.save() : undefined })),
    isDone,
  });
  for (const chain of turnsOf(chains)) {
    while (!chain.done) {
      const pause = performance.now() + SHORT_FIT.slice;
      do chain.step();
      while (!chain.done && performance.now() < pause);
      iterations[chains.indexOf(chain)] = chain.iteration;
      goals.fill(chain.goal);
      await setImmediate();
      watch();
      if (clock() >= SHORT_FIT.seconds) return standing(false);
    }
  }
  return standing(true);
}
