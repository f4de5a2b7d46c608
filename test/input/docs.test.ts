import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, test } from "vitest";
import { addSeriesOptions } from "../../cli/flags/series.ts";
import { COMMAND } from "../built-command.ts";
import { fileOf } from "./support.ts";

const page = readFileSync("docs/series.md", "utf8");

test("the tutorial's first command runs, and says of the file what the page shows", () => {
  const tutorial = readFileSync("docs/example.md", "utf8").replaceAll(" \\\n ", "");
  const [, command, shown] =
    /```sh\nnpx whittle-farm (.*) --out \S+\n```\n\n```\n([^`]+?)\n\n/.exec(tutorial) ?? [];
  const out = `${fileOf("")}.out`;
  const words = [...command.split(" "), "--chains", "1", "--draws", "60", "--burn-in", "30", "--out", out];
  const { status, stderr } = spawnSync(process.execPath, [COMMAND, ...words], { encoding: "utf8" });
  expect(stderr).toContain(shown);
  expect(status).toBe(0);
  expect(existsSync(`${out}/report.html`)).toBe(true);
});

test("the page lists every flag of the reader", () => {
  for (const { long } of addSeriesOptions(new Command()).options) expect(page).toContain(`| \`${long}`);
});
