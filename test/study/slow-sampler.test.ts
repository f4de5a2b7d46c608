import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { start } from "./command.ts";

const folder = mkdtempSync(join(tmpdir(), "slow-sampler-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** All that `run paper` says before its first job, up to an interrupt. */
async function opening(...flags) {
  const { child, ended } = start([
    "run",
    "paper",
    ...flags,
    "--threads",
    1,
    "--out",
    mkdtempSync(join(folder, "out-")),
  ]);
  await once(child.stderr, "data");
  child.kill("SIGINT");
  return (await ended).stderr;
}

test("run says before it starts that pgas will take hours, and names the faster sampler", async () => {
  expect(await opening()).toMatch(
    /^paper: 7,500 jobs with pgas\n.* roughly 17 hours of one core.* --sampler hmc /,
  );
});

test("the hours are those of a shard's own jobs", async () => {
  expect(await opening("--shard", "1/4")).toContain("roughly 4 hours");
});

test.each([
  ["--sampler", "hmc"],
  ["--replicates", "2"],
])("with %s %s there is no such note", async (...flags) => {
  const said = await opening(...flags);
  expect(said).toMatch(/^paper: .* jobs with/);
  expect(said).not.toContain("of one core");
});
