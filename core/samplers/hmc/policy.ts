// The tuning policy: how the warm-up learns, and how much work an iteration does. These numbers decide speed and mixing
// and never the posterior, but changing one changes the draws of a seed, and so needs a new `version` in index.ts.
// Whether a chain needs another warm-up is decided for all samplers alike, in core/chain/retuning.ts.
import type { Target } from "./target.ts";

/** Windows of doubling length, at whose ends the sites and the metric are refitted. */
export const WINDOWS = {
  /** The share of the warm-up that they take. The rest settles the step sizes. */
  share: 0.8,
  /** The share of the warm-up in which moves may leave the posterior, to search for its main mode. */
  searchShare: 0.4,
  shortest: 4,
  /** The Fisher information costs several gradients and varies little, so only one path in so many adds to it. */
  informationPeriod: 3,
  /** A skewed posterior is wider than its mean information says, so the sites take only this share of it. */
  siteSoftness: 0.8,
  /** New sites are weakened further while the mean square of z, which should be about 1, is above this. */
  farthestPoint: 100,
} as const;

export const METRIC = {
  /** A window's variances shrink towards the guess of `roughScales`, which counts as this many draws. */
  shrinkage: 3,
  /** The first and the largest factor by which trajectories that move Q are lengthened. */
  initialStretch: 1.2,
  longestStretch: 4,
} as const;

/** The step size of trajectories. */
export const STEP = {
  targetRejection: 0.15,
  initial: 0.4,
  least: 1e-4,
  most: 1,
  /** A tuned step below this shows that the posterior is skewed. */
  skewed: 0.48,
  /** After so many good trajectories in a row, a step below `tiny` grows `haste` times as fast. */
  runOfSuccesses: 6,
  tiny: 0.07,
  haste: 4,
} as const;

/**
 * The kinds of trajectory. Q needs fewer effective draws than the path and costs more, so only one kind moves it. The
 * long one, of twice the duration, carries the path four times as far in its skewed directions, where it turns slowly.
 */
const JOINT = { movesQ: true, length: 1 };
const LONG = { movesQ: false, length: 2 };
const SHORT = { movesQ: false, length: 1 };

/**
 * A diagonal Q must put a change down to one coordinate or another, and among many there are often two that would do.
 * A long, bent ridge joins the two accounts, which short trajectories seldom cross. So one in every `period` goes far.
 */
export const FAR = { movesQ: true, length: 5, mostSteps: 64, period: 8, fewestCoordinates: 7 } as const;

/** The kinds of trajectory that successive iterations take. */
export const CYCLES = {
  usual: [JOINT, LONG, SHORT],
  /** For a short path with a skewed posterior. More long trajectories cost less there than a longer chain would. */
  skewed: [JOINT, LONG, LONG],
  /** Windows learn only from trajectories that move Q, so they have more of them. */
  windowed: [JOINT, LONG, JOINT, SHORT],
  /** For a warm-up's first iterations, when Q has furthest to go. */
  opening: [JOINT],
} as const;

export const TRAJECTORIES = {
  /** About π/2. The dynamics of a standard normal are a rotation, and a quarter turn gives an independent draw. */
  duration: 1.55,
  /** The iterations of the opening cycle. */
  opening: 15,
  /** A path with fewer states counts as short. */
  shortPath: 400,
  /** A posterior that forces tiny steps is so curved that a trajectory of more steps would get no further. */
  mostSteps: 32,
  /** The limit for those that move Q on a short path, beside a move that does their work for less. */
  mostStepsIfShortened: 4,
  /** Durations and step sizes vary at random within these shares, so that no trajectory keeps returning to its start. */
  jitter: { duration: 0.2, stretchedDuration: 0.5, step: 0.25 },
} as const;

/**
 * The anchors' spacing. Bridges are drawn from the prior alone, so they suit only where the data add little to their
 * precision. These limit that addition, as a share of the prior's precision: on average, and in the worst place.
 */
export const BRIDGES = {
  meanStiffening: 0.15,
  worstStiffening: 1.5,
  /** With fewer states Q is uncertain and may rise far above its present value, so the limits shrink in proportion. */
  longPath: 1000,
} as const;

/** The proposals of random-walk Metropolis moves. */
export const PROPOSALS = {
  targetAcceptance: 0.4,
  gain: 0.1,
  largest: 2,
  /** Each proposal multiplies its tuned size by one of these, since no one size suits the whole posterior. */
  factors: [0.4, 1, 2.5],
} as const;

/** Moves that edit the path directly. A sweep tries each of a move's proposals once. */
const SWEEPS = {
  /** With fewer points than this times the order squared, the posterior may have mass at the edge of the stable region. */
  scarcePoints: 6,
  /** A long path of at most so many coordinates sticks only in places, where moves of the whole path do not help. */
  fewCoordinates: 3,
  /** A sweep's cost grows with the path, so the number of sweeps is this over the path's number of values, up to `most`. */
  budget: 5000,
  most: 6,
} as const;

/** How much more careful the sampler is than in its first warm-up. */
export interface Caution {
  /** Whether a warm-up has failed. The moves that are kept for hard cases are then made too. */
  readonly hasFailed: boolean;
  readonly sweepFactor: number;
  /** Divides the limits of `BRIDGES`. Four times the divisor halves the spacing. */
  readonly bridgeDivisor: number;
}

/** All that follows from `retunes`, the number of times that the chain has discarded its draws and warmed up again. */
export function cautionAfter(retunes: number): Caution {
  return { hasFailed: retunes > 0, sweepFactor: 1 << retunes, bridgeDivisor: 1 << (2 * retunes) };
}

/** An iteration's sweeps of direct moves of the path: none, unless the data are scarce or a warm-up has failed. */
export function pathSweeps({ model, kernel }: Target, caution: Caution): number {
  const order = model.factors[0]?.size ?? 0;
  const isScarce = 2 * kernel.count < SWEEPS.scarcePoints * order * order;
  const isLongAndSimple =
    model.observations.times.length >= TRAJECTORIES.shortPath && model.dimension <= SWEEPS.fewCoordinates;
  if (!isScarce && (!caution.hasFailed || isLongAndSimple)) return 0;
  return Math.min(SWEEPS.most, Math.ceil(SWEEPS.budget / kernel.path.length)) * caution.sweepFactor;
}
