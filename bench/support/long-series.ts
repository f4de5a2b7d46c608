import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { deriveSeed } from "../../core/math/random.ts";
import { simulate } from "../../core/series/experiments.ts";
import type { Series } from "../../core/series/series.ts";

/** An AR(2) whose first coefficient swings once over the series. */
export function swingingSeries(length: number): Series {
  const phi = Float64Array.from({ length: 2 * length }, (_, i) =>
    i % 2 ? -0.5 : Math.cos((Math.PI * i) / length),
  );
  return simulate(
    { length, order: 2, phi, logVariance: new Float64Array(length) },
    deriveSeed("long", length),
  );
}

/** Writes that series into the folder, and returns the file's path. */
export function writeSwingingSeries(folder: string, length: number, isDated = false): string {
  const file = join(folder, `series-${length}.csv`);
  let text = isDated ? "time,x\n" : "x\n";
  for (const [t, x] of swingingSeries(length).values.entries()) {
    // Minutes and three decimals keep ten million dated rows within the limit on a file.
    text += isDated
      ? `${new Date(60_000 * t).toISOString().slice(0, 16)},${x.toFixed(3)}\n`
      : `${x.toFixed(6)}\n`;
    if (t % 10_000 > 0 && t < length - 1) continue;
    appendFileSync(file, text);
    text = "";
  }
  return file;
}
