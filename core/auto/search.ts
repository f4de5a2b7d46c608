// A stepwise search for the most probable model, from a few starts at once.
import { max, sort } from "d3-array";
import { type Candidate, movesFrom } from "./candidate.ts";
import type { Contest, Entry } from "./contest.ts";

/** A climb is given up once it trails the leader by more than so many nats, plus so many times its last round's gain. */
const HOPE = { margin: 3, rounds: 1 };

/** The candidate with the user's own settings put in, or undefined if it may not be chosen. */
export type Admit = (candidate: Candidate) => Candidate | undefined;

/** Every model that was tried, the most probable first. None if no start is admitted. */
export function search(contest: Contest, starts: readonly Candidate[], admit: Admit): Entry[] {
  const tried = new Set<Entry>();
  function score(moved: Candidate, near?: Entry): Entry | undefined {
    const candidate = admit(moved);
    const entry = candidate && contest.score(candidate, near);
    if (entry) tried.add(entry);
    return entry;
  }

  /** Makes the best move of each group in turn, if it is a gain. */
  function round(start: Entry): Entry {
    let best = start;
    const moves = (): Partial<Candidate>[][] => movesFrom(best.candidate, contest.shiftsFor(best.candidate));
    for (const group of moves().keys()) {
      const from = best;
      for (const move of moves()[group]) {
        const entry = score({ ...from.candidate, ...move }, from);
        if (entry && entry.score > best.score) best = entry;
      }
    }
    return best;
  }

  let climbers = starts.flatMap((start) => score(start) ?? []);
  while (climbers.length > 0) {
    const climbs = [...new Set(climbers)].map((from) => ({ from, to: round(from) }));
    const lead = max(tried, (entry) => entry.score) ?? 0;
    climbers = climbs
      .filter(
        ({ from, to }) =>
          to !== from && lead - to.score <= HOPE.margin + HOPE.rounds * (to.score - from.score),
      )
      .map(({ to }) => to);
  }
  return sort(tried, (entry) => -entry.score);
}
