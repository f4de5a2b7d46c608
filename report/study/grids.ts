// The sections of the page for entries with factors: what each factor did, and then single cells while there is room.
import { sum } from "d3-array";
import { REFERENCE_LIKELIHOOD } from "../../core/likelihoods/index.ts";
import { type CellDifference, type Difference, differencesOf } from "../../core/measures/differences.ts";
import { type FactorGrid, MEASURES } from "../../core/measures/grid.ts";
import type { Experiment } from "../../core/study/study.ts";
import { type Block, folded, type Section } from "../page/page.ts";
import type { TableEntry } from "../page/sortable-table.ts";
import { counted } from "../text.ts";
import { AGAINST_TIME, factorFigure, MEASURE_LABELS } from "./factor-figure.ts";
import { count, measure } from "./tables.ts";

/** No further figure is begun once those of the grids take this many characters, so the page stays under 15 MB. */
const MAX_MARKUP = 7_000_000;
const MAX_CELLS_DRAWN = 12;
/** A factor is drawn apart at each level of another that has up to this many. */
const MAX_LEVELS_APART = 5;
const MAX_DIFFERENCES = 200;

function sizeOf(block: Block): number {
  if (typeof block === "string") return block.length;
  if ("drawing" in block) return block.drawing.markup.length;
  return "blocks" in block ? sum(block.blocks, sizeOf) : JSON.stringify(block).length;
}

/** `cellBlocks` draws one cell as an experiment of its own. */
export async function gridSections(
  grids: readonly FactorGrid[],
  likelihoods: readonly string[],
  cellBlocks: (cell: Experiment) => Promise<Block[]>,
): Promise<Section[]> {
  let room = MAX_MARKUP;
  const ifRoom = async (draw: () => Block[] | Promise<Block[]>): Promise<Block[]> => {
    const blocks = room > 0 ? await draw() : [];
    room -= sum(blocks, sizeOf);
    return blocks;
  };
  const sections = grids.map((grid) => ({ grid, title: grid.entry, blocks: [] as Block[] }));

  // Three passes, so that the room goes first to what matters most.
  for (const { grid, blocks } of sections) {
    for (const factor of grid.factors)
      blocks.push(...(await ifRoom(() => factorFigure(grid, factor, likelihoods))));
    blocks.push(
      ...folded("Differences between cells", await ifRoom(() => differenceTable(grid, likelihoods))),
    );
  }
  for (const { grid, blocks } of sections) {
    for (const [index, factor] of grid.factors.entries()) {
      for (const other of grid.factors.slice(index + 1)) {
        const [across, apart] =
          grid.levels(other).length > grid.levels(factor).length ? [other, factor] : [factor, other];
        if (grid.levels(apart).length > MAX_LEVELS_APART) continue;
        const figures = await ifRoom(() =>
          grid.levels(apart).flatMap((level) => factorFigure(grid, across, likelihoods, { [apart]: level })),
        );
        blocks.push(...folded(`The measures against ${across}, at each level of ${apart}`, figures));
      }
    }
  }
  for (const { grid, blocks } of sections) {
    const undrawn: Experiment[] = [];
    for (const [index, cell] of grid.cells.entries()) {
      const drawn = index < MAX_CELLS_DRAWN ? await ifRoom(() => cellBlocks(cell)) : [];
      if (drawn.length === 0) undrawn.push(cell);
      blocks.push(...folded(`The cell ${cell.name}`, drawn));
    }
    if (undrawn.length === 0) continue;
    blocks.push(
      `This page has no room for the figures of ${counted(undrawn.length, "cell")}. To draw one, run the study again ` +
        `with its name, as in --experiments ${undrawn[0].name}, which reuses the stored results.`,
    );
  }
  return sections;
}

function differenceTable(grid: FactorGrid, likelihoods: readonly string[]): Block[] {
  const rows: CellDifference[] = [];
  let cut = false;
  for (const row of differencesOf(grid, likelihoods)) {
    cut = rows.length === MAX_DIFFERENCES;
    if (cut) break;
    rows.push(row);
  }
  const estimateOf = (row: Difference, name: (typeof MEASURES)[number]) =>
    row.likelihood === REFERENCE_LIKELIHOOD && AGAINST_TIME.includes(name) ? undefined : row.measures[name];
  const shown = MEASURES.filter((name) => rows.some((row) => estimateOf(row, name)));
  const entries = (row: CellDifference): TableEntry[] => [
    row.experiment.slice(grid.entry.length + 1).replaceAll("/", ", ") +
      `, less that with ${row.factor}=${grid.levels(row.factor)[0]}`,
    row.likelihood,
    count(row.replicates),
    ...shown.map((name) =>
      measure(estimateOf(row, name)?.value ?? null, 4, estimateOf(row, name)?.standardError),
    ),
  ];
  return [
    {
      headings: ["Cell", "Likelihood", "n", ...shown.map((name) => MEASURE_LABELS[name])],
      rows: rows.map(entries),
      layout: { grouped: true },
      caption:
        "Each cell less the one with the first level of a factor, over the n replicates that both finished, with paired " +
        `standard errors in brackets.${cut ? ` These are the first ${MAX_DIFFERENCES} rows of differences.csv.` : ""}`,
    },
  ];
}
