import type { ChainSettings } from "../../chain/settings.ts";
import { REFERENCE_LIKELIHOOD } from "../../likelihoods/index.ts";
import { parseLikelihood } from "../../likelihoods/likelihood.ts";
import type { Spell } from "../../wording.ts";
import type { Verdict } from "./verdict.ts";

/** A note, if a change is claimed under a likelihood that is too sure of itself. docs/accuracy.md has the rates. */
export function overlapNotes(
  { likelihood }: Pick<ChainSettings, "likelihood">,
  verdict: Verdict | undefined,
  spell: Spell,
): string[] {
  if (!(parseLikelihood(likelihood).countsValuesTwice && verdict?.some(({ changes }) => changes))) return [];
  return [
    `Its windows overlap, so ${likelihood} counts a value more than once, and the verdict may claim change that is not there. ` +
      `Confirm it with ${spell("likelihood", REFERENCE_LIKELIHOOD)}, or with a block likelihood that ends in -balanced.`,
  ];
}
