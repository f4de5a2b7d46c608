// A bundle holds copies of other people's libraries, whose licences ask that their notices go with every copy.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licence and notice files of every package that one of these bundled files belongs to. */
export function noticesOf(root: string, files: readonly string[]): string {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const notices = [...folders].map((relative) => {
    const folder = join(root, relative);
    const read = (file: string): string => readFileSync(join(folder, file), "utf8").trim();
    const { name, version, license } = JSON.parse(read("package.json"));
    const names = readdirSync(folder);
    const texts = names.filter((file) => /^(licen[cs]e|notice|copying)/i.test(file)).map(read);
    // A package without such a file may have its notice at the end of its README.
    const readme = texts.length === 0 && names.find((file) => /^readme/i.test(file));
    if (readme) texts.push(/^#+ licen[cs]e[\s\S]*/im.exec(read(readme))?.[0] ?? "");
    return [`${name} ${version} (${license})`, ...texts].join("\n\n");
  });
  return `${[...new Set(notices)].sort().join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}
