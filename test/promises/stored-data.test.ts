// test/fixtures/format-1 is what format 1 stored, beside the tables that it gave. Never rewrite it.
// The folders that end in -2 are from version 0.2.0, with factors, the adaptive prior and the likelihoods beyond the paper.
// Those that end in -3 are from the second pipeline, with moving averages and seasons.
// hmc-4 to hmc-6 are from the third to fifth versions of hmc.

import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { finishJob, startJob } from "../../core/study/chain.ts";
import { jobsOf, replicatesOf } from "../../core/study/jobs.ts";
import { currentVersions, jobKey, replicateKey } from "../../core/study/keys.ts";
import { decodeObject, readObject } from "../../farm/codec.ts";
import { replicatePath } from "../../farm/layout.ts";
import { measureReplicate } from "../../farm/reduce.ts";
import { openStudy } from "../../farm/stored-study.ts";
import { storeIn } from "../../library/folder.ts";
import { quantileRows } from "../../library/output/posterior.ts";
import { writeStudyOutputs } from "../../library/study/outputs.ts";
import { readCsv, whittleFarm } from "../study/command.ts";

const FIXTURE = join(import.meta.dirname, "../fixtures/format-1");
const copy = mkdtempSync(join(tmpdir(), "whittle-farm-format-1-"));
cpSync(FIXTURE, copy, { recursive: true });
afterAll(() => rmSync(copy, { recursive: true }));

describe.each(["hmc", "hmc-2", "hmc-3", "hmc-4", "hmc-5", "hmc-6", "pgas", "pgas-3"])(
  "a study stored under %s",
  (name) => {
    test("gives the summary that it gave, and every job's posterior", async () => {
      const stored = await openStudy(storeIn(join(copy, name)));
      rmSync(join(copy, name, "summary.csv"));
      await writeStudyOutputs(join(copy, name), stored);
      expect(readCsv(copy, name, "summary.csv")).toMatchObject(readCsv(FIXTURE, name, "summary.csv"));
      for (const job of jobsOf(stored.study)) {
        const { quantiles, times, parameters } = await stored.posterior(job);
        expect(quantiles).toHaveLength(7 * times.length * parameters.length);
      }
    });

    test("holds no result that this release would reuse but compute otherwise", async () => {
      const stored = await openStudy(storeIn(join(copy, name)));
      const today = { ...stored.study, versions: undefined };
      const stale = [];
      for (const job of jobsOf(today)) {
        const chain = startJob(today, job);
        while (!chain.done) chain.step();
        const [old, fresh] = [await stored.posterior(job), finishJob(today, job, chain)];
        const differs = fresh.quantiles.some((value, i) => value !== old.quantiles[i]);
        if (differs && jobKey(today, job) === jobKey(stored.study, job)) stale.push(job);
      }
      expect(stale, "raise the sampler's version, or PIPELINE_VERSION").toEqual([]);
    });

    test("holds no measure that this release would reuse but compute otherwise", async () => {
      const store = storeIn(join(copy, name));
      const { study } = await openStudy(store);
      const today = { ...study, versions: { ...study.versions, measures: currentVersions(study).measures } };
      // Without its stored measures, a replicate is measured again from its stored posteriors.
      const bare = storeIn(join(copy, `${name}-without-measures`));
      for (const key of await store.list("results/")) await bare.put(key, await store.get(key));
      for (const replicate of replicatesOf(study)) {
        expect(await store.get(replicatePath(study, replicate))).toBeDefined();
        if (replicateKey(today, replicate) !== replicateKey(study, replicate)) continue;
        expect(await measureReplicate(bare, study, replicate), "raise MEASURES_VERSION").toEqual(
          await measureReplicate(store, study, replicate),
        );
      }
    });
  },
);

test.each(["fit", "fit-2", "fit-3"])("the stored %s has the quantiles and dates that it had", (name) => {
  const { posterior, series } = decodeObject("fit", readFileSync(join(FIXTURE, name, "fit.msgpack")));
  const rows = Array.from(quantileRows(posterior, series.dates), (row) => row.map(String));
  expect(rows).toEqual(readCsv(FIXTURE, name, "quantiles.csv").map(Object.values));
});

test("a stored stationary study has the rows that it had", async () => {
  const { rows } = await readObject(storeIn(join(FIXTURE, "stationary")), "stationary", "stationary.msgpack");
  expect(rows).toMatchObject(
    readCsv(FIXTURE, "stationary/summary.csv").map(({ likelihood, efficiency, perturbation }) => ({
      likelihood,
      efficiency: Number(efficiency),
      perturbation: Number(perturbation),
    })),
  );
});

test.each([
  ["hmc", "study"],
  ["hmc-2", "study"],
  ["fit", "fit"],
  ["fit-2", "fit"],
  ["fit-3", "fit"],
  ["stationary", "stationary"],
])("`report` draws the stored %s folder", async (name, kind) => {
  const { code, stdout } = await whittleFarm("report", join(copy, name), "--json");
  expect([code, JSON.parse(stdout).kind]).toEqual([0, kind]);
});
