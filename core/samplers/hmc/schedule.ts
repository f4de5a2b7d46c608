// Which trajectory an iteration takes, given what the warm-up has learnt.
import type { Random } from "../../math/random.ts";
import { CYCLES, FAR, STEP, TRAJECTORIES } from "./policy.ts";
import type { Target } from "./target.ts";
import type { Trajectory } from "./trajectory.ts";
import type { Tuning } from "./tuning.ts";

const vary = (width: number, random: Random): number => 1 + width * (2 * random.uniform() - 1);

function cycleOf({ iteration, isWindowed, pathStep }: Tuning, isShortPath: boolean): keyof typeof CYCLES {
  if (isWindowed) return iteration < TRAJECTORIES.opening ? "opening" : "windowed";
  return isShortPath && pathStep.value < STEP.skewed ? "skewed" : "usual";
}

/** `hasShortcut` says whether this iteration has made a move that `shortensTrajectories`. */
export function nextTrajectory(
  { model, statics }: Target,
  tuning: Tuning,
  hasShortcut: boolean,
  random: Random,
): Trajectory {
  const { iteration, metric, pathStep, jointStep } = tuning;
  const { jitter, mostSteps, mostStepsIfShortened } = TRAJECTORIES;
  const isFar =
    tuning.isFrozen &&
    statics.prior.isDiagonal &&
    model.dimension >= FAR.fewestCoordinates &&
    iteration % FAR.period === 0;
  const isShortened = hasShortcut && !isFar;
  const isShortPath = model.observations.times.length < TRAJECTORIES.shortPath;
  const cycle = CYCLES[cycleOf(tuning, isShortPath)];
  const { movesQ, length } = isFar ? FAR : cycle[iteration % cycle.length];
  const stretch = movesQ && (isShortPath || !isShortened) ? metric.stretch : 1;
  const duration =
    TRAJECTORIES.duration *
    length *
    stretch *
    vary(Math.min(jitter.stretchedDuration, jitter.duration * stretch), random);
  const { value } = movesQ ? jointStep : pathStep;
  const steps = Math.max(1, Math.round(duration / (value * vary(jitter.step, random))));
  const most = movesQ && isShortPath && isShortened ? mostStepsIfShortened : mostSteps;
  return {
    steps: tuning.isCut ? 1 : Math.min(steps, isFar ? FAR.mostSteps : most),
    stepSize: duration / steps,
    movesQ,
    scale: metric.scale,
  };
}
