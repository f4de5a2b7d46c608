// Bundles the command with its libraries. Loading them file by file took a third of a short fit's time.
import { chmodSync, globSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { BUNDLE_OPTIONS } from "./bundle-functions.ts";
import { noticesOf } from "./notices.ts";

/** Writes `main.js` and its parts into the folder, and returns its path. The kernels must have been built. */
export async function bundleCommand(outdir: string = "dist/cli"): Promise<string> {
  const root = BUNDLE_OPTIONS.absWorkingDir;
  const folder = resolve(root, outdir);
  rmSync(folder, { recursive: true, force: true });
  const { metafile } = await build({
    ...BUNDLE_OPTIONS,
    // A thread's module is looked for beside the one that starts it, so all parts lie in one folder.
    entryPoints: [
      "cli/main.ts",
      "farm/thread-entry.ts",
      ...globSync("{farm,library}/**/*-thread.ts", { cwd: root }),
    ],
    entryNames: "[name]",
    outdir: folder,
    splitting: true,
    metafile: true,
    target: "node20",
    // It starts its threads from a file of its own.
    external: ["piscina"],
  });
  writeFileSync(join(folder, "THIRD-PARTY-NOTICES.txt"), noticesOf(root, Object.keys(metafile.inputs)));
  const main = join(folder, "main.js");
  chmodSync(main, 0o755);
  return main;
}
