// What a call from Python or R costs beyond the command. Run `.ci/clients` first, which installs the Python package.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { simulate } from "../index.ts";
import { median } from "./support/measure.ts";

const MOST_SECONDS = 0.3;
const ROUNDS = Number(process.argv[2] ?? 9);
const ROOT = join(import.meta.dirname, "..");
const BIN = join(ROOT, "clients/python/.venv/bin");

// Each session takes turns between the bare command and a call. A line has the CPU seconds of both, children included.
const PYTHON = `
import os, subprocess, numpy, whittle_farm, whittle_farm_command
values = numpy.loadtxt("series.txt")
flags = "fit series.txt --draws 200 --chains 1 --threads 1 --forecast 12 --out out".split()
def seconds(work):
    before = sum(os.times()[:4])
    work()
    return sum(os.times()[:4]) - before
for _ in range(${ROUNDS}):
    print(
        seconds(lambda: subprocess.run(whittle_farm_command.words() + flags, check=True, capture_output=True)),
        seconds(lambda: whittle_farm.fit(values, draws=200, chains=1, threads=1, forecast=12, quiet=True)),
    )`;
const R = `
values <- scan("series.txt", quiet = TRUE)
flags <- "fit series.txt --draws 200 --chains 1 --threads 1 --forecast 12 --out out"
seconds <- function(work) sum(system.time(work)[-3])
for (round in 1:${ROUNDS}) cat(
  seconds(stopifnot(system2("whittle-farm", flags, stdout = FALSE, stderr = FALSE) == 0)),
  seconds(whittlefarm::wf_fit(values, draws = 200, chains = 1, threads = 1, forecast = 12, quiet = TRUE)),
  fill = TRUE
)`;

const cwd = mkdtempSync(join(tmpdir(), "clients-"));
const env = { ...process.env, PATH: `${BIN}:${process.env.PATH}`, R_LIBS: cwd };
const run = (program: string, ...words: string[]): string =>
  execFileSync(program, words, { cwd, env, encoding: "utf8", stdio: "pipe" });
try {
  writeFileSync(join(cwd, "series.txt"), simulate("dahlhaus").values.join("\n"));
  run("R", "CMD", "INSTALL", join(ROOT, "clients/r"));
  for (const [program, script] of Object.entries({ python: PYTHON, Rscript: R })) {
    writeFileSync(join(cwd, "script"), script);
    const lines = run(program, "script").trim().split("\n");
    const rounds = lines.map((line) => line.split(" ").map(Number));
    const command = median(rounds.map(([bare]) => bare));
    const extra = median(rounds.map(([bare, call]) => call - bare));
    console.log(
      `${program}: the command takes ${command.toFixed(2)} s of CPU, and a call ${extra.toFixed(2)} s more`,
    );
    if (!(extra <= MOST_SECONDS)) process.exitCode = 1;
  }
} finally {
  rmSync(cwd, { recursive: true });
}
