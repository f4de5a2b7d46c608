// The chains of one posterior on this machine's cores.
import { sum } from "d3-array";
import { usualDraws } from "../../core/chain/budget.ts";
import type { SavedChain } from "../../core/chain/chain.ts";
import type { FitSetup } from "../../core/chain/fit-setup.ts";
import { nextPlan } from "../../core/chain/length.ts";
import { isShort, runHere } from "./run-here.ts";
import { type ChainLeg, movable, type WorkerData } from "./thread-messages.ts";

const PROGRESS_MILLISECONDS = 100;

export interface FitProgress {
  /** Iterations so far, over all chains. */
  readonly done: number;
  /** Iterations now expected. It grows if the chains fall short of their targets, or warm up again. */
  readonly total: number;
}

export interface RunChainsOptions {
  /** Default: all cores. The result does not depend on it. */
  readonly threads?: number;
  /** Stops the chains, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called at the start, ten times a second or more, and at the end. */
  readonly onProgress?: (progress: FitProgress) => void;
}

function sharedIntegers(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT * count));
}

/** A copy that all threads read, where each would otherwise get its own. */
function sharedCopy(values: Float64Array): Float64Array {
  const copy = new Float64Array(new SharedArrayBuffer(values.byteLength));
  copy.set(values);
  return copy;
}

/**
 * Runs the chains in rounds. All reach the same iteration, and then their pooled draws decide whether all go on.
 * So they end at one length, and neither the number of threads nor their timing changes a number.
 */
export async function runChains(setup: FitSetup, options: RunChainsOptions = {}): Promise<SavedChain[]> {
  const { series, settings, seeds } = setup;
  const { threads, signal, onProgress } = options;
  signal?.throwIfAborted();
  const iterations = sharedIntegers(seeds.length);
  const goals = sharedIntegers(seeds.length);
  // Costly chains are checked long before their usual length, which is then the better guess.
  const usual = seeds.length * (settings.sampler.burnIn + usualDraws(settings.sampler));
  const workerData: WorkerData = {
    series: { ...series, values: sharedCopy(series.values), dates: undefined },
    settings,
    seeds,
    iterations,
    goals,
  };
  const report = (total = Math.max(usual, sum(goals))): void =>
    onProgress?.({ done: sum(iterations), total });
  const finish = (chains: SavedChain[]): SavedChain[] => {
    if (sum(iterations) < usual) report(sum(iterations));
    return chains;
  };
  const check = (): void => {
    signal?.throwIfAborted();
    report();
    signal?.throwIfAborted();
  };

  /** Waits for a round. An abort, or an error from `onProgress`, ends the wait, and so the pool. */
  const watch = <Result>(round: Promise<Result>): Promise<Result> => {
    let timer: NodeJS.Timeout;
    return new Promise<Result>((resolve, reject) => {
      round.then(resolve, reject);
      timer = setInterval(() => {
        try {
          check();
        } catch (error) {
          reject(error);
        }
      }, PROGRESS_MILLISECONDS);
    }).finally(() => clearInterval(timer));
  };

  report();
  let tasks: ChainLeg[] = seeds.map((_, index) => ({ index }));
  if (isShort(setup)) {
    const { legs, isDone } = await runHere(workerData, check);
    if (isDone) return finish(legs.flatMap(({ saved }) => saved ?? []));
    tasks = legs;
  }
  const { withPool, workerBeside } = await import("../threads.ts");
  const worker = workerBeside(import.meta.url, "chain-thread");
  return withPool<ChainLeg, SavedChain, SavedChain[]>(
    worker,
    { threads, tasks: seeds.length, workerData },
    async (pool) => {
      for (;;) {
        const round = tasks.map((task) =>
          pool.run(task, { transferList: task.saved && movable(task.saved) }),
        );
        const chains = await watch(Promise.all(round));
        check();
        // A single chain extends itself until it meets its targets, so it needs no further round.
        const plan = chains.length > 1 ? nextPlan(chains) : undefined;
        if (!plan || plan.goal === chains[0].iteration) return finish(chains);
        goals.fill(plan.goal);
        tasks = chains.map((saved, index) => ({ index, saved, plan }));
      }
    },
  );
}
