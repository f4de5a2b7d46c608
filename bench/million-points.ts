// A whole `fit` under time-1000, from the file to the report, at a million points and at ten million.
// `npm run bench -- million-points dated` gives the files a column of times.
import { join } from "node:path";
import { writeSwingingSeries } from "./support/long-series.ts";
import { measureCommand, median, scratchFolder, type Usage } from "./support/measure.ts";
import { figure, printResults } from "./support/results.ts";

const isDated = process.argv[2] === "dated";
const ROUNDS = 3;
const folder = scratchFolder();

function measureFit(
  length: number,
  rounds: number,
  flags: readonly string[],
): Pick<Usage, "cpuSeconds" | "peakMegabytes"> {
  const words = ["fit", writeSwingingSeries(folder, length, isDated), "--out", join(folder, "fit"), ...flags];
  const runs = Array.from({ length: rounds }, () => measureCommand(words));
  return {
    cpuSeconds: median(runs.map(({ cpuSeconds }) => cpuSeconds)),
    peakMegabytes: Math.max(...runs.map(({ peakMegabytes }) => peakMegabytes)),
  };
}

const BLOCKS = ["--likelihood", "time-1000"];
const short = measureFit(1500, ROUNDS, []);
const million = measureFit(1e6, ROUNDS, BLOCKS);
const tenMillion = measureFit(1e7, 1, BLOCKS);

const ratio = (own: typeof short, other: typeof short) => ({
  value: own.cpuSeconds / other.cpuSeconds,
  unit: "×",
  detail: `${figure(own.cpuSeconds)} s against ${figure(other.cpuSeconds)} s`,
});
printResults(`Long series under time-1000, ${isDated ? "with" : "without"} dates`, [
  { what: "A million points: CPU time over a default fit of 1,500", ...ratio(million, short), atMost: 5 },
  { what: "A million points: peak memory", value: million.peakMegabytes, unit: " MB", atMost: 1000 },
  { what: "Ten million points: CPU time over a million", ...ratio(tenMillion, million), atMost: 12 },
  { what: "Ten million points: peak memory", value: tenMillion.peakMegabytes, unit: " MB", atMost: 2000 },
]);
