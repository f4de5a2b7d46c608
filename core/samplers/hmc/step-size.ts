import { exp, log } from "../../math/elementary.ts";
import { STEP } from "./policy.ts";
import type { Outcome } from "./trajectory.ts";

/** A step size, tuned by stochastic approximation on its logarithm. */
export class StepSize {
  /** The logarithm, the updates so far, the sum and count of the logarithms to average, and the run of good moves. */
  readonly state = Float64Array.of(log(STEP.initial), 0, 0, 0, 0);

  get value(): number {
    return exp(this.state[0]);
  }

  /** With `averages`, the new value counts towards the average that `freeze` takes. */
  update({ acceptance, divergent, retaken }: Outcome, averages: boolean): void {
    const { state } = this;
    // A divergence counts as two rejections, and a leg that was taken again as one.
    const excess = STEP.targetRejection - (divergent ? 2 : Math.max(1 - acceptance, retaken));
    const gain = Math.max(0.2, 2 / Math.sqrt(4 + state[1]++));
    // A success raises the step far less than a failure lowers it. Without haste, a step that a run of failures has
    // cut a hundredfold would not recover within the warm-up.
    state[4] = excess > 0 ? state[4] + 1 : 0;
    const haste = state[4] > STEP.runOfSuccesses && this.value < STEP.tiny && !averages ? STEP.haste : 1;
    state[0] = Math.max(log(STEP.least), Math.min(log(STEP.most), state[0] + haste * gain * excess));
    if (!averages) return;
    state[2] += state[0];
    state[3]++;
  }

  /** Keeps the value, and restarts the gain and the average for another warm-up. */
  reopen(): void {
    this.state.fill(0, 1);
  }

  /** Settles on the average, which does not depend on where the chain happens to be at the end. */
  freeze(): void {
    if (this.state[3] > 0) this.state[0] = this.state[2] / this.state[3];
  }
}
