import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { defineConfig } from "vitest/config";

// `unit` and `pure` need only Node and npm. The other projects need a browser, Python or an emulator.
const EXTERNAL = ["browser", "emulator", "package"];
const testsIn = (folders: readonly string[]): string[] => folders.map((name) => `test/${name}/**/*.test.ts`);
/** These change the process, or import support that sets hooks as it loads. So each file has a process of its own. */
const ISOLATED = [
  ...testsIn(["aws", "cli", "farm", "plugin", "promises", "scripts", "tables"]),
  "test/*/*-farm.test.ts",
];
// Node loads the source itself, as it does for users. Vite would put a getter before every call of an import.
const ROOT = import.meta.dirname.replaceAll(sep, "/").replace(/[^\w/]/g, "\\$&");
const shared = {
  testTimeout: 180_000,
  hookTimeout: 180_000,
  server: { deps: { external: [new RegExp(`^${ROOT}/(?!test/).*\\.ts$`)] } },
};

// A thread that runs from source would otherwise strip the types of a hundred files each time.
process.env.NODE_COMPILE_CACHE ??= join(tmpdir(), "node-compile-cache");

export default defineConfig({
  test: {
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    globalSetup: "test/built-command.ts",
    projects: [
      { test: { name: "unit", include: ISOLATED, ...shared } },
      {
        test: {
          name: "pure",
          include: ["test/**/*.test.ts"],
          exclude: [...testsIn(EXTERNAL), ...ISOLATED],
          isolate: false,
          ...shared,
        },
      },
      ...EXTERNAL.map((name) => ({ test: { name, include: testsIn([name]), ...shared } })),
    ],
  },
});
