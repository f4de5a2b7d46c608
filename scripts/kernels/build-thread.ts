// A thread of compile.ts: one build of one kernel.
import { resolve } from "node:path";
import { deflateRawSync } from "node:zlib";
import * as asc from "assemblyscript/asc";
import type { Shape } from "../../core/math/instantiate.ts";
import { unroll } from "./unroll.ts";

const ROOT = resolve(import.meta.dirname, "../..");

export interface Build {
  /** From the repository's root. */
  readonly entry: string;
  readonly sources: ReadonlyMap<string, string>;
  /** Two kernels share a memory: the host owns it, and leaves its start free for the guest's own data. */
  readonly memory?: keyof typeof MEMORY_FLAGS;
  /** The sizes to unroll for. Without them the build is generic. */
  readonly shape?: Shape;
  readonly isOptimised: boolean;
}

const MEMORY_FLAGS = { host: ["--memoryBase", "32768"], guest: ["--importMemory", "--noExportMemory"] };

// Relaxed SIMD stays off: its results differ between processors.
const FLAGS = "--noAssert --uncheckedBehavior always --runtime stub --enable simd --use abort=".split(" ");

function specialise(sources: ReadonlyMap<string, string>, shape: Shape): Map<string, string> {
  const define = (source: string): string =>
    source.replace(/declare const (\w+): i32/g, (declaration, name) =>
      name in shape ? `const ${name}: i32 = ${shape[name]}` : declaration,
    );
  return unroll(new Map(Array.from(sources, ([path, source]) => [path, define(source)])), shape);
}

/**
 * Kernels are kept as valid TypeScript, for the linter and the unroller. AssemblyScript wants a
 * decorator for the comment `// inline`, and knows neither type-only imports nor file extensions.
 */
function toAssemblyScript(source: string): string {
  return source
    .replace(/^\/\/ inline$/gm, "@inline")
    .replace(/(from "[^"]*)\.ts"/g, '$1"')
    .replace(/^import [^;]*;/gm, (line) => line.replace(/\btype /g, ""));
}

/** The binary, deflated and in base64. */
export default async function compile(build: Build): Promise<string> {
  const { entry, sources: given, memory, shape, isOptimised } = build;
  const sources = shape ? specialise(given, shape) : given;
  const names = process.env.KERNEL_NAMES ? ["--debug"] : [];
  let binary = "";
  const { error, stderr } = await asc.main(
    [
      entry,
      "--baseDir",
      ROOT,
      "--outFile",
      "kernel.wasm",
      isOptimised ? "-O3" : "-O0",
      ...FLAGS,
      ...(memory ? MEMORY_FLAGS[memory] : []),
      ...names,
    ],
    {
      readFile: (name, base) => {
        const source = sources.get(resolve(base, name));
        return source === undefined ? null : toAssemblyScript(source);
      },
      writeFile: (_name, contents) => {
        binary = deflateRawSync(contents).toString("base64");
      },
    },
  );
  if (error) throw new Error(`${entry} does not compile:\n${stderr.toString()}`);
  return binary;
}
