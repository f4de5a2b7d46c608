import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";

// `unit` and `pure` need only Node and npm. The other projects need a browser, Python or an emulator.
const EXTERNAL = ["browser", "emulator", "package"];
/** These leave no state behind, so their files share a process and load the source once. */
const PURE =
  "answers auto chain diagnostics likelihoods math model periodograms report samplers series stationary verdict".split(
    " ",
  );
const limits = { testTimeout: 180_000, hookTimeout: 180_000 };
const testsIn = (folders: readonly string[]): string[] => folders.map((name) => `test/${name}/**/*.test.ts`);

// A thread that runs from source would otherwise strip the types of a hundred files each time.
process.env.NODE_COMPILE_CACHE ??= join(tmpdir(), "node-compile-cache");

export default defineConfig({
  test: {
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    globalSetup: "test/built-command.ts",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: testsIn([...EXTERNAL, ...PURE]),
          ...limits,
        },
      },
      { test: { name: "pure", include: testsIn(PURE), isolate: false, ...limits } },
      ...EXTERNAL.map((name) => ({ test: { name, include: testsIn([name]), ...limits } })),
    ],
  },
});
