import { SingleBar } from "cli-progress";
import { formatDuration, listener, note } from "./terminal.ts";

const LOG_INTERVAL_MILLISECONDS = 10_000;
/** Start-up and compilation would make an earlier estimate far too long. */
const SECONDS_BEFORE_ESTIMATE = 2;
/** Work runs long once it has taken the first of these, and looks set to take the second in all. */
const LONG_AFTER_SECONDS = 5;
const LONG_IN_ALL_SECONDS = 60;

interface Progress {
  readonly done: number;
  readonly total: number;
  /** The part of this run's work that is done, where the units differ in cost or some were done before. */
  readonly share?: number;
}

/**
 * Shows a bar with the time left on standard error, from the work's first report until it ends.
 * Where standard error is no terminal, it prints a plain line every ten seconds.
 * `whenLong` words a note that is printed once, as the work starts to run long.
 */
export function withProgress<Result>(
  unit: string,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
  whenLong?: (timeLeft: string) => string,
): Promise<Result> {
  let startedAt = 0;
  let secondsLeft: number | undefined;
  let started = false;
  let toldLong = false;
  const describe = (done: number, total: number): string => {
    const left = secondsLeft ? `, about ${formatDuration(Math.ceil(secondsLeft))} left` : "";
    return `${done.toLocaleString("en-US")} of ${total.toLocaleString("en-US")} ${unit}${left}`;
  };
  const bar = new SingleBar({
    stream: process.stderr,
    noTTYOutput: true,
    notTTYSchedule: LOG_INTERVAL_MILLISECONDS,
    clearOnComplete: true,
    // Cut long lines, and leave the terminal's modes alone: a killed process could not put them back.
    linewrap: true,
    gracefulExit: false,
    format: (_, { value, total, progress }) => {
      const filled = Math.round(24 * progress);
      const drawn = process.stderr.isTTY ? `${"█".repeat(filled)}${"░".repeat(24 - filled)} ` : "";
      return `${drawn}${describe(value, total)}`;
    },
  });
  return work(({ done, total, share = done / total }) => {
    if (!started) startedAt = performance.now();
    const elapsed = (performance.now() - startedAt) / 1000;
    if (share > 0 && elapsed > SECONDS_BEFORE_ESTIMATE) secondsLeft = (elapsed * (1 - share)) / share;
    if (done === total) secondsLeft = undefined;
    if (
      whenLong &&
      !toldLong &&
      secondsLeft &&
      elapsed >= LONG_AFTER_SECONDS &&
      elapsed + secondsLeft >= LONG_IN_ALL_SECONDS
    ) {
      toldLong = true;
      // The bar would draw over the note.
      bar.stop();
      note(whenLong(formatDuration(Math.ceil(secondsLeft))));
    }
    started = true;
    if (listener) return listener("progress", describe(done, total));
    if (!bar.isActive) bar.start(total, done);
    bar.setTotal(total);
    bar.update(done);
  }).finally(() => bar.stop());
}
