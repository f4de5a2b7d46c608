// The paper's sampler at T = 1,500 with 100 particles.
//   npm run bench -- pgas [sweep] [length] [threads] [memory] [--python PATH]
// With no part named it runs all four. `--python` names an interpreter that has the package `particles`.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { deriveSeed } from "../core/math/random.ts";
import type { ObservedModel } from "../core/model/model.ts";
import { observedModel } from "../core/model/model.ts";
import { pgas } from "../core/samplers/pgas/index.ts";
import { plainPgas } from "../core/samplers/pgas/plain.ts";
import type { SamplerDefinition } from "../core/samplers/sampler.ts";
import { referenceSeries } from "../test/samplers/support/reference.ts";
import { measureCommand, scratchFolder, secondsPerCall } from "./support/measure.ts";
import { figure, printResults, type Result } from "./support/results.ts";

const PARTICLES = 100;
const LIKELIHOODS = ["time", "dw-15", "bw-30-15"];
const EXPERIMENTS = [
  { experiment: "dahlhaus", order: 2 },
  { experiment: "static-ar3", order: 3 },
];
const CASES = EXPERIMENTS.flatMap((setting) =>
  LIKELIHOODS.map((likelihood) => ({
    ...setting,
    likelihood,
    name: `${likelihood}, order ${setting.order}`,
  })),
);
type Case = (typeof CASES)[number];

const { values: flags, positionals } = parseArgs({
  options: { python: { type: "string" } },
  allowPositionals: true,
});

const milliseconds = (seconds: number): string => `${figure(1000 * seconds)} ms`;

/** The model of a case, on its series laid end to end some times. */
function modelOf({ experiment, order, likelihood }: Case, times = 1): ObservedModel {
  const series = referenceSeries(experiment);
  const values = new Float64Array(times * series.values.length).map(
    (_, t) => series.values[t % series.values.length],
  );
  return observedModel({ ...series, values }, { order, volatility: false, likelihood, prior: {} });
}

/** A whole Gibbs iteration, the conjugate draws included. */
function sweepOf(definition: SamplerDefinition, model: ObservedModel): () => void {
  const sampler = definition.create(model, { burnIn: 0, particles: PARTICLES }, deriveSeed("bench"));
  return () => sampler.step();
}

function pythonSeconds(
  python: string,
  lagged: Float64Array,
  order: number,
): Record<"usual" | "bare", number> {
  const width = order + 1;
  const rows = Array.from({ length: lagged.length / width }, (_, row) => [
    ...lagged.subarray(row * width, (row + 1) * width),
  ]);
  const script = join(import.meta.dirname, "support/conditional_smc.py");
  const input = JSON.stringify({ lagged: rows, particles: PARTICLES });
  // Idle BLAS threads would count as CPU time.
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  return JSON.parse(execFileSync(python, [script], { input, env, encoding: "utf8" }));
}

function sweep(): Result[] {
  if (!flags.python)
    console.error("The comparison with Python's `particles` needs --python PATH, and is left out.");
  return CASES.flatMap((setting) => {
    const model = modelOf(setting);
    const [kernel, baseline] = secondsPerCall([sweepOf(pgas, model), sweepOf(plainPgas, model)]);
    const against = (other: string, seconds: number, atLeast?: number): Result => ({
      what: `Kernel against ${other}: ${setting.name}`,
      value: seconds / kernel,
      unit: "×",
      atLeast,
      detail: `${milliseconds(kernel)} against ${milliseconds(seconds)} a sweep`,
    });
    const results = [against("plain TypeScript", baseline, 6)];
    if (flags.python && model.observations.kind === "time") {
      const { usual, bare } = pythonSeconds(flags.python, model.observations.lagged, model.lags);
      results.push(against("Python's particles", usual, 150), against("particles, stripped to NumPy", bare));
    }
    return results;
  });
}

function length(): Result[] {
  return CASES.map((setting) => {
    const [short, long] = secondsPerCall([1, 10].map((times) => sweepOf(pgas, modelOf(setting, times))));
    const detail = `${milliseconds(long)} against ${milliseconds(short)} a sweep`;
    return {
      what: `Ten times the length: ${setting.name}`,
      value: long / short,
      unit: "×",
      atMost: 12,
      detail,
    };
  });
}

/** The whole command, from start-up to the report, on 24 chains of a quarter of the paper's length. */
function threads(): Result[] {
  const experiments = EXPERIMENTS.map(({ experiment }) => experiment);
  const study = `run paper --experiments ${experiments} --likelihoods ${LIKELIHOODS} --replicates 4 --draws 3000 --burn-in 500`;
  const [one, two] = ["1", "2"].map(
    (count) => measureCommand([...study.split(" "), "--threads", count, "--out", scratchFolder()]).seconds,
  );
  const detail = `${figure(two)} s against ${figure(one)} s`;
  return [{ what: "Two threads against one", value: one / two, unit: "×", atLeast: 1.8, detail }];
}

function memory(): Result[] {
  return CASES.map(({ experiment, likelihood, name }) => {
    const job = `replay paper --experiment ${experiment} --replicate 1 --likelihood ${likelihood}`;
    const { peakMegabytes, cpuSeconds } = measureCommand([...job.split(" "), "--out", scratchFolder()]);
    const detail = `${figure(cpuSeconds)} CPU s, outputs and report included`;
    return { what: `Peak memory of a job: ${name}`, value: peakMegabytes, unit: " MB", atMost: 300, detail };
  });
}

const PARTS: Readonly<Record<string, () => Result[]>> = { sweep, length, threads, memory };
const chosen = positionals.length > 0 ? positionals : Object.keys(PARTS);
if (!chosen.every((part) => Object.hasOwn(PARTS, part))) {
  console.error(`The parts of this benchmark are: ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}
for (const part of chosen) printResults(`pgas: ${part}`, PARTS[part]());
