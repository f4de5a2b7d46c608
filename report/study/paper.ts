// Which figure of the paper each plot matches. Those with an S are in its supplement.
import { layoutOf } from "../../core/model/layout.ts";
import { experimentSettings, truthOfExperiment } from "../../core/study/jobs.ts";
import type { Experiment, SimulatedExperiment, Study } from "../../core/study/study.ts";
import type { Block } from "../page/page.ts";
import { leadsWithFrontier } from "./frontier.ts";

/** By the end of a figure's name. */
type Numbers = Readonly<Record<string, readonly string[]>>;

const SIMULATED = new Map<string, Numbers>([
  [
    "dahlhaus",
    {
      efficiency: ["5"],
      "sampling-dw-15": ["6"],
      "sampling-bw-30-15": ["7"],
      "best-dw-30": ["S1"],
      "worst-bw-60-30": ["S2"],
    },
  ],
  ["static-ar3", { efficiency: ["8"], "sampling-dw-15": ["S3"], "sampling-bw-30-15": ["S4"] }],
  [
    "near-unit-root",
    { triangle: ["9"], efficiency: ["10"], "sampling-dw-15": ["S5"], "sampling-bw-30-15": ["S6"] },
  ],
]);

/** The paper draws the rescaled taper and the untapered boundary correction in figures of their own. */
const EGG_PRICES: Numbers = {
  series: ["11"],
  "bands-dw-50": ["12", "14", "15"],
  "bands-bw-100-50": ["13", "14", "15"],
  "spectrogram-dw-50": ["16"],
  "spectrogram-bw-100-50": ["16"],
  "transfer-dw-50": ["17"],
  "transfer-bw-100-50": ["17"],
  "bands-dw-25": ["S7", "S9", "S10"],
  "bands-bw-50-25": ["S8", "S9", "S10"],
};

const PAPER_LENGTH = 1500;

/** Another length, noise, model or kind of prior makes it another experiment. */
function isAsInPaper(study: Study, experiment: SimulatedExperiment): boolean {
  const { length, order } = truthOfExperiment(experiment);
  const { isAutoregression, dimension } = layoutOf(experiment);
  const { noise = "normal" } = experiment.simulation;
  const { kind = "paper" } = experimentSettings(study, experiment).prior;
  return (
    length === PAPER_LENGTH &&
    noise === "normal" &&
    isAutoregression &&
    dimension === order &&
    kind === "paper"
  );
}

function numbersFor(study: Study, experiment: Experiment): Numbers | undefined {
  if (experiment.cell || leadsWithFrontier(study.likelihoods)) return undefined;
  if (experiment.kind === "real") return study.name === "egg-prices" ? EGG_PRICES : undefined;
  const { simulation } = experiment;
  return simulation.kind === "built-in" && isAsInPaper(study, experiment)
    ? SIMULATED.get(simulation.name)
    : undefined;
}

/** An experiment's blocks, in which each figure that the paper has too says so. */
export function withPaperFigures(study: Study, experiment: Experiment, blocks: readonly Block[]): Block[] {
  const numbers = numbersFor(study, experiment) ?? {};
  const marked = (block: Block): Block => {
    if (typeof block === "string") return block;
    if ("blocks" in block) return { ...block, blocks: block.blocks.map(marked) };
    if (!("drawing" in block)) return block;
    const inPaper = numbers[block.name.slice(experiment.name.length + 1)];
    if (!inPaper) return block;
    const caveat = experiment.kind === "real" ? " The paper's series is weekly egg prices." : "";
    return { ...block, inPaper, caption: block.caption + caveat };
  };
  return blocks.map(marked);
}
