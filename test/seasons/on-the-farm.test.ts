// Against fauxqs.
import { expect, test } from "vitest";
import { runStudy } from "../../index.ts";
import { expectSameTables } from "../aws/support/command.ts";
import { quickTrial, run, whileServing } from "../aws/support/terminal.ts";
import { writeSpec } from "../study/command.ts";
import { still } from "./support.ts";

test("a study of a season and a moving average gives the tables of a local run", async () => {
  const seasonal = [{ period: 4, phi: still(0.7) }];
  const spec = {
    replicates: 1,
    experiments: [{ name: "quarterly", length: 120, ma: still(0.5), maOrder: 1, seasonal }],
    likelihoods: ["time", "bw-32-16-balanced"],
    sampler: { draws: 100, burnIn: 50 },
  };
  writeSpec(".", spec);
  const submitted = await whileServing(
    run("submit", "study.json", "--wait", "--out", "remote", ...quickTrial),
  );
  expect(submitted.code, submitted.stderr).toBe(0);
  await runStudy(spec, { out: "local", threads: 1 });
  expectSameTables("remote", "local", 2);
});
