// Bundles the Lambda handlers with the AWS SDK and the kernels, so that deploying needs no bundler.
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { buildKernels } from "./kernels/compile.ts";

const ROOT = resolve(import.meta.dirname, "..");

export const BUNDLE_OPTIONS = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  format: "esm",
  // The SDK's ES modules shake down to the commands that are used.
  mainFields: ["module", "main"],
  // Names stay, so that a logged stack can be read without a source map.
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 200,
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  logLevel: "warning",
} satisfies BuildOptions;

/** Writes `index.mjs` into the folder, and returns its path. The kernels must have been built. */
export async function bundleFunctions(outdir: string = join(ROOT, "dist/functions")): Promise<string> {
  const outfile = resolve(outdir, "index.mjs");
  rmSync(outfile, { force: true });
  await build({ ...BUNDLE_OPTIONS, entryPoints: ["functions/index.ts"], outfile, target: "node24" });
  return outfile;
}

// `cdk` runs this before every synthesis, so what it deploys is never older than the source.
if (process.argv[1] === import.meta.filename) {
  await buildKernels();
  await bundleFunctions();
}
