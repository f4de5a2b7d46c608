import { expect, test } from "vitest";
import { asOptions, flagsOf } from "../../cli/client/options.ts";
import { createProgram } from "../../cli/program.ts";

const [{ options }] = (await createProgram("fit")).commands;

test.each([
  ["burn_in", 5, ["--burn-in=5"]],
  ["missing", "--x", ["--missing=--x"]],
  ["seed", null, []],
  ["auto", true, ["--auto"]],
  ["auto", false, []],
  ["volatility", false, ["--no-volatility"]],
  ["standardize", true, []],
  ["header", false, ["--header=no"]],
  ["season", [4, "12:0,1,1"], ["--season=4", "--season=12:0,1,1"]],
  ["season", [], ["--season=none"]],
  ["prior_scale", [0.1 + 0.2, 1], ["--prior-scale=0.30000000000000004,1"]],
  ["unheard_of", false, ["--unheard-of"]],
])("the option %s = %j becomes %j", (name, value, flags) => {
  expect(flagsOf(name, value, options)).toEqual(flags);
});

test("a switch takes only a boolean", () => {
  expect(() => flagsOf("volatility", "no", options)).toThrow("--volatility is a switch");
});

test.each([
  ["Try --gaps skip, or --burn-in 500.", 'Try `gaps="skip"`, or `burn_in=500`.'],
  ["--column picks it (--no-standardize).", "`column` picks it (`standardize=False`)."],
  ["option '--sampler <kind>' is invalid", "option `sampler` is invalid"],
  ['The id "--auto" is in a/--auto', 'The id "--auto" is in a/--auto'],
  [
    "As: --volatility --season 4 --season 12:0,1,1 --likelihood time-50",
    'As: `volatility=True, season=[4, "12:0,1,1"], likelihood="time-50"`',
  ],
])("%s is respelled", (message, python) => {
  expect(asOptions(message, "python", options)).toBe(python);
});

test("R has its own spelling", () => {
  expect(asOptions("--auto --season 4 --season 7", "r", options)).toBe("`auto = TRUE, season = c(4, 7)`");
});
