// `each`: a real series for every id of a file.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { summarizePanels } from "../../core/measures/panel-summary.ts";
import { resolveStudy } from "../../core/study/resolve.ts";
import { merge, runStudy } from "../../index.ts";
import { fileReaders } from "../../library/study/read-file.ts";
import { commonAxis } from "../../report/panel/paths.ts";
import { drift, scratchFolder, withoutTimes } from "../farm/support.ts";
import { readCsv, whittleFarm, writeSpec } from "./command.ts";
import { noise, panelSpec, writePanel } from "./panel-support.ts";

const resolved = (spec) => resolveStudy(spec, fileReaders());
const good = (ids) => ids.map((id, index) => [id, noise(index)]);

test("run fits every id, names those that it cannot, and keeps ids as text", async () => {
  const folder = scratchFolder();
  const ids = ["007", "7", "1e3", "=1+1", "<script>x</script>", "../up", 'a,"b"', "__proto__", "NA"];
  const bad = {
    tiny: [noise(1, 4), /too short/],
    short: [noise(1, 15), /dw-8 has a window of 17/],
    flat: [Array(40).fill(3), /constant/],
    gappy: [noise(1).with(20, null), /missing value/],
    typo: [noise(1).with(20, "oops"), /oops/],
    "": [noise(1), /no value in region/],
  };
  writePanel(folder, [...good(ids), ...Object.entries(bad).map(([id, [values]]) => [id, values])]);
  const out = join(folder, "out");
  const spec = writeSpec(folder, panelSpec("panel.csv"));
  const { code, stdout, stderr } = await whittleFarm("run", spec, "--out", out, "--threads", 1);
  expect(code, stderr).toBe(0);
  expect(stdout).toContain('regions: 9 of the 15 series that the column "region" names');

  const { skipped, spec: record } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  expect(record.experiments.map(({ member }) => member.id)).toEqual(ids);
  expect(skipped).toEqual(
    Object.entries(bad).map(([id, [, reason]]) => ({
      experiment: `regions/${id}`,
      panel: "regions",
      id,
      reason: expect.stringMatching(reason),
    })),
  );
  for (const table of ["summary.csv", "replicates.csv", "quantiles.csv", "spectrum.csv"]) {
    const written = new Set(readCsv(out, table).map(({ each }) => each));
    expect([...written]).toEqual(ids.with(3, "'=1+1"));
  }

  const { document } = parseHTML(readFileSync(join(out, "report.html"), "utf8"));
  const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
  expect(texts("h2")).toEqual(["regions", "Left out of regions", "Doubtful chains", "Settings"]);
  expect(texts("#section-1 td:first-child").slice(0, ids.length)).toEqual(ids);
  for (const mark of ["line", "dot"])
    expect(new Set(texts(`#section-1 [aria-label="${mark}"] title`))).toEqual(
      new Set([...ids, ...texts(`[aria-label="perturbations"] [aria-label="${mark}"] title`)]),
    );
  expect(texts("script")).toHaveLength(1);
  for (const { experiment, reason } of skipped) {
    expect(stderr).toContain(`${experiment}: ${reason}`);
    expect(texts("#section-2 td")).toContain(reason);
  }
  expect(readdirSync(join(out, "figures"))).toHaveLength(4);

  // The overview's φ₁ is the mean over time of the medians in quantiles.csv.
  const medians = readCsv(out, "quantiles.csv").filter(
    (row) => row.each === "7" && row.likelihood === "time" && row.parameter === "phi1",
  );
  const shown = document.querySelector("#section-1 tbody").children[1].children[1].getAttribute("data-value");
  expect(Number(shown)).toBeCloseTo(medians.reduce((sum, { q50 }) => sum + Number(q50), 0) / 40, 6);
});

test("a series has the numbers that it has alone, whatever else is in the file and however it is sharded", async () => {
  const folder = scratchFolder();
  const file = writePanel(folder, good(["a", "b", "c", "d"]));
  const shards = [1, 2].map((index) => join(folder, String(index)));
  for (const [index, out] of shards.entries()) {
    const { jobs } = await runStudy(panelSpec(file), { shard: `${index + 1}/2`, out, threads: 1 });
    expect(jobs).toHaveLength(4);
  }
  const { rows, skipped } = await merge(shards, { out: join(folder, "out") });
  expect(skipped).toEqual([]);
  const experiments = [{ name: "regions/c", values: noise(2) }];
  const alone = await runStudy({ ...panelSpec(file), experiments }, { threads: 1 });
  expect(withoutTimes(rows.slice(4, 6))).toEqual(withoutTimes(alone.rows));
});

test("each combines with order and prior, beside other experiments, and skips only the cell at fault", async () => {
  const folder = scratchFolder();
  const file = writePanel(folder, [...good(["a", "b"]), ["short", noise(5, 12)]]);
  const spec = {
    ...panelSpec(file, { order: [1, 12], prior: ["paper", { initialVariance: 2 }] }),
    likelihoods: ["time"],
  };
  const out = join(folder, "out");
  const result = await runStudy(
    { ...spec, replicates: 1, experiments: [drift, ...spec.experiments] },
    { out, threads: 1 },
  );
  expect(result.complete).toBe(true);
  expect(result.skipped.map(({ experiment }) => experiment)).toEqual([
    "regions/short/order=12/prior=paper",
    "regions/short/order=12/prior=paper+initialVariance=2",
  ]);
  const rows = readCsv(out, "summary.csv").map(({ each, order, prior }) => [each, order, prior].join(" "));
  expect(rows).toHaveLength(1 + 10);
  expect(rows.slice(0, 4)).toEqual([" 1 paper", "a 1 paper", "a 1 paper+initialVariance=2", "a 12 paper"]);
  const page = readFileSync(join(out, "report.html"), "utf8");
  expect(page.match(/(?<=<h2>)[^<]+/g).slice(0, 3)).toEqual(["drift", "regions", "Left out of regions"]);
});

