// A choice in words.
import { max } from "d3-array";
import { exp } from "../math/elementary.ts";
import { counted, listed } from "../wording.ts";
import { type Candidate, usedSeasons } from "./candidate.ts";
import type { Entry } from "./contest.ts";
import type { Periods } from "./periods.ts";

const LONGEST_ODDS = 1000;

function seasonWords(candidate: Candidate, proposed?: Periods): string {
  const periods = usedSeasons(candidate).map(({ period }) => String(period));
  if (periods.length === 0) return "no season";
  return `${periods.length > 1 ? "seasons" : "a season"} of ${listed(periods)} from the ${proposed?.source}`;
}

function orderWords({ order, maOrder }: Candidate): string {
  return `order ${order}${maOrder > 0 ? ` with ${counted(maOrder, "moving-average lag")}` : ""}`;
}

function oddsWords(logOdds: number): string {
  const odds = exp(logOdds);
  return odds > LONGEST_ODDS
    ? `over ${LONGEST_ODDS.toLocaleString("en-US")}`
    : String(Number(odds.toPrecision(2)));
}

/** For a model that takes the place of one with a moving mean. */
export function adriftNote({ isDifferenced }: Candidate): string {
  const outcome = isDifferenced ? "a difference stands in for it" : "it is left out";
  return `A moving mean fits best, but the series returns to it too seldom to pin it down, so ${outcome}.`;
}

/** Names each part of the best model to which there was an alternative, with its odds against the best such. */
export function explain(best: Entry, entries: readonly Entry[], proposed?: Periods): string[] {
  // The mean of differences is a drift. To call it a constant mean would deny a trend.
  const { isDifferenced, seasons } = best.candidate;
  const level = isDifferenced || seasons.some(({ differences }) => differences > 0) ? "drift" : "mean";
  const parts: ((candidate: Candidate) => string)[] = [
    ({ isLog }) => (isLog ? "logarithms" : "no logarithms"),
    ({ isDifferenced }) => (isDifferenced ? "a difference" : "no difference"),
    (candidate) => seasonWords(candidate, proposed),
    orderWords,
    ({ volatility }) => (volatility ? "a moving variance" : "a constant variance"),
    ({ isMoving }) => `a ${isMoving ? "moving" : "constant"} ${level}`,
  ];
  const choices = parts.flatMap((describe) => {
    const chosen = describe(best.candidate);
    const rival = max(entries, ({ candidate, score }) =>
      describe(candidate) === chosen ? undefined : score,
    );
    return rival === undefined ? [] : `${chosen} (${oddsWords(best.score - rival)} to 1)`;
  });
  if (choices.length === 0) return [];
  return [
    `Compared ${counted(entries.length, "model")} by their evidence. Each choice has its odds against the best model without it.`,
    `Chose ${listed(choices)}.`,
  ];
}
