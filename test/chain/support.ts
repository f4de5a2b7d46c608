import { vi } from "vitest";
import { Chain } from "../../core/chain/chain.ts";
import { PATH_MEMORY } from "../../core/chain/draws.ts";
import { resolveSampler } from "../../core/chain/resolve.ts";
import { deriveSeed, Random } from "../../core/math/random.ts";
import { SAMPLERS } from "../../core/samplers/index.ts";

/**
 * A sampler whose answer is known: every value follows its own AR(1) with correlation `rho` and a standard normal
 * distribution. `shape(z, entry, iteration)` turns those into the path, and Q and σ² are log-normal. With `retuned`
 * it can tune again, and then takes on the `rho` and `statistics` of each entry in turn. After a cut its draws cost nothing.
 */
export function knownSampler({
  rho = 0,
  shape = (z, _entry, _iteration) => z,
  covariance = 0.01,
  statistics = {},
  retuned = undefined,
  iterationWork = 0,
  workAfter = (iterations) => iterations * iterationWork,
} = {}) {
  return {
    create(model, _options, seed) {
      const d = model.dimension;
      const random = new Random(seed);
      const z = Float64Array.from({ length: model.observations.times.length * d + d + 1 }, () =>
        random.normal(),
      );
      let [iteration, retunes, cutAt] = [0, 0, Infinity];
      return {
        step() {
          iteration++;
          const now = retuned?.[retunes - 1]?.rho ?? rho;
          for (let i = 0; i < z.length; i++) z[i] = now * z[i] + Math.sqrt(1 - now * now) * random.normal();
        },
        retune: retuned && (() => retunes++),
        cutWarmUp() {
          cutAt = iteration;
        },
        readPath(into) {
          for (let i = 0; i < into.length; i++) into[i] = shape(z[i], i, iteration);
        },
        covariance: () =>
          new Float64Array(d * d).map((_, i) =>
            i % (d + 1) ? 0 : covariance * Math.exp(z.at(-2 - i / (d + 1)) / 4),
          ),
        variance: () => Math.exp(z.at(-1) / 4),
        statistics: () => retuned?.[retunes - 1]?.statistics ?? statistics,
        work: () => ({ done: workAfter(Math.min(iteration, cutAt)), hardIteration: 10 * iterationWork }),
        save: () => ({ iteration, retunes, z: z.slice(), random: random.state.slice() }),
        restore(saved) {
          ({ iteration, retunes } = saved);
          z.set(saved.z);
          random.state.set(saved.random);
        },
      };
    },
  };
}

export function noise(length, scale = 1) {
  const random = new Random(deriveSeed("noise"));
  return { values: Float64Array.from({ length }, () => random.normal()), center: 0, scale };
}

export function chainOf({ series = noise(22), seed = 1, sampler, known, pathBytes, chains, ...model } = {}) {
  const settings = {
    order: 2,
    volatility: false,
    likelihood: "time",
    prior: {},
    ...model,
    sampler: resolveSampler(sampler),
  };
  const stubs = [
    known &&
      vi.spyOn(SAMPLERS[settings.sampler.kind], "create").mockImplementation(knownSampler(known).create),
    pathBytes && vi.spyOn(PATH_MEMORY, "chain", "get").mockReturnValue(pathBytes),
  ];
  try {
    return new Chain(series, settings, deriveSeed(seed), { chains });
  } finally {
    for (const stub of stubs) stub?.mockRestore();
  }
}

export function finish(chain) {
  while (!chain.done) chain.step();
  return chain.save();
}
