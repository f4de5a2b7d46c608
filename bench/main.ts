// `npm run bench` runs the quick benchmarks; `npm run bench -- name [arguments]` runs bench/name.ts.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { bundleCommand } from "../scripts/bundle-command.ts";
import { buildKernels } from "../scripts/kernels/compile.ts";

const QUICK = ["pgas"];

const names = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(".ts") && file !== "main.ts")
  .map((file) => file.slice(0, -".ts".length));
const [chosen, ...rest] = process.argv.slice(2);
if (chosen !== undefined && !names.includes(chosen)) {
  console.error(`There is no benchmark ${JSON.stringify(chosen)}. Choose from: ${names.join(", ")}.`);
  process.exit(2);
}

await buildKernels();
await bundleCommand();
for (const name of chosen === undefined ? QUICK : [chosen]) {
  const { status } = spawnSync(process.execPath, [join(import.meta.dirname, `${name}.ts`), ...rest], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
