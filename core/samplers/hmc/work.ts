// Roughly how many arithmetic operations the sampler's steps take. A chain's budget is counted in these and not in
// seconds, so that it stops at the same iteration on every machine. The factors were fitted to the timings of the
// models of bench/hmc-random.ts, and most are within a factor of two.
import type { ObservedModel } from "../../model/model.ts";
import type { Fold } from "./fold.ts";

export type Costs = Readonly<Record<"likelihood" | "colouring" | "factorisation", number>>;

/** The lags of the two polynomials, once their factors are multiplied out. */
function lagCount(factors: ObservedModel["factors"]): number {
  const terms = { ar: 1, ma: 1 };
  for (const { kind, size } of factors) terms[kind] *= size + 1;
  return terms.ar + terms.ma - 2;
}

function likelihoodCost({ observations, factors, dimension: d, isAutoregression }: ObservedModel): number {
  const states = observations.times.length;
  const ofStates = states * d * (isAutoregression ? 4 + d / 2 : 8);
  if (observations.kind === "recursion")
    return ofStates + (12 + lagCount(factors)) * observations.values.length;
  if (!("perState" in observations)) return ofStates;
  const { perState, kind } = observations;
  const ofOrdinate =
    (isAutoregression ? 0.5 : 1.4) * (d + 2) + (kind === "debiased" ? d + 0.7 * perState : 0);
  return ofStates + states * perState * ofOrdinate;
}

export function costsOf(model: ObservedModel, { links, spacing, half }: Fold): Costs {
  const d = model.dimension;
  return {
    likelihood: 1000 + likelihoodCost(model),
    colouring: 2 * links * d * (d + 4) + (spacing > 1 ? half * d * (2 + d / 2) : 0),
    factorisation: 500 + (5 + 1.5 * links) * d * d * (d + 2),
  };
}
