// Tests start the command as users get it. From source, each process and thread would spend a second on stripping types.
import { join } from "node:path";

export const COMMAND = join(import.meta.dirname, "../dist/cli/main.js");

/** Vitest calls this once, so that a run without `npm run build` does not try an older command. */
export async function setup() {
  // npm's test scripts have just built it.
  if (process.env.npm_lifecycle_event?.startsWith("test")) return;
  await (await import("../scripts/bundle-command.ts")).bundleCommand();
}
