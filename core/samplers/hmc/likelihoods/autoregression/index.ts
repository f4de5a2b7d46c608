// Binds the kernel of a plain autoregression's likelihoods.
import type { Binaries } from "../../../../math/instantiate.ts";
import type { ObservedModel } from "../../../../model/model.ts";
import {
  attachGuest,
  type Guest,
  type Host,
  type KernelLikelihood,
  storeCycle,
  storeRows,
  storeShared,
} from "../guest.ts";
import { blocksRows } from "./blocks.ts";
import type { KernelPrefix, KernelRows } from "./rows.ts";
import { timeRows } from "./time.ts";
import { balancedRows, debiasedRows } from "./weighted.ts";
import { whittleRows } from "./whittle.ts";

interface Exports
  extends Guest,
    Record<`${KernelPrefix}Likelihood`, (inverseVariance: number) => number>,
    Record<`${KernelPrefix}Information`, (inverseVariance: number) => void> {}

function rowsOf({ observations, lags }: ObservedModel): KernelRows {
  switch (observations.kind) {
    case "time":
      return timeRows(observations, lags);
    case "blocks":
      return blocksRows(observations, lags);
    case "balanced":
      return balancedRows(observations, lags);
    case "debiased":
      return debiasedRows(observations, lags);
    case "whittle":
      return whittleRows(observations, lags);
    case "recursion":
      throw new Error("The recursion has a kernel of its own.");
  }
}

export function bindAutoregression(model: ObservedModel, host: Host, binaries: Binaries): KernelLikelihood {
  const { observed } = model.observations;
  const { prefix, count, rowWidth, writeRow, table } = rowsOf(model);
  const { run, ...shared } = attachGuest<Exports>(binaries, { LAGS: model.lags }, model, host);
  run.attachObservations(
    storeRows(host, observed, rowWidth, writeRow),
    table?.isCycle ? storeCycle(host, table.values, table.entries) : storeShared(host, table?.values ?? []),
    table?.entries ?? 0,
  );
  return {
    ...shared,
    logLikelihood: run[`${prefix}Likelihood`],
    addInformation: run[`${prefix}Information`],
    count: observed.reduce((sum, isObserved, state) => (isObserved ? sum + count(state) : sum), 0),
  };
}
