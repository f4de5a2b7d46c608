// What a user waits for, against another commit. Both are cloned afresh, and then take turns.
//   npm run bench -- waiting --against COMMIT [--only start,rebuild,fits,tests] [--rounds N]
import { execFileSync, execSync } from "node:child_process";
import { appendFileSync, globSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { range } from "d3-array";
import { writeSwingingSeries } from "./support/long-series.ts";
import { measureCommand, median, scratchFolder } from "./support/measure.ts";
import { figure, printResults, type Result } from "./support/results.ts";

const ROOT = resolve(import.meta.dirname, "..");

const { values } = parseArgs({
  options: {
    against: { type: "string", default: "f3ea434" },
    only: { type: "string", default: "start,rebuild,fits,tests" },
    rounds: { type: "string", default: "3" },
  },
});
const isWanted = (part: string): boolean => values.only.split(",").includes(part);

const clones = ["HEAD", values.against].map((name) => {
  const folder = scratchFolder();
  const commit = execFileSync("git", ["rev-parse", name], { cwd: ROOT, encoding: "utf8" }).trim();
  execFileSync("git", ["clone", "--quiet", "--no-checkout", ROOT, folder]);
  execFileSync("git", ["checkout", "--quiet", commit], { cwd: folder });
  return folder;
});

function wallSeconds(command: string, cwd: string): number {
  const start = performance.now();
  execSync(command, { cwd, stdio: "pipe", maxBuffer: Number.POSITIVE_INFINITY });
  return (performance.now() - start) / 1000;
}

const results: Result[] = [];

function compare(what: string, atMost: number, rounds: number, secondsIn: (clone: string) => number): void {
  const pairs = range(rounds).map(() => clones.map(secondsIn));
  const [own, other] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  const detail = `${figure(own)} s against ${figure(other)} s`;
  console.error(`${what}: ${detail}`);
  results.push({ what, value: median(pairs.map(([a, b]) => a / b)), unit: "×", atMost, detail });
}

function compareFit(what: string, atMost: number, rounds: number, words: readonly string[]): void {
  compare(`CPU time of ${what}`, atMost, rounds, (clone) => {
    const out = join(clone, "results/fit");
    return measureCommand(["fit", ...words, "--out", out], join(clone, "dist/cli/main.js")).cpuSeconds;
  });
}

if (isWanted("start"))
  compare("npm start in a fresh clone", 0.6, 1, (clone) => wallSeconds("npm start", clone));
else for (const clone of clones) wallSeconds("npm ci --include=dev", clone);

if (isWanted("rebuild")) {
  compare("A rebuild after an edit to one likelihood's kernel", 0.25, 1, (clone) => {
    const [kernel] = globSync("core/samplers/hmc/kernel/*/single-ordinate.ts", { cwd: clone });
    appendFileSync(join(clone, kernel), "// An edit.\n");
    return wallSeconds("npm run build", clone);
  });
}

if (isWanted("fits")) {
  const rounds = Number(values.rounds);
  const series = join(ROOT, "test/fixtures/reference/dahlhaus.csv");
  compareFit("a default fit of 1,500 points", 0.65, 3 * rounds, [series]);
  for (const order of ["5", "8", "12"])
    compareFit(`a fit at order ${order}`, 1, rounds, [series, "--order", order]);
  const million = writeSwingingSeries(scratchFolder(), 1e6);
  compareFit("a fit of a million points", 1, rounds, [million, "--likelihood", "time-1000"]);
}

if (isWanted("tests")) compare("npm test", 1, 1, (clone) => wallSeconds("npm test", clone));

printResults(`Against ${values.against}`, results);
