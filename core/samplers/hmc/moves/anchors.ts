// Direct edits of one coordinate's anchors. The target must be whitened and evaluated again afterwards.
import { foldedIndex } from "../fold.ts";
import type { Target } from "../target.ts";

export function anchorIndex({ fold, model }: Target, k: number, anchor: number): number {
  return foldedIndex(anchor, fold.links, model.dimension) + 2 * k;
}

export function incrementOf(target: Target, k: number, link: number): number {
  const { anchors } = target.kernel;
  return anchors[anchorIndex(target, k, link + 1)] - anchors[anchorIndex(target, k, link)];
}

/** Adds to the anchors between two links, the earlier first. Only those two links' increments change. */
export function raiseBetween(target: Target, k: number, first: number, second: number, rise: number): void {
  const { anchors } = target.kernel;
  for (let anchor = first + 1; anchor <= second; anchor++) anchors[anchorIndex(target, k, anchor)] += rise;
  // The middle anchor stands in both lanes.
  const middle = anchorIndex(target, k, target.fold.links);
  anchors[middle + 1] = anchors[middle];
}
