import { log } from "../../math/elementary.ts";
import type { ObservedModel } from "../../model/model.ts";
import { initialVarianceAt } from "../../model/priors/definition.ts";
import { bindKernel, type Kernel } from "./binding.ts";
import { type Fold, foldOf } from "./fold.ts";
import { BUILDS, type Builds } from "./likelihoods/guest.ts";
import type { Statics } from "./statics.ts";
import { type Costs, costsOf } from "./work.ts";

/** The factor by which `refit` weakens the sites at a time. */
const SOFTENING = 0.25;
const MAX_SOFTENINGS = 500;

/**
 * The exact posterior of the whitened path z and the static parameters:
 * p(Q) p(σ²) Z(Q) N(z; 0, I) exp R(θ), where Z is the integral of the sites times the random walk, and R is the
 * log-likelihood minus the sites. The sites and the anchors' spacing choose only the coordinates, so poor ones cost
 * speed and never accuracy. plain.ts computes the same in plain TypeScript.
 *
 * An anchor is every `spacing`-th state, a link is the increment from one anchor to the next, and a bridge is the
 * Brownian bridge of the states between them. A site is a Gaussian stand-in for the likelihood around an anchor. The
 * static parameters are Q and σ².
 */
export class Target {
  readonly model: ObservedModel;
  /** The chain's point is Q and σ², which are here, and z, which is the kernel's `position`. */
  readonly statics: Statics;
  readonly fold: Fold;
  readonly kernel: Kernel;
  /** The gradient of the log density in the static coordinates. The kernel's `force` is that in z. */
  readonly gradient: Float64Array;
  /** The log density without its −½‖z‖², up to a constant that depends on the sites. */
  logDensity = 0;
  /** What `evaluateLikelihood` gives at the present path, and the same less the sites. */
  likelihood = 0;
  residual = 0;
  /** The operations that the chain has taken so far (see work.ts). */
  work = 0;
  private readonly costs: Costs;
  /** The part of the log density that depends on the random walk alone: log p(Q) Z(Q). */
  walkTerm = 0;
  private readonly builds: Builds;

  constructor(model: ObservedModel, statics: Statics, spacing: number, builds: Builds = BUILDS) {
    this.model = model;
    this.statics = statics;
    this.builds = builds;
    this.fold = foldOf(model.observations.times.length, spacing);
    this.costs = costsOf(model, this.fold);
    this.kernel = bindKernel(model, this.fold, statics.prior.jumps !== undefined, builds);
    for (let k = 0; k < model.dimension; k++)
      this.kernel.initialPrecision[k] = 1 / initialVarianceAt(model.prior, k);
    this.gradient = new Float64Array(statics.coordinates.length);
  }

  /** The same chain with other anchors, or another model of the same states, and as yet no sites. */
  withSpacing(spacing: number, model = this.model): Target {
    const target = new Target(model, this.statics, spacing, this.builds);
    target.work = this.work;
    target.kernel.generator.set(this.kernel.generator);
    return target;
  }

  /** Factorises for the current Q, jumps and sites. Whatever changes one of them calls this before `evaluate`. */
  factorise(): void {
    const { kernel, statics, fold } = this;
    this.work += this.costs.factorisation;
    this.walkTerm = statics.writeWalk(kernel, fold) + kernel.run.factorise();
  }

  /** Sets θ from z, the log density, and the gradients in z and log σ². */
  evaluate(): void {
    const { run } = this.kernel;
    this.work += this.costs.colouring;
    run.colour();
    this.likelihood = this.evaluateLikelihood();
    const sites = run.subtractSites();
    this.residual = this.likelihood - sites;
    this.logDensity = this.walkTerm + this.likelihood - sites;
    run.pullBack();
  }

  /** For moves that change the anchors and Q directly: their `residual`. `rewhiten` and `evaluate` must follow. */
  evaluateResidual(): number {
    this.statics.writeWalk(this.kernel, this.fold);
    return this.evaluateLikelihood() - this.kernel.run.subtractSites();
  }

