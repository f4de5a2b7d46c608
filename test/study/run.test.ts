// `whittle-farm run`, as a user would call it.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { encode } from "@msgpack/msgpack";
import { expect, test, vi } from "vitest";
import { quantilesOverTime } from "../../core/posterior/posterior.ts";
import { jobsOf, seriesOf } from "../../core/study/jobs.ts";
import { checkpointPath, resultPath } from "../../farm/layout.ts";
import { runStudy } from "../../farm/run-study.ts";
import { openStudy } from "../../farm/stored-study.ts";
import { storeIn } from "../../library/folder.ts";
import { single } from "../../library/output/csv.ts";
import { drift, scratchFolder, tinySpec, tinyStudy, withoutTimes } from "../farm/support.ts";
import { readCsv, start, whittleFarm, writeSpec } from "./command.ts";

const hmc = { kind: "hmc", draws: 150, burnIn: 50 };

function workspace(changes = {}) {
  const folder = scratchFolder();
  return { folder, spec: writeSpec(folder, { ...tinySpec, ...changes }), out: join(folder, "out") };
}

async function runJson(...args) {
  const { code, stdout, stderr } = await whittleFarm("run", ...args, "--json");
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Every number of a stored study but the times. */
async function numbersIn(out) {
  const { study, summary, posterior } = await openStudy(storeIn(out));
  return { summary: withoutTimes(summary), posteriors: await Promise.all(jobsOf(study).map(posterior)) };
}

async function undisturbed(changes) {
  const out = scratchFolder();
  await runStudy(storeIn(out), await tinyStudy(changes), { threads: 1 });
  return numbersIn(out);
}

test("a study prints its table and writes its files", async () => {
  const { spec, out } = workspace({ sampler: hmc });
  const { code, stdout, stderr } = await whittleFarm("run", spec, "--out", out, "--threads", 2);
  expect(code, stderr).toBe(0);
  expect(stderr).toContain("6 of 6 jobs");

  const header = readFileSync(join(out, "summary.csv"), "utf8").split("\n")[0];
  expect(header).toMatch(
    /^experiment,likelihood,replicates,failed,rmse,efficiency,efficiency_se,perturbation,perturbation_se,coverage95,width95,cpu_seconds\b/,
  );
  const [time, dynamic] = readCsv(out, "summary.csv");
  expect(time).toMatchObject({ likelihood: "time", replicates: "2", efficiency: "1", perturbation: "0" });
  const shown = (value, digits) => Number(value).toFixed(digits);
  expect(stdout).toMatch(
    new RegExp(`dw-5 .* ${shown(dynamic.efficiency, 3)} ± .* ${shown(dynamic.perturbation, 4)} ± `),
  );
  expect(stdout).toContain(`${shown(time.noise_floor, 4)}: the noise floor`);

  const jobs = readCsv(out, "replicates.csv");
  const record = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  expect(record).toMatchObject({
    versions: { format: 1 },
    complete: true,
    spec: { name: "tiny", sampler: hmc },
  });
  expect(jobs).toHaveLength(6);
  for (const [i, { diagnostics }] of record.jobs.entries()) {
    expect(jobs[i]).toMatchObject({
      ess_bulk_low: String(diagnostics.essBulkLow),
      ess_tail_low: String(diagnostics.essTailLow),
      rhat: String(diagnostics.rhat),
      quantile_mcse: String(diagnostics.quantileError),
      acceptance: String(diagnostics.acceptance),
      divergences: String(diagnostics.divergences),
      update_rate: "",
    });
  }
  // Chains of a hundred draws are too short to trust.
  const doubtful = jobs.filter((job) => job.doubtful === "TRUE").length;
  expect(doubtful).toBeGreaterThan(0);
  expect(stdout).toContain(`Doubtful chains: ${doubtful} of 6.`);
  expect(stderr).toMatch(/warning: .*\n {2}drift, replicate \d, /);
  expect(existsSync(join(out, "report.html"))).toBe(true);
});

test.each([tinySpec.sampler, hmc])(
  "one thread, two threads and replay give the same numbers with $kind",
  async (sampler) => {
    const { folder, spec, out } = workspace({ sampler });
    await runStudy(storeIn(out), await tinyStudy({ sampler }), { threads: 2 });
    const numbers = await numbersIn(out);
    expect(numbers).toEqual(await undisturbed({ sampler }));

    const alone = join(folder, "alone");
    const job = ["--experiment", "drift", "--replicate", 2, "--likelihood", "dw-5"];
    expect(await whittleFarm("replay", spec, ...job, "--out", alone)).toMatchObject({ code: 0 });
    const posterior = numbers.posteriors[4];
    const stored = Array.from({ length: posterior.length }, (_, i) =>
      quantilesOverTime(posterior, 0).map((quantileAt) => single(quantileAt(i + 1))),
    );
    expect(readCsv(alone, "quantiles.csv").map((row) => Object.values(row).slice(2).map(Number))).toEqual(
      stored,
    );
  },
);

test("a run that is killed, then interrupted, then run again gives the same numbers", async () => {
  const changes = {
    replicates: 6,
    likelihoods: ["time"],
    sampler: { kind: "pgas", draws: 1000, burnIn: 500, thin: 5 },
  };
  const { spec, out } = workspace(changes);
  const stored = async (prefix) => (await storeIn(out).list(prefix)).length;
  async function stopAfterOneMore(signal) {
    const before = await stored("results/");
    const { child, ended } = start(["run", spec, "--out", out, "--threads", 1]);
    await vi.waitUntil(async () => (await stored("results/")) > before, { timeout: 120_000, interval: 5 });
    child.kill(signal);
    return ended;
  }

  expect(await stopAfterOneMore("SIGKILL")).toMatchObject({ code: null });
  expect(await stopAfterOneMore("SIGINT")).toMatchObject({
    code: 130,
    stderr: expect.stringContaining("Interrupted"),
  });
  const reused = await stored("results/");
  expect(await runJson(spec, "--out", out)).toMatchObject({ reused, computed: 6 - reused });
  expect(await stored("checkpoints/")).toBe(0);
  expect(await numbersIn(out)).toEqual(await undisturbed(changes));
});

test("an aborted run stores its chain in mid-flight", async () => {
  const store = storeIn(scratchFolder());
  const study = await tinyStudy({ replicates: 1, sampler: { kind: "pgas", draws: 10_000_000, thin: 1000 } });
  // The signal must come after the thread has started, however slow the machine is.
  for (let wait = 500; (await store.list("checkpoints/")).length === 0; wait *= 2) {
    expect(wait).toBeLessThan(60_000);
    const signal = AbortSignal.timeout(wait);
    await expect(runStudy(store, study, { threads: 1, signal })).rejects.toMatchObject({
      name: "TimeoutError",
    });
  }
  expect(await store.list("")).toEqual([checkpointPath(study, jobsOf(study)[0]), "study.msgpack"]);
});

test("more replicates or likelihoods compute only what is new, and a changed setting computes everything", async () => {
  const { spec, out } = workspace();
  const store = storeIn(out);
  const study = await tinyStudy();
  await runStudy(store, study);
  const writtenAt = () =>
    jobsOf(study).map((job) => statSync(join(store.root, resultPath(study, job))).mtimeMs);
  const before = writtenAt();

  expect(await runJson(spec, "--out", out, "--replicates", 3)).toMatchObject({ computed: 3, reused: 6 });
  expect(await numbersIn(out)).toEqual(await undisturbed({ replicates: 3 }));
  expect(await runJson(spec, "--out", out, "--likelihoods", "dw-5,dw-6")).toMatchObject({
    computed: 2,
    reused: 4,
  });
  expect(await runJson(spec, "--out", out, "--draws", 70)).toMatchObject({ computed: 6, reused: 0 });
  expect(await numbersIn(out)).toEqual(await undisturbed({ sampler: { ...tinySpec.sampler, draws: 70 } }));
  expect(writtenAt()).toEqual(before);
});

test("a job that fails is named and left out, the others finish, and a later success clears it", async () => {
  const { spec, out } = workspace();
  const store = storeIn(out);
  const study = await tinyStudy();
  await runStudy(store, await tinyStudy({ replicates: 1 }));
  // A folder where the second `time` job looks for its checkpoint.
  const obstacle = join(store.root, checkpointPath(study, jobsOf(study)[3]));
  mkdirSync(obstacle, { recursive: true });

  const { code, stderr } = await whittleFarm("run", spec, "--out", out);
  expect(code).toBe(1);
  expect(stderr).toMatch(/of 6 jobs, 1 failed\.\n {2}drift, replicate 2, time: EISDIR/);
  const jobs = readCsv(out, "replicates.csv");
  expect(jobs.map(({ status }) => status).join()).toBe("done,done,done,failed,done,done");
  expect(jobs[3].reason).toContain("EISDIR");
  const [time, dynamic] = readCsv(out, "summary.csv");
  expect(time).toMatchObject({ replicates: "1", failed: "1", excluded: "1" });
  expect(dynamic).toMatchObject({ replicates: "1", failed: "0", excluded: "1" });
  expect(Number(dynamic.rmse)).toBeCloseTo(Number(jobs[1].rmse), 14);

  rmSync(obstacle, { recursive: true });
  expect(await runJson(spec, "--out", out)).toMatchObject({ complete: true, computed: 1, failures: [] });
  expect(await store.list("failures/")).toEqual([]);
});

test("damaged objects are computed again, and a newer format is refused", async () => {
  const out = scratchFolder();
  const store = storeIn(out);
  const study = await tinyStudy();
  await runStudy(store, study);
  const before = await numbersIn(out);
  const [replicate] = await store.list("replicates/");
  for (const key of [resultPath(study, jobsOf(study)[4]), replicate, "study.msgpack"]) {
    await store.put(key, (await store.get(key)).subarray(0, 200));
  }
  const onProgress = vi.fn();
  await runStudy(store, study, { onProgress });
  expect(onProgress).toHaveBeenLastCalledWith({ done: 6, total: 6, reused: 5, failed: 0, share: 1 });
  expect(await numbersIn(out)).toEqual(before);

  const newer = encode({ format: 2 });
  await store.put("study.msgpack", newer);
  await expect(runStudy(store, study)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(/Upgrade/),
  });
  expect([...(await store.get("study.msgpack"))]).toEqual([...newer]);
});

