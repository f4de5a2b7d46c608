// Where the library and the commands meet: the same numbers from a file, and the same care of a folder.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fit, InputError, readSeries, runStudy, simulate } from "../../index.ts";
import { drift, scratchFolder } from "../farm/support.ts";
import { readCsv, whittleFarm, writeSpec } from "../study/command.ts";

const read = (...path) => readFileSync(join(...path), "utf8");
const SHORT = ["--draws", 40, "--threads", 1];
const levels = Array.from(simulate(drift).values, (x) => 50 + x);
const spec = { replicates: 1, experiments: [drift], likelihoods: ["time"], sampler: { draws: 40 } };

describe("readSeries and fit", () => {
  const day = (i) => new Date(Date.UTC(2020, 0, i + 1)).toISOString().slice(0, 10);
  const cells = ["NA", "NA", ...levels.with(50, "NA")];

  test.each([
    ["dated", `date,level\n${cells.map((cell, i) => `${day(i)},${cell}`).join("\n")}`, day(3)],
    ["undated", `level\n${cells.join("\n")}`, undefined],
  ])("give the command's numbers and offset for a %s file", async (_, text, firstDate) => {
    const out = scratchFolder();
    const file = writeSpec(out, text, "series.csv");
    await whittleFarm("fit", file, "--transform", "diff", "--gaps", "skip", ...SHORT, "--out", out);
    const { values, dates, notes } = await readSeries(file, { column: "level" });
    expect([...values]).toEqual(cells.map(Number));
    expect(notes[0]).toMatch(/Read .*level/);

    const result = await fit(values, {
      dates,
      transform: "diff",
      gaps: "skip",
      sampler: { draws: 40 },
      threads: 1,
    });
    const phi1 = readCsv(out, "quantiles.csv").filter(({ parameter }) => parameter === "phi1");
    expect(phi1.map(({ q50 }) => Number(q50))).toEqual(
      Array.from(result.quantiles.phi1.q50, (x) => Number(x.toPrecision(7))),
    );
    // Two missing values and one difference come before t = 1.
    expect([result.offset, JSON.parse(read(out, "summary.json")).offset]).toEqual([3, 3]);
    expect([result.dates?.[0], phi1[0].date]).toEqual([firstDate, firstDate]);
  });

  test("replay gives the offset of a real series", async () => {
    const out = scratchFolder();
    const experiments = [{ name: "real", values: [null, ...levels], transform: "diff" }];
    const study = writeSpec(out, { ...spec, experiments });
    const { stdout } = await whittleFarm("replay", study, "--likelihood", "time", "--json", "--out", out);
    expect(JSON.parse(stdout).offset).toBe(2);
  });

  test.each([
    [{ colum: 1 }, /Unknown key "colum"/],
    [{ decimal: "dot" }, /options.decimal is "dot"/],
    [{ column: "c" }, /series.csv: `column: .* names no column/],
  ])("readSeries refuses %j", async (options, message) => {
    const file = writeSpec(scratchFolder(), "a,b\n1,2\n3,5\n", "series.csv");
    const error = await readSeries(file, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain("--");
  });
});

test("runStudy refuses a fit's folder, and fit refuses a study's", async () => {
  const [ofFit, ofStudy] = [scratchFolder(), scratchFolder()];
  const file = writeSpec(ofFit, levels.join("\n"), "series.txt");
  await whittleFarm("fit", file, ...SHORT, "--out", ofFit);
  const error = await runStudy(spec, { out: ofFit }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/holds a fit.*another `out`/);
  expect(existsSync(join(ofFit, "store"))).toBe(false);

  await runStudy(spec, { out: ofStudy, threads: 1 });
  expect(await whittleFarm("fit", file, ...SHORT, "--out", ofStudy)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/holds a study.*another --out/),
  });

  // Release 0.1 let a folder come to hold both. `report` must then leave the page to the fit.
  const page = read(ofFit, "report.html");
  cpSync(join(ofStudy, "store"), join(ofFit, "store"), { recursive: true });
  expect((await whittleFarm("report", ofFit)).stderr).toMatch(/both a fit and a study/);
  expect(read(ofFit, "report.html")).toBe(page);
});

test("a study of another name says what it replaces, and its advice brings that back", async () => {
  const folder = scratchFolder();
  const out = join(folder, "out");
  await whittleFarm("run", writeSpec(folder, spec, "first.json"), "--seed", 3, "--out", out);
  const table = read(out, "summary.csv");

  const { warnings } = await runStudy({ ...spec, name: "second" }, { out, threads: 1 });
  expect(read(out, "summary.csv")).not.toBe(table);
  expect(warnings).toEqual([expect.stringMatching(/"first", and "second" replaces its tables and figures/)]);
  expect((await runStudy({ ...spec, name: "second" }, { out })).warnings).toEqual([]);

  const advice = warnings[0].split(": whittle-farm ")[1].split(" ");
  const { stdout, stderr } = await whittleFarm(...advice, "--json");
  expect(stderr).toMatch(/warning: .*"second", and "first" replaces/);
  expect([JSON.parse(stdout).computed, read(out, "summary.csv")]).toEqual([0, table]);
});

test.each(["fit", "run"])(
  "%s refuses particles that would not fit into memory, before any work",
  async (command) => {
    const folder = scratchFolder();
    const out = join(folder, "out");
    const long = { ...drift, length: 20_000 };
    const input =
      command === "fit"
        ? writeSpec(folder, simulate(long).values.join("\n"), "series.txt")
        : writeSpec(folder, { ...spec, experiments: [{ ...long, order: 2 }] });
    const { code, stderr } = await whittleFarm(
      command,
      input,
      "--sampler",
      "pgas",
      "--particles",
      10_000,
      "--out",
      out,
    );
    expect([code, stderr, existsSync(out)]).toEqual([2, expect.stringContaining("--particles"), false]);
  },
);

test("keepPaths gives the draws that --keep-paths writes", async () => {
  const out = scratchFolder();
  const file = writeSpec(out, levels.join("\n"), "series.txt");
  await whittleFarm("fit", file, "--keep-paths", "--volatility", "--chains", 2, ...SHORT, "--out", out);
  const options = { keepPaths: true, volatility: true, chains: 2, sampler: { draws: 40 }, threads: 1 };
  const { paths, draws } = await fit(levels, options);
  const rows = readCsv(join(out, "draws.csv"));
  expect(paths.times).toEqual(levels.map((_, i) => i + 1));
  expect(paths.drawIndexes.flatMap((indexes, chain) => indexes.map((i) => draws.Q11[chain][i]))).toEqual(
    rows.map((row) => Number(row.Q11)),
  );
  for (const name of ["phi2", "logVariance"]) {
    const written = rows.map((row) => expect.closeTo(Number(row[`${name}[9]`]), 5));
    expect(paths.values[name].flat().map((path) => path[8])).toEqual(written);
  }
});
