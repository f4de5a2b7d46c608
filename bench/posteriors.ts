// Every reference case under a sampler.
//   npm run bench -- posteriors [--sampler pgas|hmc] [--seed N] [--only TEXT]
import { parseArgs } from "node:util";
import { resolveSampler } from "../core/chain/resolve.ts";
import type { SamplerKind } from "../core/chain/settings.ts";
import { worstScore } from "../test/samplers/support/moments.ts";
import {
  compareWithReference,
  fitReferenceCase,
  REFERENCE_CASES,
  referenceLimit,
} from "../test/samplers/support/reference.ts";
import { figure, printResults, type Result } from "./support/results.ts";

/** Medians of Q and σ² agree with the reference within this many Monte Carlo standard errors. */
const STATIC_LIMIT = 4;

const { values: flags } = parseArgs({
  options: {
    sampler: { type: "string", default: "pgas" },
    seed: { type: "string", default: "1" },
    only: { type: "string", default: "" },
  },
});
const kind = flags.sampler as SamplerKind;
// The limits are meant for chains as precise as the reference's. One of `hmc`'s default length has more noise.
const sampler = resolveSampler(kind === "hmc" ? { kind, draws: 3250 } : { kind });
const paths: Result[] = [];
const statics: Result[] = [];

for (const referenceCase of REFERENCE_CASES) {
  const what = `${referenceCase.series} ${referenceCase.likelihood}`;
  if (!what.includes(flags.only)) continue;
  console.error(what);
  const start = process.cpuUsage();
  const posterior = fitReferenceCase(referenceCase, sampler, { seed: Number(flags.seed) });
  const { user, system } = process.cpuUsage(start);
  const { difference, scores } = compareWithReference(referenceCase, posterior);
  const { iterations, essBulkMedian, essCovariance } = posterior.diagnostics;
  paths.push({
    what,
    value: difference,
    atMost: referenceLimit(referenceCase, sampler.kind),
    detail: `${figure(iterations)} iterations in ${figure((user + system) / 1e6)} s, median ESS of φ ${Math.round(essBulkMedian)}`,
  });
  const { name, score } = worstScore(scores);
  statics.push({
    what,
    value: score,
    atMost: STATIC_LIMIT,
    detail: `${name}; least ESS of Q ${Math.round(essCovariance)}`,
  });
}
if (paths.length === 0) throw new Error(`No reference case has ${JSON.stringify(flags.only)} in its name.`);

printResults(`${sampler.kind}: root mean square difference from the reference's quantiles`, paths);
printResults(`${sampler.kind}: the furthest median of Q or σ², in Monte Carlo standard errors`, statics);
