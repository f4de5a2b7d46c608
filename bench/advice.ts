// Follows the advice from a bare `fit` of each series in a folder, as a user would who does just what is printed.
// `--data DIR` is the folder, and `--only NAME` keeps to the files whose names contain it. Words after `--` go to every fit.
// Each series takes two routes: by the pointer to --auto, and by the warnings' own fixes alone. `--route` picks one.
// A route that ends in a warning about sampling has failed, whatever that says, and so has a fit that takes `--limit` seconds.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { measureCommand, OutOfTime, scratchFolder } from "./support/measure.ts";

const TARGET_COMMANDS = 3;
const MOST_COMMANDS = 5;
const ROUTES = ["auto", "fixes"];
/** What the reader asks for before any fit, which is no advice about the model. */
const READING: Readonly<Record<string, string>> = {
  "SN_m_tot_V2.0.csv": "--column 4",
  "soi.dat": "--gaps skip",
};

const { values: options, positionals: extra } = parseArgs({
  options: {
    data: { type: "string" },
    only: { type: "string", default: "" },
    route: { type: "string" },
    limit: { type: "string", default: "120" },
  },
  allowPositionals: true,
});
const { data, only, route: onlyRoute, limit } = options;
if (!data) {
  console.error("Give a folder of series with --data DIR.");
  process.exit(2);
}

/** A flag with its value, if it has one. */
const settingsIn = (text: string): string[] =>
  text.match(/--[a-z-]+(?: (?!--|with |and )\w[\w:,-]*\w| \w\b)?/g) ?? [];
/** A season is one of several, so its period is part of what it sets. */
const nameOf = (setting: string): string => setting.split(setting.startsWith("--season") ? ":" : " ")[0];

/** The settings after a warning's opening fix. One that takes a judgement, such as marking values as missing, changes none. */
function heed(settings: readonly string[], warning: string): readonly string[] {
  const [fix] = warning.split(/: |\. |, or /);
  const named = /^(Use|Add|Try|Leave out) /.test(fix) ? settingsIn(fix) : [];
  const kept = settings.filter(
    (old) => !named.some((each) => nameOf(each) === nameOf(old.replace("--no-", "--"))),
  );
  return fix.startsWith("Leave out") ? kept : [...kept, ...named];
}

interface Run {
  readonly warnings: readonly string[];
  /** Whether the sampler gave no warning. */
  readonly isSettled: boolean;
  readonly pointsToAuto: boolean;
  /** The settings that give this fit without --auto. */
  readonly settings: readonly string[];
}

interface Summary {
  readonly warnings: readonly string[];
  readonly diagnostics: { readonly warnings: readonly string[] };
  readonly auto?: { readonly flags: readonly string[] };
}

const out = scratchFolder();
const runs = new Map<string, Run>();

function run(file: string, settings: readonly string[]): Run {
  const words = ["fit", file, ...settings.flatMap((setting) => setting.split(" "))];
  const known = runs.get(words.join(" "));
  if (known) return known;
  console.log(`  fit ${settings.join(" ")}`);
  const command = [...words, ...extra, "--json", "--out", out];
  const { stdout, stderr, cpuSeconds } = measureCommand(command, undefined, Number(limit));
  const { warnings, diagnostics, auto }: Summary = JSON.parse(stdout);
  const given = new Set(settingsIn(extra.join(" ")));
  const chosen = auto && settingsIn(auto.flags.join(" ")).filter((setting) => !given.has(setting));
  const result = {
    warnings,
    isSettled: diagnostics.warnings.length === 0,
    pointsToAuto: stderr.includes("Try --auto"),
    settings: chosen ?? settings,
  };
  console.log(`    ${cpuSeconds.toFixed(0)} CPU s${chosen ? `, as ${chosen.join(" ")}` : ""}`);
  for (const warning of warnings) console.log(`    ${warning}`);
  runs.set(words.join(" "), result);
  return result;
}

/** How a route ends where the warnings leave no setting to change. */
function endOf({ warnings, isSettled }: Run): string {
  if (!isSettled) return "unsettled";
  if (warnings.length === 0) return "clean";
  return warnings.every((text) => text.includes("does not suit")) ? "unsuited" : "stuck";
}

function follow(file: string, first: readonly string[], route: string): { commands: number; end: string } {
  let [settings, commands] = [first, 1];
  try {
    for (; ; commands++) {
      const last = run(file, settings);
      const next =
        route === "auto" && last.pointsToAuto
          ? [...settings, "--auto"]
          : last.warnings.reduce(heed, last.settings);
      if (next.toSorted().join() === last.settings.toSorted().join()) return { commands, end: endOf(last) };
      if (commands === MOST_COMMANDS) return { commands, end: "unfinished" };
      settings = next;
    }
  } catch (error) {
    if (error instanceof OutOfTime) return { commands, end: "too slow" };
    throw error;
  }
}

const rows = readdirSync(data)
  .filter((name) => /\.(csv|dat|txt|wav)$/.test(name) && name.includes(only))
  .flatMap((name) =>
    ROUTES.filter((route) => route === (onlyRoute ?? route)).map((route) => {
      console.log(`${name}, by ${route}`);
      const { commands, end } = follow(join(data, name), settingsIn(READING[name] ?? ""), route);
      const met = commands <= TARGET_COMMANDS && ["clean", "unsuited"].includes(end);
      return { series: name, route, commands, end, met };
    }),
  );
console.table(rows);
if (rows.some(({ route, met }) => route === "auto" && !met)) process.exitCode = 1;
