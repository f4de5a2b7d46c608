// Effective draws of φ per CPU second, `hmc` against NumPyro's NUTS, on Experiment 1 under `time`.
//   npm run bench -- numpyro --python PATH      (an interpreter that has the package `numpyro`)
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { fitReferenceCase, referenceSeries } from "../test/samplers/support/reference.ts";
import { cpuSeconds, median } from "./support/measure.ts";
import { figure, printResults } from "./support/results.ts";

interface Nuts {
  readonly seconds: number;
  readonly ess: number;
  readonly Q: readonly number[];
  readonly steps: number;
}

const { values } = parseArgs({ options: { python: { type: "string", default: "python3" } } });

function ownRate(seed: number): number {
  let ess = 0;
  const seconds = cpuSeconds(() => {
    ess = fitReferenceCase({ series: "dahlhaus", likelihood: "time" }, { kind: "hmc" }, { seed }).diagnostics
      .essBulkMedian;
  });
  return ess / seconds;
}

function nuts(): Nuts {
  const input = JSON.stringify(Array.from(referenceSeries("dahlhaus").values));
  // Spinning helper threads would count against it.
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", XLA_FLAGS: "--xla_cpu_multi_thread_eigen=false" };
  const script = join(import.meta.dirname, "support/nuts.py");
  return JSON.parse(execFileSync(values.python, [script], { input, env, encoding: "utf8" }));
}

// The first chain compiles the code, which is left out on both sides.
const own = median([0, 1, 2, 3, 4, 5].map(ownRate).slice(1));
const { seconds, ess, Q, steps } = nuts();
printResults(`Effective draws per CPU second, warm-up included: hmc gives ${figure(own)}`, [
  {
    what: "hmc against NUTS in a partly centred cosine basis",
    value: own / (ess / seconds),
    unit: "×",
    // NUTS needs about 30 gradients a draw in that basis, and hmc 5. The rest of the lead is the kernel's.
    atLeast: 10,
    detail: `${figure(ess)} in ${figure(seconds)} s; ${figure(steps)} gradients a draw; Q ${Q.map(figure).join(", ")}`,
  },
]);