test("the terminal points to differences.csv only if there is one", async () => {
  const folder = scratchFolder();
  const { experiments, ...rest } = panelSpec(writePanel(folder, good(["a"])), { order: [1, 2] });
  const pointsThere = async (further) => {
    const spec = join(folder, "study.json");
    const all = [...experiments, ...further];
    writeFileSync(spec, JSON.stringify({ ...rest, replicates: 1, likelihoods: ["time"], experiments: all }));
    const { stdout } = await whittleFarm("run", spec, "--out", join(folder, "out"), "--threads", 1);
    return [stdout.includes("differences.csv"), existsSync(join(folder, "out/differences.csv"))];
  };
  expect(await pointsThere([])).toEqual([false, false]);
  expect(await pointsThere([{ ...drift, order: [1, 2] }])).toEqual([true, true]);
});

test("the overview has medians over the series, and counts where each likelihood came closest", async () => {
  const study = await resolved(panelSpec(writePanel(scratchFolder(), good(["a", "b", "c"]))));
  const perturbations = { a: [0, 0.1, 0.2], b: [0, 0.5, 0.3], c: [0, 0.2, null] };
  const rows = Object.entries(perturbations).flatMap(([id, values]) =>
    values.map((perturbation, index) => ({
      experiment: `regions/${id}`,
      likelihood: ["time", "one", "other"][index],
      perturbation,
      replicates: perturbation === null ? 0 : 1,
      failed: perturbation === null ? 1 : 0,
    })),
  );
  expect(summarizePanels(study, { rows, jobs: [] })[0].fits[0].rows).toMatchObject([
    { series: 3, perturbation: 0, closest: 0 },
    { series: 3, perturbation: 0.2, closest: 2, failed: 0 },
    { series: 2, perturbation: 0.25, closest: 1, failed: 1 },
  ]);
});

test("series of different spans are drawn at their own dates", async () => {
  const late = [...Array(10).fill(null), ...noise(2)];
  const { experiments } = await resolved(
    panelSpec(
      writePanel(scratchFolder(), [
        ["late", late],
        ["early", noise(1)],
      ]),
    ),
  );
  const axis = commonAxis(experiments);
  expect(axis.length).toBe(50);
  expect(experiments.map((each) => axis.positions(each)[0])).toEqual([11, 1]);
});

test.each([[["007", "Q1", "May", "x"]], [["1", "7", "1999", "20240131"]]])(
  "ids %j are not read as dates or values",
  async (ids) => {
    const { experiments } = await resolved(panelSpec(writePanel(scratchFolder(), good(ids))));
    expect(
      experiments.map(({ member, series, source }) => [member.id, series.dates[0], source.column]),
    ).toEqual(ids.map((id) => [id, "1950", "value"]));
  },
);

test("an id is never fitted to another column than the others", async () => {
  const file = join(scratchFolder(), "two.csv");
  const lines = ["a", "b", "c"].flatMap((id) =>
    noise(1).map((value) => (id === "c" ? `c,,${value}` : `${id},${value},`)),
  );
  writeFileSync(file, ["region,price,volume", ...lines].join("\n"));
  const { skipped } = await resolved(panelSpec(file));
  expect(skipped).toMatchObject([{ id: "c", reason: expect.stringMatching(/"volume".*"price"/) }]);
});

test.each([
  [{ each: "nope" }, /`each: nope` names no column/],
  [{ column: "nope" }, /none of its 2 series can be fitted.*`column: nope` names no column/],
  [{ order: [2, 13] }, /order is 13/],
  [{ order: [2, 2] }, /twice/],
])("a mistake in the study is refused, and not blamed on a series: %j", async (keys, message) => {
  const file = writePanel(scratchFolder(), good(["a", "b"]));
  await expect(resolved(panelSpec(file, keys))).rejects.toThrow(message);
});

test("the limits count every series under every level", async () => {
  const folder = scratchFolder();
  const file = writePanel(folder, good(Array.from({ length: 101 }, (_, id) => `r${id}`)));
  const order = Array.from({ length: 10 }, (_, i) => i + 1);
  const priors = (length) => Array.from({ length }, (_, i) => ({ initialVariance: i + 1 }));
  await expect(resolved(panelSpec(file, { order, prior: priors(5) }))).rejects.toThrow(
    "101 ids, which brings the study's panels to 5,050 cells",
  );
  const likelihoods = Array.from({ length: 999 }, (_, i) => `dw-${i + 5}`);
  await expect(resolved({ ...panelSpec(file, { order }), likelihoods })).rejects.toThrow("1,010,000 jobs");
  const long = join(folder, "long.csv");
  writeFileSync(
    long,
    ["region,value", ...["a", "b"].flatMap((id) => noise(1, 5001).map((value) => `${id},${value}`))].join(
      "\n",
    ),
  );
  await expect(resolved(panelSpec(long, { order, prior: priors(50) }))).rejects.toThrow("5,000,000 points");
});
