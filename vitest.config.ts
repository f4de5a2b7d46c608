import { defineConfig } from "vitest/config";

// `unit` needs only Node and npm. The other projects need a browser, Python or an emulator.
const EXTERNAL = ["browser", "emulator", "package"];
const limits = { testTimeout: 180_000, hookTimeout: 180_000 };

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
          exclude: EXTERNAL.map((name) => `test/${name}/**`),
          ...limits,
        },
      },
      ...EXTERNAL.map((name) => ({ test: { name, include: [`test/${name}/**/*.test.ts`], ...limits } })),
    ],
  },
});
