import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { COMMAND } from "../built-command.ts";

/** Starts the command. `ended` gives its exit code and output. */
export function start(args, nodeFlags = [], main = COMMAND) {
  const child = spawn(process.execPath, [...nodeFlags, main, ...args.map(String)]);
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  return { child, ended: once(child, "close").then(([code]) => ({ code, ...output })) };
}

export const whittleFarm = (...args) => start(args).ended;

export function writeSpec(folder, spec, name = "study.json") {
  const path = join(folder, name);
  writeFileSync(path, typeof spec === "string" ? spec : JSON.stringify(spec));
  return path;
}

export const readCsv = (...path) => parse(readFileSync(join(...path)), { columns: true });
