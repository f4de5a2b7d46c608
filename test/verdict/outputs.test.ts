// The verdict and the note on the paper's prior, as a user meets them.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { fit } from "../../index.ts";
import { autoregression } from "../series/autoregression.ts";
import { whittleFarm } from "../study/command.ts";
import { clearLevelShift } from "./support.ts";

const folder = mkdtempSync(join(tmpdir(), "whittle-farm-verdict-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("the terminal, summary.json and the report's first sentence give the verdict", async () => {
  const file = join(folder, "series.txt");
  const out = join(folder, "fit");
  writeFileSync(file, clearLevelShift().join("\n"));
  const flags = "--order 1 --prior adaptive --mean moving --chains 2 --draws 1500 --threads 1".split(" ");
  const { stdout } = await whittleFarm("fit", file, ...flags, "--out", out);
  expect(stdout).toMatch(/Does it change\? phi1 [^;]+; mean changes, with jumps near t = \d+ and t = \d+\./);
  const { verdict } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  expect(verdict.map(({ parameter, changes }) => [parameter, changes])).toEqual([
    ["phi1", false],
    ["mean", true],
  ]);
  const [, first] = /<p[^>]*>([^<]*)/.exec(readFileSync(join(out, "report.html"), "utf8"));
  expect(first).toMatch(/^Does it change over time\? φ₁ [^;]+; the mean changes, with jumps/);
});

test("the library gives the verdict, or the note that names the option", async () => {
  const values = autoregression([0.9, -0.4], 1500);
  const options = { chains: 1, threads: 1 };
  const papers = await fit(values, options);
  expect(papers.verdict).toBeUndefined();
  expect(papers.notes.at(-1)).toContain('`prior.kind: "adaptive"`');
  const adaptive = await fit(values, { ...options, prior: { kind: "adaptive" } });
  expect(adaptive.verdict.map(({ changes }) => changes)).toEqual([false, false]);
});

test("chains that failed give no verdict and no forecast, and the files keep their shape", async () => {
  const [file, out] = [join(folder, "positive.txt"), join(folder, "failed")];
  writeFileSync(
    file,
    clearLevelShift()
      .map((value) => 100 + value)
      .join("\n"),
  );
  const model = "--order 1 --prior adaptive --mean moving --transform log --forecast 2";
  const flags = `${model} --chains 4 --draws 12 --burn-in 0 --threads 1`.split(" ");
  const { stdout } = await whittleFarm("fit", file, ...flags, "--out", out);
  const read = (name: string): string => readFileSync(join(out, name), "utf8");
  for (const text of [stdout, read("report.html")]) {
    expect(text).toContain("There is no verdict");
    expect(text).toContain("There is no forecast");
    expect(text).not.toMatch(/\bNaN\b|draws agree/);
  }
  const { verdict, forecast, warnings } = JSON.parse(read("summary.json"));
  expect(verdict.map(({ finding }) => finding)).toEqual(["unclear", "unclear"]);
  expect(forecast[1]).toMatchObject({ step: 2, q50: null, original: { q50: null } });
  expect(warnings.join()).toContain("R-hat");
  expect(read("forecast.csv").split("\n")[1]).toBe(`1${",".repeat(14)}`);
});
