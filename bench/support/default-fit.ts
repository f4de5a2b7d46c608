import { join } from "node:path";
import { measureCommand, median, scratchFolder } from "./measure.ts";

const SERIES = join(import.meta.dirname, "../../test/fixtures/reference/dahlhaus.csv");
const out = scratchFolder();

/** The CPU seconds of a whole default `fit` of 1,500 points, from the file to the report: the unit of other fits' cost. */
export function defaultFitSeconds(): number {
  return median([0, 1, 2].map(() => measureCommand(["fit", SERIES, "--out", out]).cpuSeconds));
}
