// The draws as users get them: draws.csv, with a row for each, and the paths of a fit in a program.
import { columnsOf } from "../../core/chain/columns.ts";
import { type ChainDraws, monitoredWithPath } from "../../core/chain/draws.ts";
import { modelOf } from "../../core/model/model.ts";
import { columnOverTime, stateGridOf, tableTimes } from "../../core/posterior/interpolation.ts";
import { type CsvValue, single, writeCsv } from "../output/csv.ts";

export interface PathDraws {
  /** The t of each value of a path: every t, or past 250,000 points that of each state. */
  readonly times: readonly number[];
  /** For each parameter, chain and kept draw, the path over `times`. */
  readonly values: Readonly<Record<string, readonly (readonly Float32Array[])[]>>;
  /** For each chain, the index in `draws` of the draw that each path belongs to. */
  readonly drawIndexes: readonly (readonly number[])[];
}

/** Reads parameter j from a kept path, at any t and in the series' own units. */
function pathReader(
  chains: readonly ChainDraws[],
): (chain: number, i: number, j: number) => (t: number) => number {
  const { parameters } = modelOf(chains[0].settings);
  const grid = stateGridOf(chains[0]);
  return (chain, i, j) => {
    const convert = parameters[j].inOwnUnits(chains[chain]);
    const valueAt = columnOverTime(grid, chains[chain].paths[i], parameters.length, j);
    return (t) => convert(valueAt(t));
  };
}

export function pathDrawsOf(chains: readonly ChainDraws[]): PathDraws {
  const times = Array.from(tableTimes(stateGridOf(chains[0])));
  const read = pathReader(chains);
  const pathsOf = (j: number): Float32Array[][] =>
    chains.map(({ paths }, chain) => paths.map((_, i) => Float32Array.from(times, read(chain, i, j))));
  const { parameters } = modelOf(chains[0].settings);
  return {
    times,
    values: Object.fromEntries(parameters.map(({ name }, j) => [name, pathsOf(j)])),
    drawIndexes: chains.map(({ paths, pathStride, stride }) =>
      paths.map((_, i) => (i * pathStride) / stride),
    ),
  };
}

/** `sigma2` is empty under stochastic volatility. With paths, only the draws whose paths were kept have a row. */
export function writeDraws(file: string, chains: readonly ChainDraws[], withPaths: boolean): Promise<void> {
  const [{ settings, times, scale }] = chains;
  const model = modelOf(settings);
  const { staticNames } = columnsOf(model, times.length);
  const { parameters } = model;
  const read = pathReader(chains);
  const pathTimes = withPaths ? Array.from(tableTimes(stateGridOf(chains[0]))) : [];
  const pathNames = parameters.flatMap(({ name }) => pathTimes.map((t) => `${name}[${t}]`));

  const staticCells = (chain: number, draw: number, row: Float64Array): CsvValue[] => [
    chain + 1,
    draw + 1,
    model.hasConstantVariance ? row[0] * (scale * scale) : null,
    ...row.subarray(1, staticNames.length),
  ];
  function* staticRows(): Generator<CsvValue[]> {
    for (const [index, { monitored, stride }] of chains.entries()) {
      for (const [i, row] of monitored.entries()) yield staticCells(index, i * stride, row);
    }
  }
  function* pathRows(): Generator<CsvValue[]> {
    for (const [index, chain] of chains.entries()) {
      for (const i of chain.paths.keys()) {
        const cells = staticCells(index, i * chain.pathStride, monitoredWithPath(chain, i));
        for (let j = 0; j < parameters.length; j++) {
          const valueAt = read(index, i, j);
          for (const t of pathTimes) cells.push(single(valueAt(t)));
        }
        yield cells;
      }
    }
  }
  return writeCsv(
    file,
    ["chain", "draw", ...staticNames, ...pathNames],
    withPaths ? pathRows() : staticRows(),
  );
}