test.each(["summary.csv", "store/notes.txt"])("a folder with somebody's %s is left alone", async (name) => {
  const { spec, out } = workspace();
  mkdirSync(dirname(join(out, name)), { recursive: true });
  writeFileSync(join(out, name), "mine");
  expect(await whittleFarm("run", spec, "--out", out)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/another --out/),
  });
  expect(readFileSync(join(out, name), "utf8")).toBe("mine");
  expect(readdirSync(out)).toHaveLength(1);
});

test("names stay text, and write nothing outside the folder", async () => {
  const names = ["<script>", "../x", "a_b & 5%", "=1+1", "A,b", "a,B", "\u202eend"];
  const experiments = names.map((name) => ({ ...drift, name }));
  const { folder, spec, out } = workspace({ experiments, replicates: 1, likelihoods: ["bw-20-20"] });
  const { code, stdout, stderr } = await whittleFarm("run", spec, "--out", out);
  expect(code, stderr).toBe(0);
  expect(stdout + stderr).not.toContain("\u202e");
  expect(readdirSync(folder).sort()).toEqual(["out", "study.json"]);
  const written = readCsv(out, "summary.csv").filter(({ likelihood }) => likelihood === "time");
  expect(written.map(({ experiment }) => experiment)).toEqual(names.with(3, "'=1+1"));
  expect(new Set(written.map(({ rmse }) => rmse)).size).toBe(names.length);
});

