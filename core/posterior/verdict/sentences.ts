// A verdict in words, for the terminal and the report.
import { groups } from "d3-array";
import { withheldSentence } from "../../chain/failure.ts";
import { parameterNamed } from "../../model/terms/index.ts";
import { inSeconds } from "../../series/time-step.ts";
import { listed } from "../../wording.ts";
import type { Interval, Jump, Moment, ParameterVerdict, Verdict } from "./verdict.ts";

/** How a parameter is written, such as `φ₁` for `phi1`. */
type Label = (parameter: string) => string;

/** The headline names no more jumps of a parameter than this. */
const DATES_IN_HEADLINE = 3;

/** A date, or else seconds for a signal with this many samples per second, or else t. */
export function timeOf({ t, date }: Moment, rate?: number): string {
  return date ?? (rate ? inSeconds(t, rate) : `t = ${t}`);
}

/** Two significant digits, and no exponent for a size that a reader would write out. */
const sizeOf = (value: number): string => String(Number(value.toPrecision(2)));

function percent(probability: number): string {
  return probability > 0.999 ? "over 99.9%" : `${Math.floor(1000 * probability) / 10}%`;
}

/** @example movement({ median: -0.4, low: -0.5, high: -0.3 }) // "falls by 0.4 (0.3 to 0.5)" */
function movement({ median, low, high }: Interval): string {
  const [verb, ends] = median < 0 ? ["falls", [-high, -low]] : ["rises", [low, high]];
  return `${verb} by ${sizeOf(Math.abs(median))} (${ends.map(sizeOf).join(" to ")})`;
}

function jumpSentence(jump: Jump, rate?: number): string {
  const { earliest, latest, size, probability } = jump;
  const ends = [earliest, latest].map((end) => timeOf(end, rate).replace(/^t = /, ""));
  const interval = earliest.t < latest.t ? ` (${ends.join(" to ")})` : "";
  return `It ${movement(size)} in a jump near ${timeOf(jump, rate)}${interval}, whose probability is ${percent(probability)}.`;
}

/** One parameter's verdict with its evidence, a sentence to an item, or none if it is withheld. Intervals hold 95%. */
export function evidenceSentences(verdict: ParameterVerdict, label: Label = String, rate?: number): string[] {
  const { parameter, finding, changes, withheld, bentBy, evidence, greatestRange, jumps } = verdict;
  if (withheld) return [];
  if (bentBy) {
    return [
      `${label(parameter)} shows no clear change: it moves in the fit, but a step as high as the mean's near ${timeOf(bentBy, rate)} can cause that. ` +
        "To judge it, fit each side on its own.",
    ];
  }
  const span = `from ${timeOf(evidence.from, rate)} to ${timeOf(evidence.to, rate)}`;
  if (changes) {
    return [
      `${label(parameter)} changes: it ${movement(evidence)} ${span}, and ${percent(evidence.probability)} of the draws agree on the direction.`,
      ...jumps.map((jump) => jumpSentence(jump, rate)),
    ];
  }
  const bound = `its range over time is below ${sizeOf(greatestRange)} with probability 95%`;
  if (finding === "constant") return [`${label(parameter)} stays constant: ${bound}.`];
  return [
    `${label(parameter)} shows no clear change: ${percent(evidence.probability)} of the draws agree on its direction ${span}, ` +
      `and ${bound}.`,
  ];
}

/** What a parameter does, with the verb in the plural. A stored verdict may be older than `finding`, and is then unclear. */
function predicateOf({ finding, changes, jumps }: ParameterVerdict, rate?: number): string {
  if (finding === "constant") return "stay constant";
  if (!changes) return "show no clear change";
  if (jumps.length === 0) return "change";
  if (jumps.length > DATES_IN_HEADLINE) return `change, with ${jumps.length} jumps`;
  return `change, with ${jumps.length > 1 ? "jumps" : "a jump"} near ${listed(jumps.map((jump) => timeOf(jump, rate)))}`;
}

function sharesUnits(verdict: Verdict): boolean {
  return verdict.length === 1 || verdict.every(({ parameter }) => parameterNamed(parameter).isCoefficient);
}

/** @example headline(verdict) // "phi1 changes, with a jump near 2008-09; phi2 and phi3 stay constant within 0.12." */
export function headline(verdict: Verdict, label: Label = String, rate?: number): string {
  if (verdict.some(({ withheld }) => withheld)) return withheldSentence("verdict");
  const clauses = groups(verdict, (each) => predicateOf(each, rate)).map(([predicate, alike]) => {
    const subject = listed(alike.map(({ parameter }) => label(parameter)));
    const range = Math.max(...alike.map(({ greatestRange }) => greatestRange));
    const within = alike[0].finding === "constant" && sharesUnits(alike) ? ` within ${sizeOf(range)}` : "";
    return `${subject} ${alike.length > 1 ? predicate : predicate.replace(/^\w+/, "$&s")}${within}`;
  });
  return `${clauses.join("; ")}.`;
}
