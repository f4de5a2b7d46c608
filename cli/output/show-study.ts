// What `run` shows in the terminal.
import { join } from "node:path";
import { DEFAULT_SAMPLER } from "../../core/samplers/index.ts";
import { roughJobSeconds } from "../../core/study/schedule.ts";
import type { Study } from "../../core/study/study.ts";
import { counted } from "../../core/wording.ts";
import type { StudyProgress } from "../../farm/run-study.ts";
import { REPORT_PAGE } from "../../library/folder.ts";
import { runStationary } from "../../library/stationary/run-stationary.ts";
import { runResolvedStudy } from "../../library/study/run-study.ts";
import { interruptible } from "../exit.ts";
import { concludeStudy } from "./conclude.ts";
import { withProgress } from "./progress.ts";
import { concludeShard } from "./shards.ts";
import { featuredTable } from "./stationary-summary.ts";
import { formatDuration, note, print, printJson, TERMINAL } from "./terminal.ts";

export interface RunFlags {
  readonly out: string;
  readonly shard?: string;
  readonly replicates?: number;
  readonly seed?: number;
  readonly threads?: number;
  readonly json?: boolean;
}

/** A run of an hour or more under a slow sampler is worth stopping at once, so say what it takes, and what is faster. */
function noteSlowSampler(study: Study, jobsLeft: number): void {
  const hours = (jobsLeft * (roughJobSeconds(study) ?? 0)) / 3600;
  if (hours < 1) return;
  note(
    `With ${study.sampler.kind} this takes roughly ${counted(Math.round(hours), "hour")} of one core, or more if it is slow or busy. ` +
      `--sampler ${DEFAULT_SAMPLER} draws from the same posteriors far sooner, and the command plan times either on this machine.`,
  );
}

/** Has the library run a study under a progress bar, and prints its table. */
export async function showStudy(study: Study, { out, shard, threads, json }: RunFlags): Promise<void> {
  const startedAt = performance.now();
  let latest: StudyProgress | undefined;
  let seconds = 0;
  const results = await interruptible(
    "Interrupted. Run the same command again to go on from here.",
    (signal) =>
      withProgress("jobs", (showProgress) => {
        const onProgress = (progress: StudyProgress): void => {
          const { total, reused } = progress;
          if (!latest) {
            const stored = reused > 0 ? `, ${reused.toLocaleString("en-US")} of them stored already` : "";
            note(
              `${study.name}${shard ? `, shard ${shard}` : ""}: ${counted(total, "job")} with ${study.sampler.kind}${stored}`,
            );
            noteSlowSampler(study, total - reused);
          }
          latest = progress;
          seconds = (performance.now() - startedAt) / 1000;
          if (reused < total) showProgress(progress);
        };
        return runResolvedStudy(study, { out, shard, threads, signal, onProgress }, TERMINAL);
      }),
  );
  if (!results || !latest) return;

  const { total, reused, failed } = latest;
  const computed = total - reused - failed;
  note(`Computed ${counted(computed, "job")} in ${formatDuration(seconds)}`);
  if (shard) concludeShard(results, { shard, out, computed, reused, failed }, json);
  else concludeStudy(results, { out, json, extra: { computed, reused } });
}

export async function showStationary({ out, replicates, seed, threads, json }: RunFlags): Promise<void> {
  const result = await interruptible(
    "Interrupted. Nothing was written: this study starts afresh each time.",
    (signal) =>
      withProgress("pairs of T and φ", (onProgress) =>
        runStationary({ out, replicates, seed, threads, signal, onProgress }, TERMINAL),
      ),
  );
  if (!result) return;
  if (json) return printJson({ ...result.summary, out });
  print(
    `${featuredTable(result.rows)}\n\nEvery φ: ${join(out, "summary.csv")}\nReport: ${join(out, REPORT_PAGE)}`,
  );
}
