import { expect, test } from "vitest";
import { setUpFit } from "../../core/chain/fit-setup.ts";
import { finishedRow, summarize } from "../../core/measures/summary.ts";
import { finishJob, startJob } from "../../core/study/chain.ts";
import { jobsOf } from "../../core/study/jobs.ts";
import { jobKey } from "../../core/study/keys.ts";
import { resolveStudy } from "../../core/study/resolve.ts";
import { respell } from "../../core/wording.ts";
import { tinyStudy } from "../farm/support.ts";
import { finish, noise } from "./support.ts";

const tooMany = { kind: "pgas", particles: 10_000 };

test.each([
  ["flag", "Lower --particles, or use --sampler hmc."],
  ["option", 'Lower `sampler.particles`, or use `sampler.kind: "hmc"`.'],
])("a fit with more particles than fit into memory is refused when it is set up, by %s", (spelling, fix) => {
  expect(() => setUpFit(noise(20_000), { sampler: tooMany }, spelling)).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringContaining(fix) }),
  );
});

test("so is such a study, by key and by flag", async () => {
  const experiments = [{ name: "long", values: noise(20_000).values }];
  await expect(
    resolveStudy({ experiments, likelihoods: ["time"], sampler: tooMany }, { spelling: "flag" }),
  ).rejects.toThrow("Lower `sampler.particles` (--particles)");
});

test.each([
  ["flag", "Try --sampler hmc, --draws 4000 or a longer --burn-in."],
  ["option", 'Try `sampler.kind: "hmc"`, `sampler.draws: 4000` or a longer `sampler.burnIn`.'],
])("a stored warning is respelled by %s", (spelling, expected) => {
  const stored = "Try `sampler.kind: hmc`, `sampler.draws: 4000` or a longer `sampler.burnIn`.";
  expect(respell(stored, spelling)).toBe(expected);
  expect(respell(expected, spelling)).toBe(expected);
});

test("a requested target of the default value shares the default's result, and only its summary warns", async () => {
  const studyWith = (sampler) =>
    tinyStudy({ replicates: 1, likelihoods: ["time"], sampler: { thin: 10, maxDraws: 1250, ...sampler } });
  const studies = await Promise.all([{}, { targetEss: 300 }, { targetEss: 301 }].map(studyWith));
  const [job] = jobsOf(studies[0]);
  const posteriors = studies.map((study) => {
    const chain = startJob(study, job);
    finish(chain);
    return finishJob(study, job, chain);
  });
  expect(jobKey(studies[1], job)).toBe(jobKey(studies[0], job));
  expect(posteriors[1]).toEqual(posteriors[0]);

  const missed = studies.map((study, i) => {
    const [row] = summarize(study, [finishedRow(job, { posterior: posteriors[i], cpuSeconds: 1 })]).jobs;
    return row.diagnostics.warnings.filter((text) => text.includes("stopped at its cap")).length;
  });
  expect(missed).toEqual([0, 1, 1]);
});
