// Builds the kernels, then dist/: the library, the command, and the Lambda bundle that `whittle-farm/cdk` deploys.
import { exec } from "node:child_process";
import { existsSync, globSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { promisify } from "node:util";
import { bundleCommand } from "./bundle-command.ts";
import { bundleFunctions } from "./bundle-functions.ts";
import { buildKernels } from "./kernels/compile.ts";

/** Compiles the modules that have changed. Checking their types is left to `npm run typecheck`. */
async function buildLibrary(): Promise<void> {
  // The compiler leaves behind what it made of a module that has since been removed.
  for (const declarations of globSync("**/*.d.ts", { cwd: "dist" })) {
    const name = declarations.slice(0, -".d.ts".length);
    if (existsSync(`${name}.ts`)) continue;
    for (const ending of [".d.ts", ".js"]) rmSync(`dist/${name}${ending}`, { force: true });
  }
  await promisify(exec)("tsc --project tsconfig.build.json");
}

process.chdir(resolve(import.meta.dirname, ".."));
await buildKernels();
await Promise.all([buildLibrary(), bundleCommand(), bundleFunctions()]);
