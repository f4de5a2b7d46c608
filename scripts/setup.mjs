// Makes `npm start`, `npm test` and `npm run local` work straight after a clone. Plain JavaScript, because it runs on
// the user's Node before the pinned one is installed.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);
const installed = new URL("node_modules/.package-lock.json", root);
const isCurrent =
  existsSync(installed) &&
  statSync(installed).mtimeMs >= statSync(new URL("package-lock.json", root)).mtimeMs;

if (isCurrent && process.argv.includes("--install-only")) process.exit(0);

// `npm ci` builds too, through the `prepare` script.
const { status } = spawnSync(
  isCurrent ? "npm run --silent build" : "npm ci --include=dev --no-audit --no-fund --loglevel=error",
  {
    cwd: fileURLToPath(root),
    shell: true,
    stdio: ["ignore", 2, 2],
  },
);
process.exit(status ?? 1);
