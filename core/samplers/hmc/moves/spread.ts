// Metropolis moves that stretch or tilt the path around its mean, and Q with it. Q = CCᵀ, and each move changes one
// column of C while the increments' standard normals stay as they are. So only Q's prior, θ₀'s and the likelihood
// decide, and no factorisation is needed. They serve where the path's mean is so uncertain that no one set of sites
// approximates the likelihood, and trajectories therefore move Q slowly.
import { exp } from "../../../math/elementary.ts";
import type { Random } from "../../../math/random.ts";
import { invertLower } from "../../../math/triangular.ts";
import type { ObservedModel } from "../../../model/model.ts";
import type { Snapshot } from "../../sampler.ts";
import { pathSweeps } from "../policy.ts";
import type { Target } from "../target.ts";
import type { Move, Stage } from "./move.ts";
import { MoveSizes } from "./sizes.ts";

/** A sweep has a proposal for each entry of Q's triangle, which makes it costly, so only one in so many is made. */
const SWEEP_DIVISOR = 3;

/** For each row of B = C⁻¹, its product with every state's distance from the path's mean, laid out as a column of the path. */
function standardise(target: Target, root: Float64Array): Float64Array[] {
  const { kernel, statics } = target;
  const mean = target.pathMean();
  const d = mean.length;
  return Array.from(mean, (_, i) => {
    const values = new Float64Array(kernel.path.length / d);
    for (let k = 0; k <= i; k++) {
      const [coordinate, weight] = [statics.pivots[k], root[i * d + k]];
      for (let at = 0; at < values.length; at++)
        values[at] +=
          weight * (kernel.path[(at >> 1) * 2 * d + 2 * coordinate + (at & 1)] - mean[coordinate]);
    }
    return values;
  });
}

/** Adds `amount` × column i of C × `values` to the path. */
function addToPath(
  { kernel: { path }, statics }: Target,
  inverse: Float64Array,
  i: number,
  amount: number,
  values: Float64Array,
): void {
  const d = statics.pivots.length;
  for (let k = i; k < d; k++) {
    const weight = amount * inverse[k * d + i];
    for (let from = 0, at = 2 * statics.pivots[k]; from < values.length; from += 2, at += 2 * d) {
      path[at] += weight * values[from];
      path[at + 1] += weight * values[from + 1];
    }
  }
}

/** Stretching these would stretch their jumps too, whose prior density the acceptance ratio leaves out. Q is then diagonal. */
function jumpingCoordinates({ kernel: { jumps }, model }: Target): Set<number> {
  const coordinates = new Set<number>();
  for (let at = 0; at < jumps.length; at++) if (jumps[at] > 0) coordinates.add((at >> 1) % model.dimension);
  return coordinates;
}

export class SpreadMoves implements Move {
  readonly editsPath = true;
  readonly shortensTrajectories = true;
  /** A proposal size for each entry of B's triangle. */
  private readonly sizes: MoveSizes;

  constructor(model: ObservedModel) {
    const d = model.dimension;
    this.sizes = new MoveSizes((d * (d + 1)) / 2, 0.2);
  }

  applies(target: Target, { caution }: Stage): boolean {
    return pathSweeps(target, caution) > 0;
  }

  step(target: Target, random: Random, { caution, isFrozen }: Stage): void {
    const sweeps = Math.ceil(pathSweeps(target, caution) / SWEEP_DIVISOR);
    const { statics } = target;
    const { entries, prior, pivots } = statics;
    const d = target.model.dimension;
    const root = statics.currentRoot().slice();
    const [proposal, inverse] = [root.slice(), new Float64Array(d * d)];
    invertLower(root, inverse, d);
    const standardised = standardise(target, root);
    const jumping = jumpingCoordinates(target);
    let present = prior.logDensity(root, pivots) + target.pathLogDensity();
    for (let count = 0; count < sweeps * entries.length; count++) {
      const which = count % entries.length;
      const [i, j] = entries[which];
      if (jumping.has(i)) continue;
      // Column j of C gains `amount` × column i. On the diagonal that is a stretch, drawn on the log scale.
      const step = this.sizes.draw(which, random);
      const amount = i === j ? exp(step) - 1 : step;
      const loss = i === j ? amount / (1 + amount) : amount;
      proposal.set(root);
      for (let k = 0; k <= j; k++) proposal[i * d + k] -= loss * root[j * d + k];
      addToPath(target, inverse, i, amount, standardised[j]);
      const proposed = prior.logDensity(proposal, pivots) + target.pathLogDensity();
      // A stretch also scales the i entries of B's row that lie off the diagonal, if it has any.
      const logJacobian = i === j && !prior.isDiagonal ? -i * step : 0;
      const isAccepted = random.uniform() < exp(proposed - present + logJacobian);
      if (!isFrozen) this.sizes.learn(which, isAccepted);
      if (isAccepted) {
        present = proposed;
        root.set(proposal);
        for (let k = i; k < d; k++) inverse[k * d + j] += amount * inverse[k * d + i];
      } else {
        addToPath(target, inverse, i, -amount, standardised[j]);
      }
    }
    statics.setRoot(root);
  }

  save(): Snapshot {
    return { spreadSizes: this.sizes.state.slice() };
  }

  restore(snapshot: Snapshot): void {
    this.sizes.state.set(snapshot.spreadSizes as Float64Array);
  }
}
