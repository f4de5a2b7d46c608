// Not in the paper: the exact likelihood, with θ constant over blocks of S consecutive terms from t = p + 1.
// A block's terms enter through their sums of products alone, so the cost of a chain does not depend on S.
import { InputError } from "../../errors.ts";
import { addRun, eachRun } from "../../series/lag-products.ts";
import type { FamilyMember, LikelihoodFamily } from "../family.ts";
import type { BlockObservations } from "../observations.ts";
import { blockCentres, exact, observeRecursion } from "./time.ts";

const COST_PER_STATE = 2;
/** This many states follow a path finely, and take about a second. */
const ADVISED_STATES = 1000;

function blockCount(length: number, order: number, step: number): number {
  return Math.ceil(exact.stateCount(length, order) / step);
}

export function observeBlocks(values: Float64Array, order: number, step: number): BlockObservations {
  const states = blockCount(values.length, order, step);
  const width = (order + 2) * (order + 2);
  const observed = new Uint8Array(states);
  const products = new Float64Array(states * width);
  eachRun(values, order, step, (block, start, end) => {
    observed[block] = 1;
    addRun(values, order, start, end, products.subarray(block * width, (block + 1) * width));
  });
  return { kind: "blocks", times: blockCentres(values.length, order, step), observed, products };
}

/** The likelihood with the shortest round blocks that give a long series no more than the advised states, lengthened to whole periods. */
export function blocksToTry(length: number, period = 1): string {
  let power = 1;
  while (10 * power * ADVISED_STATES < length) power *= 10;
  const round = power * ([2, 5].find((factor) => factor * power * ADVISED_STATES >= length) ?? 10);
  return `time-${period * Math.ceil(round / period)}`;
}

function inBlocksOf(step: number, name: string): FamilyMember {
  return {
    window: { name, label: `S = ${step}` },
    colorGroup: "blocks",
    step,
    interpolated: true,
    costPerState: COST_PER_STATE,
    stateCount: (length, order) => blockCount(length, order, step),
    check(length, order, minStates) {
      exact.check(length, order, minStates);
      if (blockCount(length, order, step) >= minStates) return;
      throw new InputError(
        `The likelihood ${name} has blocks of ${step} points and needs at least ${order + (minStates - 1) * step + 1}, ` +
          `but the series has ${length}. Use shorter blocks, or the likelihood time.`,
      );
    },
    observedStates(values, order) {
      const observed = new Uint8Array(blockCount(values.length, order, step));
      eachRun(values, order, step, (block) => {
        observed[block] = 1;
      });
      return observed;
    },
    observe: (values, order) => observeBlocks(values, order, step),
    observeRecursion: (values, lags) => observeRecursion(values, lags, step),
  };
}

/** A state at the centre of each block. The last block may be shorter. */
export const blockedTime: LikelihoodFamily = {
  label: "Blocked time domain",
  syntax: "time-<S>",
  domain: "time",
  samplers: ["hmc"],
  parse(name) {
    const step = Number(/^time-([1-9]\d{0,8})$/.exec(name)?.[1]);
    return step > 1 ? inBlocksOf(step, name) : undefined;
  },
};
