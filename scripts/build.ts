// Builds the kernels, then dist/: the library, the command, and the Lambda bundle that `whittle-farm/cdk` deploys.
import { execSync } from "node:child_process";
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { bundleCommand } from "./bundle-command.ts";
import { bundleFunctions } from "./bundle-functions.ts";
import { buildKernels } from "./kernels/compile.ts";

process.chdir(resolve(import.meta.dirname, ".."));
await buildKernels();
rmSync("dist", { recursive: true, force: true });
execSync("tsc --project tsconfig.build.json", { stdio: "inherit" });
await Promise.all([bundleCommand(), bundleFunctions()]);
