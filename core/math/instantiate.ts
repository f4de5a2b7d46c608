import { inflateRawSync } from "node:zlib";

/** A kernel's WebAssembly builds, deflated and in base64, by name: `generic`, and one with unrolled loops for each common shape. */
export type Binaries = Readonly<Record<string, string>>;

/** The sizes that a kernel's shape.ts declares, such as `{ LAGS: 2 }`. */
export type Shape = Readonly<Record<string, number>>;

/** The name of the build whose loops are unrolled for this shape. */
export function buildName(shape: Shape): string {
  return ["unrolled", ...Object.entries(shape).flat()].join("-");
}

const compiled = new Map<string, WebAssembly.Module>();

/** A new instance, unrolled for the shape if there is such a build. It has its own memory, unless it is a guest in another's. */
export function instantiate<Exports>(
  binaries: Binaries,
  shape: Shape = {},
  memory?: WebAssembly.Memory,
): Exports {
  const binary = binaries[buildName(shape)] ?? binaries.generic;
  const module =
    compiled.get(binary) ?? new WebAssembly.Module(inflateRawSync(Buffer.from(binary, "base64")));
  compiled.set(binary, module);
  const { exports } = new WebAssembly.Instance(module, { shape, ...(memory && { env: { memory } }) });
  // V8 takes each instance's own object for a new type, and compiles its callers again. Copies have one type.
  return { ...exports } as Exports;
}
