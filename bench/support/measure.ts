import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const ROOT = join(import.meta.dirname, "../..");
const USAGE = new URL("./usage.mjs", import.meta.url).href;

export interface Usage {
  readonly seconds: number;
  /** User and system time, over all threads. */
  readonly cpuSeconds: number;
  /** The peak resident set, in units of 10⁶ bytes. */
  readonly peakMegabytes: number;
  readonly stdout: string;
  readonly stderr: string;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The CPU time that this process spends on some work. */
export function cpuSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/**
 * The CPU seconds of one call of each task: the median over rounds, after one to warm up. The tasks take
 * turns, so other load on the machine does not change their ratios.
 */
export function secondsPerCall(tasks: readonly (() => void)[], rounds = 7, secondsPerTurn = 0.1): number[] {
  const turn = (task: () => void): number => {
    const end = performance.now() + 1000 * secondsPerTurn;
    let calls = 0;
    const seconds = cpuSeconds(() => {
      for (; calls === 0 || performance.now() < end; calls++) task();
    });
    return seconds / calls;
  };
  const samples = Array.from({ length: rounds + 1 }, () => tasks.map(turn)).slice(1);
  return tasks.map((_, index) => median(samples.map((round) => round[index])));
}

export class OutOfTime extends Error {}

/**
 * Runs `whittle-farm`, by default as it is built here, in a process of its own. Throws if it does not exit with 0, and throws
 * OutOfTime once it has run for `limit` seconds.
 */
export function measureCommand(
  words: readonly string[],
  cli = join(ROOT, "dist/cli/main.js"),
  limit?: number,
): Usage {
  const start = performance.now();
  const { status, output, error } = spawnSync(process.execPath, ["--import", USAGE, cli, ...words], {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: Number.POSITIVE_INFINITY,
    timeout: limit && 1000 * limit,
  });
  if (error && "code" in error && error.code === "ETIMEDOUT")
    throw new OutOfTime(`not done after ${limit} s`);
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`whittle-farm ${words.join(" ")} exited with ${status}:\n${output[2]}`);
  const { userCPUTime, systemCPUTime, maxRSS }: NodeJS.ResourceUsage = JSON.parse(String(output[3]));
  return {
    seconds,
    stderr: String(output[2]),
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    peakMegabytes: (maxRSS * 1024) / 1e6,
    stdout: String(output[1]),
  };
}

/** A new folder, which is removed when the benchmark ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "whittle-farm-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
