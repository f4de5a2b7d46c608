// What `run --shard` and `merge` say beside a study's table.
import { describeJob } from "../../core/study/jobs.ts";
import { counted } from "../../core/wording.ts";
import type { StoredStudy } from "../../farm/stored-study.ts";
import type { UnfinishedShard } from "../../library/study/merge.ts";
import { shellCommand } from "../../report/text.ts";
import { EXIT } from "../exit.ts";
import { describeShortfall } from "./study-summary.ts";
import { note, noteError, print, printJson } from "./terminal.ts";

const MAX_NAMED = 10;

interface ShardRun {
  readonly shard: string;
  readonly out: string;
  readonly computed: number;
  readonly reused: number;
  readonly failed: number;
}

/** A shard has no table, since averages over its share alone would be taken for the study's. */
export function concludeShard({ summary }: StoredStudy, run: ShardRun, json?: boolean): void {
  const { complete, jobs } = summary;
  if (!complete) process.exitCode = EXIT.failed;
  if (json) printJson({ ...run, complete });
  else
    print(
      `Shard ${run.shard}: ${(jobs.length - run.failed).toLocaleString("en-US")} of its ${counted(jobs.length, "job")} done.`,
    );
  const shortfall = describeShortfall(summary, "shard");
  if (shortfall) noteError(shortfall);
  note(
    `The results are in ${run.out}. Once all shards have ended, whittle-farm merge writes the tables and the report.`,
  );
}

function firstOf<Item>(items: readonly Item[], describe: (item: Item) => string, rest = ""): string[] {
  const more =
    items.length > MAX_NAMED ? [`and ${(items.length - MAX_NAMED).toLocaleString("en-US")} more${rest}`] : [];
  return [...items.slice(0, MAX_NAMED).map(describe), ...more].map((line) => `  ${line}`);
}

/** Ascending numbers as a job array takes them: 1-3,7. */
function ranges(numbers: readonly number[]): string {
  const firsts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const lasts = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return firsts.map((first, i) => (first === lasts[i] ? first : `${first}-${lasts[i]}`)).join(",");
}

/** The jobs that a merge lacks, and the commands that compute them. */
export function describeUnfinished(
  { study, summary }: StoredStudy,
  shards: readonly UnfinishedShard[],
  out: string,
): string {
  const run = (...flags: string[]): string =>
    shellCommand(["whittle-farm", "run", ...(study.commandLine ?? ["STUDY"]), ...flags]);
  const missing = summary.jobs.filter(({ status }) => status === "missing");
  const lines =
    missing.length > 0 ? ["Missing:", ...firstOf(missing, describeJob, ", in replicates.csv")] : [];
  if (shards.length === 0) return [...lines, `To compute the rest: ${run("--out", out)}`].join("\n");
  const indexes = shards.map(({ shard }) => Number.parseInt(shard, 10));
  return [
    ...lines,
    `Run ${shards.length > 1 ? "shards" : "shard"} ${ranges(indexes)} again, and then merge again:`,
    ...firstOf(shards, (each) => run("--shard", each.shard, "--out", each.out)),
  ].join("\n");
}
