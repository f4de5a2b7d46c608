// The sentences that open a study's page.

import { sum } from "d3-array";
import { REFERENCE_LIKELIHOOD } from "../../core/likelihoods/index.ts";
import { betaQuantile } from "../../core/math/distributions.ts";
import { jackknife } from "../../core/measures/jackknife.ts";
import type { Experiment, JobRow, Summary, SummaryRow } from "../../core/study/study.ts";
import { counted, fixed, significant, whole } from "../text.ts";
import type { Results } from "./sections.ts";

/**
 * The 97.5% point of Student's t, which a few replicates put well above 2. For the largest of several `comparisons`
 * it is Bonferroni's higher point.
 */
export function studentMargin(degreesOfFreedom: number, comparisons = 1): number {
  const tail = 0.025 / comparisons;
  if (degreesOfFreedom === 1) return Math.tan((0.5 - tail) * Math.PI);
  // If B ~ Beta(ν/2, ν/2), then √ν (B − ½) / √(B (1 − B)) ~ t(ν).
  const b = betaQuantile(1 - tail, degreesOfFreedom / 2, degreesOfFreedom / 2);
  return (b - 0.5) * Math.sqrt(degreesOfFreedom / (b * (1 - b)));
}

/** By its ends, since ± is one standard error in the terminal and the manual. */
export function intervalText(value: number, margin: number): string {
  const decimals = Math.max(0, Math.min(6, 1 - Math.floor(Math.log10(margin))));
  return `${fixed(value - margin, decimals)} to ${fixed(value + margin, decimals)}`;
}

/** Which likelihood came closest to `time`, and whether its lead exceeds the Monte Carlo error. */
export function findingOf(experiment: Experiment, { rows, cells }: Results): string {
  const compared = rows.filter(({ likelihood }) => likelihood !== REFERENCE_LIKELIHOOD);
  const ranked = compared
    .filter(({ perturbation }) => perturbation !== null)
    .sort((a, b) => (a.perturbation ?? 0) - (b.perturbation ?? 0));
  const [best, next] = ranked;
  const place = `In ${experiment.name},`;
  if (!best) {
    const exact = rows.find(({ likelihood }) => likelihood === REFERENCE_LIKELIHOOD);
    const why =
      compared.length === 0
        ? "only the likelihood time was run, so there is nothing to compare it with."
        : "no series has results for both the time domain and another likelihood, so there is nothing to compare.";
    const accuracy =
      exact?.rmse == null
        ? ""
        : ` The time-domain posterior median has an RMSE of ${fixed(exact.rmse, 3)}, and its 95% band has a coverage of ${fixed(exact.coverage95, 3)}.`;
    const spectral =
      exact?.spectralError == null ? "" : ` The spectral error is ${significant(exact.spectralError)}.`;
    return `${place} ${why}${accuracy}${spectral}`;
  }

  const measures =
    `a perturbation of ${fixed(best.perturbation, 3)}` +
    (best.efficiency === null ? "" : ` and an efficiency of ${fixed(best.efficiency, 2)}`);
  if (!next)
    return `${place} ${best.likelihood} is the only likelihood with results beside the time domain. It has ${measures}.`;

  const lead = experiment.kind === "real" ? leadOverNoise(best, next) : pairedLead(best, next, cells);
  const sharpest = ranked.reduce((top, row) => ((row.efficiency ?? 0) > (top.efficiency ?? 0) ? row : top));
  const efficiency =
    sharpest === best
      ? ""
      : ` The highest efficiency, ${fixed(sharpest.efficiency, 2)}, is that of ${sharpest.likelihood}.`;
  return `${place} ${best.likelihood} came closest to the time-domain posterior, with ${measures}. ${lead}${efficiency}`;
}

/** Both likelihoods saw the same series, so their difference is far more precise than their separate errors suggest. */
function pairedLead(best: SummaryRow, next: SummaryRow, cells: Results["cells"]): string {
  const [own, other] = [best, next].map(({ likelihood }) =>
    squaredPerturbations(cells.get(likelihood) ?? []),
  );
  const shared = [...own.keys()].filter((replicate) => other.has(replicate));
  if (shared.length < 2) {
    return (
      `Next is ${next.likelihood}, with ${fixed(next.perturbation, 3)}. With ${shared.length ? "one" : "no"} replicate ` +
      "in common, the Monte Carlo error of that lead is unknown."
    );
  }
  const columns = [own, other].map((squares) => shared.map((replicate) => squares.get(replicate) ?? 0));
  const { value, standardError } = jackknife(
    columns,
    ([first, second]) => Math.sqrt(second) - Math.sqrt(first),
  );
  const margin = studentMargin(shared.length - 1) * (standardError ?? 0);
  return (
    `Its lead over ${next.likelihood} ${value > margin ? "exceeds" : "is within"} the Monte Carlo error: ` +
    `${significant(value, 2)} (95% interval ${intervalText(value, margin)}, ${counted(shared.length, "paired replicate")}).`
  );
}

function squaredPerturbations(cell: readonly JobRow[]): Map<number, number> {
  return new Map(
    cell.flatMap(({ replicate, perturbation }) =>
      perturbation === null ? [] : [[replicate, perturbation ** 2]],
    ),
  );
}

/** A real series has no replicates, so the only Monte Carlo error is that of the chains. */
function leadOverNoise(best: SummaryRow, next: SummaryRow): string {
  const lead = (next.perturbation ?? 0) - (best.perturbation ?? 0);
  const noise = Math.max(best.noiseFloor ?? 0, next.noiseFloor ?? 0);
  return (
    `On this one series, its lead of ${significant(lead, 2)} over ${next.likelihood} ${lead > noise ? "exceeds" : "is within"} ` +
    `the Monte Carlo error of the chains, which alone gives a perturbation of ${significant(noise, 2)}.`
  );
}

/** What a reader must know before any figure. */
export function alertsOf({ complete, jobs, rows }: Summary): string[] {
  const count = (status: JobRow["status"]): number => jobs.filter((job) => job.status === status).length;
  const doubtful = sum(rows, (row) => row.doubtful);
  const alerts: string[] = [];
  if (!complete) {
    alerts.push(
      `This study is incomplete. Of ${counted(jobs.length, "job")}, ${whole(count("done"))} finished, ${whole(count("failed"))} failed ` +
        `and ${whole(count("missing"))} did not run. Each average is over the replicates in which both that likelihood and the time domain finished.`,
    );
  }
  if (
    jobs.some((job) => job.spectralError != null) &&
    jobs.some((job) => job.rmse !== null && job.spectralError == null)
  ) {
    alerts.push(
      "Some results were stored by a release that did not measure the spectral error, so their rows have none. " +
        "To get it, run the study into a new folder.",
    );
  }
  if (doubtful > 0) {
    alerts.push(
      `The diagnostics cast doubt on ${whole(doubtful)} of ${counted(count("done"), "chain")}. ` +
        "Doubtful chains stay in the averages, and are listed near the end of this page.",
    );
  }
  return alerts;
}
