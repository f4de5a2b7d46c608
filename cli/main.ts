#!/usr/bin/env node
import module from "node:module";

// From Node 22 on, this saves a short command a tenth of its time. It serves only what is imported after it.
module.enableCompileCache?.();
const { runProgram } = await import("./program.ts");

// `whittle-farm … | head` closes the pipe early. That is the reader's choice, and no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});
// Nobody is reading the progress any more, but the results are still wanted.
process.stderr.on("error", () => {});

await runProgram(process.argv.slice(2));
