import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, vi } from "vitest";
import { COMMAND } from "../../built-command.ts";

export const ROOT = join(import.meta.dirname, "../../..");

/** Starts a program. `ended` gives its exit code and output, and `says` waits for some text in either. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (output[name] += chunk));
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...output }));
  });
  const says = async (text, timeout = 120_000) => {
    const said = () => output.stdout + output.stderr;
    await vi.waitUntil(() => said().includes(text) || child.exitCode !== null, { timeout });
    expect(said()).toContain(text);
  };
  return { child, ended, says };
}

/** `npm run local`, with its files in a folder of the test's. */
export const localFarm = (folder, args, env = {}) =>
  start(process.execPath, [join(ROOT, "scripts/local.ts"), ...args], {
    env: { ...process.env, WHITTLE_FARM_LOCAL: join(folder, "farm"), INIT_CWD: folder, ...env },
  });

export const whittleFarm = (args, options) => start(process.execPath, [COMMAND, ...args], options);

/** Every digit of two output folders' tables is the same, CPU times apart. */
export function expectSameTables(actual, expected, rows) {
  const table = (folder, file) =>
    parse(readFileSync(join(folder, file)), { columns: true }).map(({ cpu_seconds: _, ...row }) => row);
  expect(table(actual, "replicates.csv")).toHaveLength(rows);
  for (const file of ["summary.csv", "replicates.csv"])
    expect(table(actual, file)).toEqual(table(expected, file));
}
