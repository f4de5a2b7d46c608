// A client's options as flags, and the flags in a message as that client's options.
import type { Option } from "commander";
import { InputError } from "../../core/errors.ts";

export const LANGUAGES = {
  python: { equals: "=", yes: "True", no: "False", list: (items: string) => `[${items}]` },
  r: { equals: " = ", yes: "TRUE", no: "FALSE", list: (items: string) => `c(${items})` },
} as const;

export type Language = keyof typeof LANGUAGES;

/**
 * The words for one option. `burn_in` is --burn-in, and false is --no-…. A list repeats a flag that may be repeated,
 * and is otherwise joined by commas. What the command does not know is passed on, for it to refuse.
 */
export function flagsOf(name: string, value: unknown, known: readonly Option[]): string[] {
  if (value === null) return [];
  const flag = `--${name.replaceAll("_", "-")}`;
  const option = known.find(({ long }) => long === flag);
  const negated = known.find(({ long }) => long === `--no-${flag.slice(2)}`);
  if (!option && !negated) return [flag];
  if (typeof value === "boolean") {
    if (option?.required) return [`${flag}=${value ? "yes" : "no"}`];
    // A switch that has only one form is the other way by default.
    const chosen = (value ? option : negated)?.long;
    return chosen ? [chosen] : [];
  }
  const items = [value].flat().map((item) => (typeof item === "object" ? JSON.stringify(item) : item));
  if (!option?.required)
    throw new InputError(`${flag} is a switch: give a boolean, not ${items.join(", ")}.`);
  if (items.length === 0) return [`${flag}=none`];
  const words = option.description.includes("may be repeated") ? items : [items.join(",")];
  return words.map((word) => `${flag}=${word}`);
}

/** What follows a flag as its value and not as the rest of the sentence: a number, quoted text, or the like of dw-15. */
const VALUE = /^(-?\d|["']|[A-Z]+$|[\w.]+=|[a-z]+-\d|(auto|none|time)$)/;
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;
/** Users' text in double quotes, or a flag with the word or placeholder after it. */
const QUOTED_OR_FLAG =
  /"(?:[^"\\\n]|\\.)*"|(?<![\w/-])--([a-z][a-z-]*)(?: (<[^>]*>|"[^"\n]*"|'[^'\n]*'|(?!--)[^\s()]*[^\s().,;:]))?/g;

/** @example asOptions("Try --gaps skip or --no-volatility.", "r", options) // 'Try `gaps = "skip"` or `volatility = FALSE`.' */
export function asOptions(message: string, language: Language, known: readonly Option[]): string {
  const { equals, yes, no, list } = LANGUAGES[language];
  const spell = (whole: string, flag?: string, next?: string): string => {
    if (flag === undefined) return whole;
    const option = known.find(({ long }) => long === `--${flag}`);
    const name = flag.replace(/^no-/, "").replaceAll("-", "_");
    const rest = next === undefined || next.startsWith("<") ? "" : ` ${next}`;
    if (option?.negate) return `\`${name}${equals}${no}\`${rest}`;
    if (option?.isBoolean()) return `\`${name}${equals}${yes}\`${rest}`;
    if (!option || !next || !(VALUE.test(next) || option.argChoices?.includes(next)))
      return `\`${name}\`${rest}`;
    const isBare = NUMBER.test(next) || /^[A-Z]+$/.test(next);
    return `\`${name}${equals}${isBare ? next : JSON.stringify(next.replace(/^(["'])(.*)\1$/, "$2"))}\``;
  };
  // Flags in a row become arguments that can be pasted into a call, where a name may come only once.
  const joined = (run: string): string => {
    const pairs = run.slice(1, -1).split("` `");
    const values = new Map<string, string[]>();
    for (const [name, ...value] of pairs.map((pair) => pair.split(equals)))
      values.set(name, [...(values.get(name) ?? []), value.join(equals)]);
    const written = [...values].map(([name, all]) =>
      all[0] === "" ? name : `${name}${equals}${all.length > 1 ? list(all.join(", ")) : all[0]}`,
    );
    return `\`${written.join(", ")}\``;
  };
  return message
    .replace(QUOTED_OR_FLAG, spell)
    .replace(/'(`\w+`)'/g, "$1")
    .replace(/`\w[^`\n]*`(?: `\w[^`\n]*`)+/g, joined);
}