test("egg-prices runs the paper's 25 likelihoods on a file, with quantiles and spectra", async () => {
  const { folder, spec, out } = workspace();
  const { values } = seriesOf(await tinyStudy({ experiments: [{ ...drift, length: 201 }] }), "drift", 1);
  let price = 100;
  const lines = Array.from(values, (change, i) => {
    price += change;
    return `${new Date(Date.UTC(2000, 0, 1 + 7 * i)).toISOString().slice(0, 10)},${i % 7},${price}`;
  });
  const data = writeSpec(folder, ["week,other,price", ...lines].join("\n"), "prices.csv");
  const record = await runJson(
    "egg-prices",
    "--data",
    data,
    "--column",
    "price",
    "--draws",
    40,
    "--out",
    out,
  );
  expect(record.spec.experiments).toMatchObject([
    {
      name: "prices",
      order: 2,
      volatility: true,
      length: 200,
      source: { transform: "diff", column: "price" },
    },
  ]);
  expect(record.summary).toHaveLength(25);
  expect(record.summary[24]).toMatchObject({
    likelihood: "bw-50-25-boundary-untapered",
    replicates: 1,
    rmse: null,
    efficiency: null,
  });
  expect(record.summary[24].perturbation).toBeGreaterThan(0);

  const { posterior } = await openStudy(storeIn(out));
  const { spectrum, quantiles } = await posterior({
    experiment: "prices",
    replicate: 1,
    likelihood: "dw-25",
  });
  const rowsOf = (file) => readCsv(out, file).filter(({ likelihood }) => likelihood === "dw-25");
  expect(rowsOf("spectrum.csv").map((row) => Number(row.log_density))).toEqual(
    Array.from(spectrum.logDensity, single),
  );
  const bands = rowsOf("quantiles.csv");
  expect(bands).toHaveLength(200 * 3);
  expect(bands[0]).toMatchObject({
    t: "1",
    parameter: "phi1",
    q50: String(single(quantiles[3])),
    date: "2000-01-08",
  });

  await runJson(spec, "--out", out);
  expect(existsSync(join(out, "spectrum.csv"))).toBe(false);
});