  /** From the anchors as they stand: the bridges, and the log of the likelihood times σ²'s prior, with its gradients. */
  evaluateLikelihood(): number {
    const { kernel, model } = this;
    const hasBridges = this.fold.spacing > 1;
    const variance = this.statics.variance();
    this.work += this.costs.likelihood;
    if (hasBridges) kernel.run.buildBridges();
    const logLikelihood = kernel.logLikelihood(1 / variance);
    if (hasBridges) kernel.run.pullBackBridges();
    if (!model.hasConstantVariance) return logLikelihood;
    const { varianceShape, varianceScale } = model.prior;
    const shape = varianceShape + kernel.count;
    this.gradient[this.gradient.length - 1] = (varianceScale + kernel.quadratic()) / variance - shape;
    return logLikelihood - shape * log(variance) - varianceScale / variance;
  }

  /** After `evaluate`, adds the gradient in Q's coordinates. */
  differentiateWalk(): void {
    const { kernel, fold } = this;
    this.work += this.costs.factorisation;
    kernel.run.differentiatePrecision();
    if (fold.spacing > 1) kernel.run.differentiateRoot();
    this.statics.writeWalkGradient(kernel, fold, this.gradient);
  }

  /** Factorises, and sets θ, the log density and all its gradients, at the current z and coordinates. */
  evaluateAll(): void {
    this.factorise();
    this.evaluate();
    this.differentiateWalk();
  }

  /** Adds the Fisher information at the current path to what the next sites are fitted to. */
  addInformation(): void {
    this.kernel.addInformation(1 / this.statics.variance());
  }

  /**
   * Fits the sites to the window (see `fitSites` in the kernel), keeping θ where it is. `paths` were added to the
   * window, and the summed information is divided by `informed`. The sites are weakened until the mean square of z is
   * below `farthest`.
   */
  refit(paths: number, informed: number, farthest = Infinity): void {
    this.kernel.run.fitSites(paths, informed);
    this.rewhiten();
    // Next to a singularity the information can be so large that the sites rule out the chain's own point, or that
    // rounding breaks the factorisation.
    const { sites, anchors } = this.kernel;
    for (let tries = 0; tries < MAX_SOFTENINGS; tries++) {
      if (this.anchorSquares() < farthest * anchors.length) break;
      for (let i = 0; i < sites.length; i++) sites[i] = Number.isFinite(sites[i]) ? SOFTENING * sites[i] : 0;
      this.rewhiten();
    }
    this.evaluate();
  }

  /** After a change of Q or the sites, finds the z that leaves θ where it is. `evaluate` must follow. */
  rewhiten(): void {
    this.factorise();
    this.kernel.run.whiten();
  }

  /** The mean of each coordinate over the kernel's path. */
  pathMean(): Float64Array {
    const { path } = this.kernel;
    const mean = new Float64Array(this.model.dimension);
    for (let row = 0; row < path.length; row += 2 * mean.length)
      for (let k = 0; k < mean.length; k++) mean[k] += path[row + 2 * k] + path[row + 2 * k + 1];
    return mean.map((sum) => (sum * mean.length) / path.length);
  }

  /** For moves that change the kernel's path directly: the log of its likelihood times θ₀'s prior, up to a constant. */
  pathLogDensity(): number {
    const { kernel, model, statics } = this;
    this.work += this.costs.likelihood;
    let squares = 0;
    for (let k = 0; k < model.dimension; k++)
      squares +=
        kernel.path[2 * k] *
        kernel.path[2 * k] *
        (model.prior.initialVariance / initialVarianceAt(model.prior, k));
    return kernel.logLikelihood(1 / statics.variance()) - (0.5 * squares) / model.prior.initialVariance;
  }

  /** After such moves, which must leave the bridges' normals as they are: evaluates the target at that path. */
  adoptPath(): void {
    const { anchors, path } = this.kernel;
    const width = 2 * this.model.dimension;
    for (let at = 0; at < anchors.length; at += width)
      for (let i = 0; i < width; i++) anchors[at + i] = path[at * this.fold.spacing + i];
    this.rewhiten();
    this.evaluate();
  }

  /** The anchors' part of ‖z‖². */
  anchorSquares(): number {
    const { anchors, position } = this.kernel;
    let squares = 0;
    for (let i = 0; i < anchors.length; i++) squares += position[i] * position[i];
    return squares;
  }
}
