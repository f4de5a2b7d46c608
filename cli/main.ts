#!/usr/bin/env node
import module from "node:module";
import { setFlagsFromString } from "node:v8";

// V8's optimising compilers took a quarter of a short fit's CPU time, mostly for code that had nearly finished. So they
// wait longer. The hot loops are WebAssembly, and whatever else runs for long is still optimised. V8 complains of a flag
// that it does not know, so only the version that was measured gets them.
if (process.versions.node.startsWith("24.")) {
  for (const count of ["maglev=1500", "turbofan=100000", "osr=10000"])
    setFlagsFromString(`--invocation-count-for-${count}`);
  setFlagsFromString("--no-maglev-inlining");
}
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
