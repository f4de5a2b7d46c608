import type { ObservedModel } from "../../../model/model.ts";
import { adaptiveWalk } from "./adaptive.ts";
import { paperWalk } from "./paper.ts";
import type { WalkPrior } from "./prior.ts";

export function walkPrior(model: ObservedModel): WalkPrior {
  switch (model.prior.kind) {
    case "paper":
      return paperWalk(model.prior);
    case "adaptive":
      return adaptiveWalk(model.prior, model);
  }
}
