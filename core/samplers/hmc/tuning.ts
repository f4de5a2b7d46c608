// What the warm-up learns. Windows of doubling length refit the sites and the metric, and a last stretch settles the
// step sizes. All of it is then frozen, so the kept draws come from one fixed Markov kernel.
import type { ObservedModel } from "../../model/model.ts";
import { roughScales } from "./curvature.ts";
import { Metric } from "./metric.ts";
import { type Caution, cautionAfter, WINDOWS } from "./policy.ts";
import { narrowIfNeeded } from "./start.ts";
import { Statics } from "./statics.ts";
import { StepSize } from "./step-size.ts";
import type { Target } from "./target.ts";
import type { Outcome, Trajectory } from "./trajectory.ts";

/** The iterations at which windows end. */
function windowEnds(burnIn: number): number[] {
  const ends: number[] = [];
  for (let end = Math.floor(WINDOWS.share * burnIn); end >= WINDOWS.shortest; end = Math.floor(end / 2))
    ends.unshift(end);
  return ends;
}

export class Tuning {
  /** The length of the latest warm-up, and the iterations done since it began. */
  burnIn: number;
  iteration = 0;
  /** How often the chain has discarded its draws and warmed up again. Only `caution` is derived from it. */
  retunes = 0;
  /** Whether the warm-up was ended early for its cost. The few draws that follow are of no use, and are made cheap. */
  isCut = false;
  /** The paths in the present window. */
  inWindow = 0;
  readonly metric: Metric;
  /** The step sizes of trajectories that hold Q fixed, and of those that move it too. */
  readonly pathStep = new StepSize();
  readonly jointStep = new StepSize();

  constructor(model: ObservedModel, burnIn: number) {
    this.burnIn = burnIn;
    this.metric = new Metric(new Statics(model).coordinates.length);
  }

  get isFrozen(): boolean {
    return this.iteration >= this.burnIn;
  }

  /** Whether the windows are still learning. */
  get isWindowed(): boolean {
    return !this.isFrozen && this.iteration < (windowEnds(this.burnIn).at(-1) ?? 0);
  }

  get isSearching(): boolean {
    return this.iteration < WINDOWS.searchShare * this.burnIn;
  }

  get caution(): Caution {
    return cautionAfter(this.retunes);
  }

  /** Begins another warm-up from what the last one learnt. */
  reopen(burnIn: number): void {
    this.burnIn = burnIn;
    this.retunes++;
    this.iteration = 0;
    this.pathStep.reopen();
    this.jointStep.reopen();
  }

  cut(): void {
    this.burnIn = this.iteration;
    this.isCut = true;
  }

  /** Counts an iteration, and learns from it during the warm-up. Returns the target, or one with closer anchors. */
  update(target: Target, { movesQ }: Trajectory, outcome: Outcome): Target {
    const iteration = ++this.iteration;
    if (iteration > this.burnIn) return target;
    (movesQ ? this.jointStep : this.pathStep).update(outcome, 2 * iteration > this.burnIn);
    if (iteration === this.burnIn) {
      this.pathStep.freeze();
      this.jointStep.freeze();
    }
    const ends = windowEnds(this.burnIn);
    const lastEnd = ends.at(-1) ?? 0;
    if (iteration > lastEnd) return target;
    if (movesQ) this.addToWindow(target);
    if (!ends.includes(iteration)) return target;
    this.refit(target);
    // New pivots or anchors outdate the metric or the sites, so they may change only while a window remains to refit them.
    return iteration < lastEnd ? this.changeCoordinates(target) : target;
  }

  private addToWindow(target: Target): void {
    target.differentiateWalk();
    this.metric.add(target);
    target.kernel.run.addToWindow();
    if (this.inWindow++ % WINDOWS.informationPeriod === 0) target.addInformation();
  }

  private refit(target: Target): void {
    const { inWindow } = this;
    this.metric.refit(target, inWindow);
    target.refit(
      inWindow,
      Math.ceil(inWindow / WINDOWS.informationPeriod) / WINDOWS.siteSoftness,
      WINDOWS.farthestPoint,
    );
    this.inWindow = 0;
  }

  private changeCoordinates(target: Target): Target {
    if (target.statics.pivot()) {
      target.factorise();
      target.evaluate();
      this.metric.scale.set(roughScales(target));
    }
    return narrowIfNeeded(target, this.caution);
  }
}
