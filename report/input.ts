import type { ChainSettings } from "../core/chain/settings.ts";
import type { FitChecks } from "../core/checks/checks.ts";
import type { Misfit } from "../core/checks/misfits.ts";
import type { Profile } from "../core/measures/profile.ts";
import type { Derived } from "../core/posterior/derived.ts";
import type { Forecast } from "../core/posterior/forecast/forecast.ts";
import type { Holdout } from "../core/posterior/forecast/holdout.ts";
import type { BandedSpectrum, Posterior, Spectrum, Traces } from "../core/posterior/posterior.ts";
import type { Resonance } from "../core/posterior/resonances.ts";
import type { Verdict } from "../core/posterior/verdict/verdict.ts";
import type { Series } from "../core/series/series.ts";
import type { Truth } from "../core/series/simulation.ts";
import type { TimeStep } from "../core/series/time-step.ts";
import type { Job, Study, Summary } from "../core/study/study.ts";

/** The text of each file of a report, by its path inside the output folder. */
export type ReportFiles = Map<string, string>;

/** How the results came about. */
export interface Provenance {
  /** The words of the command that reproduces them, unquoted: `["whittle-farm", "run", "quick", …]`. */
  readonly command: readonly string[];
  /** Versions by name, such as the package's and the stored format's. */
  readonly versions: Readonly<Record<string, string | number>>;
}

export interface StudyReportInput extends Provenance {
  readonly study: Study;
  readonly summary: Summary;
  /** The profiles of one replicate of a simulated experiment, by likelihood. */
  profiles(experiment: string, replicate: number): Promise<Readonly<Record<string, Profile>> | undefined>;
  /**
   * Called only for finished jobs whose own posterior is drawn: those of a real series, and the best and
   * worst replicates.
   */
  posterior(job: Job): Promise<Posterior | undefined>;
}

/** One posterior, from `fit` or `replay`. It is plain data. */
export interface FitReportInput extends Provenance {
  /** What was fitted: a file and column, or an experiment and replicate. */
  readonly name: string;
  readonly series: Series;
  readonly settings: ChainSettings;
  readonly seed: number | string;
  readonly posterior: Omit<Posterior, "spectrum"> & { readonly spectrum?: Spectrum | BandedSpectrum };
  /** The static parameters, without the path. */
  readonly traces: Traces;
  /** The parameters behind a simulated series. */
  readonly truth?: Truth;
  /** What was read and done to the series. */
  readonly notes?: readonly string[];
  /** Warnings about the series. Those about the chains come with the posterior. */
  readonly warnings?: readonly string[];
  /** A fit that an earlier release stored has none of the rest. */
  readonly timeStep?: TimeStep;
  readonly checks?: FitChecks;
  readonly misfits?: readonly Misfit[];
  readonly derived?: Derived;
  readonly forecast?: Forecast;
  readonly holdout?: Holdout;
  /** For a signal whose chains did not fail. */
  readonly resonances?: readonly Resonance[];
  readonly verdict?: Verdict;
  readonly changeNotes?: readonly string[];
}
