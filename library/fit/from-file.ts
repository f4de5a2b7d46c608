import { basename } from "node:path";
import { fields } from "../../core/study/check.ts";
import { loadSeries } from "../../input/load-series.ts";
import { SERIES_KEYS, type SeriesSettings } from "../../input/settings.ts";
import { conditionsOf } from "../../input/where.ts";
import type { Caller } from "../caller.ts";
import { checkOptions } from "../options.ts";
import { FIT_KEYS } from "./options.ts";
import type { NamedFit } from "./outputs.ts";
import { type PlanOptions, planFit } from "./plan-fit.ts";

const optionsSchema = fields({ ...FIT_KEYS, ...SERIES_KEYS });

/** Reads a series from a file, or from standard input for `-`, and prepares its fit. */
export async function fitFromFile(
  file: string,
  options: PlanOptions & SeriesSettings,
  caller: Caller,
): Promise<NamedFit> {
  const checked = checkOptions(optionsSchema, options, caller);
  const loaded = await loadSeries({ ...checked, file, spelling: caller.spelling });
  const name = file === "-" ? loaded.name : `${basename(file)}, ${loaded.name}`;
  return {
    ...planFit(loaded, { ...checked, rate: checked.rate ?? loaded.rate }, caller),
    name,
    where: conditionsOf(checked),
  };
}
