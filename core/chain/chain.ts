import { countRow } from "../math/histograms.ts";
import type { Seed } from "../math/random.ts";
import { type ObservedModel, observedModel } from "../model/model.ts";
import { jumpLawOf } from "../model/priors/index.ts";
import { SAMPLERS } from "../samplers/index.ts";
import type { Sampler, Snapshot } from "../samplers/sampler.ts";
import type { Series } from "../series/series.ts";
import { asKey } from "../wording.ts";
import { firstGoal, type Plan } from "./budget.ts";
import { checkChain } from "./check.ts";
import { type Columns, columnsOf } from "./columns.ts";
import {
  type Capacity,
  type ChainDraws,
  capacityFor,
  copyDraws,
  type KeptDraws,
  NonFiniteError,
  noDraws,
  thinToFit,
  type WarmUps,
} from "./draws.ts";
import { nextPlan } from "./length.ts";
import { rowMaker } from "./row-maker.ts";
import type { ChainSettings } from "./settings.ts";

export interface ChainOptions {
  /**
   * How many chains will be pooled. Default 1. Pooled chains share their memory and their targets. So each stops
   * at its `goal`, and the caller has them all `follow` the `nextPlan` of their pooled draws.
   */
  readonly chains?: number;
}

/** A chain between two iterations, as plain data. */
export interface SavedChain extends ChainDraws {
  readonly goal: number;
  readonly snapshot: Snapshot;
}

/**
 * A sampler with its burn-in, thinning and stopping rule, and the draws so far.
 *
 * @example
 * const chain = new Chain(series, settings, seed);
 * while (!chain.done) chain.step();
 * const posterior = summarize([chain.save()]);
 */
export class Chain {
  /** Iterations so far, burn-in included. */
  iteration = 0;
  /** The iterations now planned. A chain that then falls short of its targets is extended, or tuned again. */
  goal: number;
  private readonly series: Series;
  private readonly settings: ChainSettings;
  private readonly model: ObservedModel;
  private readonly sampler: Sampler;
  private readonly pooled: boolean;
  private readonly columns: Columns;
  private readonly capacity: Capacity;
  /** Holds the path of a draw of which only the monitored entries are kept. */
  private readonly scratch: Float32Array;
  private readonly newPath: () => Float32Array;
  private readonly newRow: () => Float64Array;
  private kept: KeptDraws;
  private tuning?: WarmUps;

  constructor(series: Series, settings: ChainSettings, seed: Seed, { chains = 1 }: ChainOptions = {}) {
    const { kind, burnIn } = settings.sampler;
    // A study that an earlier release stored has not been through every check.
    checkChain(settings, series.values.length, asKey);
    this.series = series;
    this.settings = settings;
    this.model = observedModel(series, settings);
    this.sampler = SAMPLERS[kind].create(this.model, settings.sampler, seed);
    this.pooled = chains > 1;
    this.goal = firstGoal(
      settings.sampler,
      series.values.length,
      chains,
      this.sampler.work?.().hardIteration ?? 0,
    );
    this.tuning = this.sampler.retune && { retunes: 0, end: burnIn };

    const states = this.model.observations.times.length;
    this.columns = columnsOf(this.model, states);
    this.scratch = new Float32Array(states * this.model.dimension);
    const widths = {
      monitored: this.columns.staticNames.length + this.columns.pathEntries.length,
      path: this.scratch.length,
    };
    this.newPath = rowMaker(Float32Array, widths.path);
    this.newRow = rowMaker(Float64Array, widths.monitored);
    this.capacity = capacityFor(settings.sampler, chains, widths);
    this.kept = noDraws(settings.sampler, this.capacity);
  }

  get done(): boolean {
    return this.iteration >= this.goal;
  }

