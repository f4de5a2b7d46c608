import { Random, type Seed } from "../../math/random.ts";
import type { ObservedModel } from "../../model/model.ts";
import type { Sampler, SamplerStatistics, Snapshot } from "../sampler.ts";
import { roughScales } from "./curvature.ts";
import { Flow } from "./flow.ts";
import { foldOf } from "./fold.ts";
import type { Builds } from "./likelihoods/guest.ts";
import { movesFor } from "./moves/index.ts";
import { type Move, makeMoves } from "./moves/move.ts";
import { TRAJECTORIES } from "./policy.ts";
import { nextTrajectory } from "./schedule.ts";
import { start } from "./start.ts";
import { Statics } from "./statics.ts";
import { Target } from "./target.ts";
import { followTrajectory } from "./trajectory.ts";
import { Tuning } from "./tuning.ts";
import { costsOf } from "./work.ts";

/** Split HMC on the whitened path, tuning itself during burn-in. */
export class HmcSampler implements Sampler {
  private readonly model: ObservedModel;
  private readonly builds?: Builds;
  private readonly random: Random;
  private readonly tuning: Tuning;
  private readonly moves: readonly Move[];
  /** Since the warm-up: the sum of the acceptance probabilities, and the divergences. */
  private readonly totals = new Float64Array(2);
  private started?: Target;
  private flow?: Flow;

  constructor(model: ObservedModel, burnIn: number, seed: Seed, builds?: Builds) {
    this.model = model;
    this.builds = builds;
    this.random = new Random(seed);
    this.tuning = new Tuning(model, burnIn);
    this.moves = movesFor(model);
  }

  /** The start is found on first use: that is costly, and a restored sampler never needs it. */
  private get target(): Target {
    if (this.started) return this.started;
    this.started = start(this.model, this.random, this.builds);
    this.tuning.metric.scale.set(roughScales(this.started));
    return this.started;
  }

  step(): void {
    const { target, tuning, random } = this;
    const moves = this.moves.filter((move) => move.applies(target, tuning));
    makeMoves(moves, target, random, tuning);
    const isShortened = moves.some((move) => move.shortensTrajectories);
    const trajectory = nextTrajectory(target, tuning, isShortened, random);
    if (this.flow?.target !== target) this.flow = new Flow(target);
    const outcome = followTrajectory(this.flow, random, trajectory);
    if (tuning.isFrozen) {
      this.totals[0] += outcome.acceptance;
      this.totals[1] += Number(outcome.divergent);
    }
    this.started = tuning.update(target, trajectory, outcome);
  }

  retune(burnIn: number): void {
    this.tuning.reopen(burnIn);
    this.totals.fill(0);
  }

  cutWarmUp(): void {
    this.tuning.cut();
  }

  readPath(into: Float32Array): void {
    const { kernel } = this.target;
    kernel.writeParameters();
    into.set(kernel.parameters);
  }

  covariance(): Float64Array {
    return this.target.statics.covariance();
  }

  variance(): number {
    return this.target.statics.variance();
  }

  jumpStates(): number[] {
    return this.moves.flatMap((move) => move.jumpStates?.() ?? []);
  }

  statistics(): SamplerStatistics {
    const { iteration, burnIn } = this.tuning;
    return { acceptance: this.totals[0] / Math.max(1, iteration - burnIn), divergences: this.totals[1] };
  }

  work(): { done: number; hardIteration: number } {
    const { model } = this;
    const { likelihood, colouring, factorisation } = costsOf(
      model,
      foldOf(model.observations.times.length, 1),
    );
    return {
      done: this.started?.work ?? 0,
      hardIteration: TRAJECTORIES.mostSteps * (likelihood + colouring + factorisation),
    };
  }

  /** The arrays that are the chain's state, beside those of its moves. θ, the factors and the gradients follow from them. */
  private arrays(): Record<string, Float64Array | Uint32Array> {
    const { kernel, statics } = this.target;
    const { inWindow, pathStep, jointStep, metric } = this.tuning;
    return {
      position: kernel.position,
      sites: kernel.sites,
      ...(inWindow > 0 ? { moments: kernel.moments } : {}),
      generator: kernel.generator,
      random: this.random.state,
      totals: this.totals,
      coordinates: statics.coordinates,
      pivots: statics.pivots,
      reference: statics.reference,
      pathStep: pathStep.state,
      jointStep: jointStep.state,
      scale: metric.scale,
      sums: metric.sums,
    };
  }

  save(): Snapshot {
    const { burnIn, retunes, iteration, inWindow, metric } = this.tuning;
    return {
      ...Object.fromEntries(Object.entries(this.arrays()).map(([name, array]) => [name, array.slice()])),
      ...Object.fromEntries(this.moves.flatMap((move) => Object.entries(move.save?.() ?? {}))),
      ...{ burnIn, retunes, iteration, inWindow },
      isCut: Number(this.tuning.isCut),
      stretch: metric.stretch,
      spacing: this.target.fold.spacing,
      work: this.target.work,
    };
  }

  restore(snapshot: Snapshot): void {
    const { model, tuning } = this;
    const {
      burnIn,
      retunes,
      iteration,
      inWindow,
      stretch,
      spacing,
      isCut,
      work = 0,
    } = snapshot as Record<string, number>;
    const target = new Target(model, new Statics(model), spacing, this.builds);
    this.started = target;
    Object.assign(tuning, { burnIn, retunes, iteration, inWindow, isCut: Boolean(isCut) });
    tuning.metric.stretch = stretch;
    for (const [name, array] of Object.entries(this.arrays())) array.set(snapshot[name] as ArrayLike<number>);
    for (const move of this.moves) move.restore?.(snapshot, target);
    target.factorise();
    target.evaluate();
    target.work = work;
  }
}
