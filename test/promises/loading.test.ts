import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { start } from "../study/command.ts";

const folder = mkdtempSync(join(tmpdir(), "whittle-farm-loading-"));
afterAll(() => rmSync(folder, { recursive: true }));

const AWS = /^(@aws-|@smithy\/|aws-cdk|constructs$)/;
const PLOTTING = /^(@observablehq\/plot|d3|linkedom)$/;

/** The packages that a command imports or requires, on any of its threads. */
async function packagesLoadedBy(...words) {
  const log = join(mkdtempSync(join(folder, "log-")), "modules.txt");
  const hook = `import { appendFileSync } from "node:fs";
    import { registerHooks } from "node:module";
    registerHooks({ resolve(name, context, next) {
      const resolved = next(name, context);
      appendFileSync(${JSON.stringify(log)}, resolved.url + "\\n");
      return resolved;
    } });`;
  // From source, where each package is a file of its own. The bundle is split at the same imports.
  const main = join(import.meta.dirname, "../../cli/main.ts");
  const { ended } = start(words, ["--import", `data:text/javascript,${encodeURIComponent(hook)}`], main);
  expect(await ended).toMatchObject({ code: 0 });
  return [...new Set(readFileSync(log, "utf8").match(/(?<=\/node_modules\/)(@[^/]+\/)?[^/]+/g))];
}

test("--help loads neither the AWS SDK nor the plotting library", async () => {
  const loaded = await packagesLoadedBy("--help");
  expect(loaded).toContain("commander");
  expect(loaded.filter((name) => AWS.test(name) || PLOTTING.test(name))).toEqual([]);
});

test.each([
  ["fit", join(import.meta.dirname, "../fixtures/reference/dahlhaus.csv"), "--likelihood", "bw-60-30"],
  ["run", "quick", "--replicates", 1, "--likelihoods", "time"],
])("%s draws its report without the AWS SDK", async (...words) => {
  const loaded = await packagesLoadedBy(
    ...words,
    "--draws",
    40,
    "--threads",
    1,
    "--out",
    join(folder, words[0]),
  );
  expect(loaded).toContain("@observablehq/plot");
  expect(loaded.filter((name) => AWS.test(name))).toEqual([]);
});