  /** One iteration. Throws a NonFiniteError if the sampler has broken down. */
  step(): void {
    const { burnIn, thin } = this.settings.sampler;
    this.sampler.step();
    this.iteration++;
    const draw = (this.iteration - (this.tuning?.end ?? burnIn)) / thin - 1;
    if (draw >= 0 && Number.isInteger(draw)) this.keep(draw);
    if (this.iteration === this.goal && !this.pooled) this.follow(nextPlan([this.draws(this.kept)]));
  }

  /** Draws from before a new warm-up are discarded, so that all which are kept come from one fixed Markov kernel. */
  follow({ goal, burnIn, isCut }: Plan): void {
    const { iteration, tuning } = this;
    this.goal = goal;
    if (!tuning) return;
    if (isCut) {
      this.sampler.cutWarmUp?.();
      this.tuning = { ...tuning, end: iteration, isCut };
    }
    if (burnIn === undefined) return;
    this.sampler.retune?.(burnIn);
    const start = { iteration, work: this.sampler.work?.().done ?? 0 };
    this.tuning = { retunes: tuning.retunes + 1, start, end: iteration + burnIn };
    this.kept = noDraws(this.settings.sampler, this.capacity);
  }

  /** Copies no rows, and later steps leave the result as it is. */
  save(): SavedChain {
    return { ...this.draws(copyDraws(this.kept)), goal: this.goal, snapshot: this.sampler.save() };
  }

  /** Resumes a saved chain with the same series, settings and options. It ends with the bits of an unbroken run. */
  restore(saved: SavedChain): void {
    this.sampler.restore(saved.snapshot);
    this.iteration = saved.iteration;
    this.goal = saved.goal;
    this.tuning = saved.tuning ?? this.tuning;
    this.kept = copyDraws(saved);
  }

  private draws(kept: KeptDraws): ChainDraws {
    const { observations } = this.model;
    return {
      ...kept,
      settings: this.settings,
      length: this.series.values.length,
      center: this.series.center,
      scale: this.series.scale,
      times: observations.times,
      flooredShare: "flooredShare" in observations ? observations.flooredShare : 0,
      iteration: this.iteration,
      statistics: this.sampler.statistics(),
      ...(this.tuning && { tuning: this.tuning }),
      ...(this.sampler.work && { work: this.sampler.work().done }),
    };
  }

  private keep(draw: number): void {
    const { stride, pathStride, histograms } = this.kept;
    if (draw % stride !== 0 && !histograms) return;
    const withPath = draw % pathStride === 0;
    const path = withPath ? this.newPath() : this.scratch;
    this.sampler.readPath(path);
    if (histograms && !countRow(histograms, path)) throw new NonFiniteError("the path", this.iteration);
    if (draw % stride !== 0) return;

    const covariance = this.sampler.covariance();
    const d = this.model.dimension;
    const row = this.newRow();
    let at = 0;
    row[at++] = this.sampler.variance();
    for (let i = 0; i < d; i++) for (let j = 0; j <= i; j++) row[at++] = covariance[i * d + j];
    for (const entry of this.columns.pathEntries) row[at++] = path[entry];
    for (let i = 0; i < row.length; i++) {
      if (!Number.isFinite(row[i]))
        throw new NonFiniteError(this.columns.staticNames[i] ?? "the path", this.iteration);
    }

    this.kept.monitored.push(row);
    if (withPath) {
      this.kept.paths.push(path);
      if (jumpLawOf(this.model.prior))
        this.kept.jumps?.push(Int32Array.from(this.sampler.jumpStates?.() ?? []));
    }
    this.kept = thinToFit(this.kept, this.capacity, this.iteration);
  }
}

/** Yields each of these pooled chains whenever it must be run until it is `done`. Between rounds, all follow one plan. */
export function* turnsOf(chains: readonly Chain[]): Generator<Chain> {
  while (!chains[0].done) {
    yield* chains;
    // A single chain extends itself.
    if (chains.length === 1) return;
    const plan = nextPlan(chains.map((chain) => chain.save()));
    for (const chain of chains) chain.follow(plan);
  }
}
