import { parameterNamed } from "../../core/model/terms/index.ts";
import { evidenceSentences, headline } from "../../core/posterior/verdict/sentences.ts";
import type { Verdict } from "../../core/posterior/verdict/verdict.ts";

const labelOf = (parameter: string): string => parameterNamed(parameter).phrase;

/** The verdict in a sentence, or how to get one. A signal's `rate` puts its times in seconds. */
export function verdictFinding(verdict: Verdict | undefined, rate?: number): string {
  if (verdict) return headline(verdict, labelOf, rate).replace(/^the/, "The");
  return "Only a fit under --prior adaptive or --auto says whether a parameter changes: the paper's prior finds change in any series.";
}

/** A paragraph for each parameter, unless the verdict is withheld. */
export function verdictEvidence(verdict: Verdict | undefined, rate?: number): string[] {
  if (!verdict || verdict.some(({ withheld }) => withheld)) return [];
  return [
    ...verdict.map((each) => evidenceSentences(each, labelOf, rate).join(" ").replace(/^the/, "The")),
    "The intervals in brackets hold 95% of the posterior.",
  ];
}
