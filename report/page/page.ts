import { sort } from "d3-array";
import { listed } from "../../core/wording.ts";
import type { Provenance, ReportFiles } from "../input.ts";
import { type Drawing, svgDocument } from "../svg/drawing.ts";
import { escapeMarkup, shellCommand, slug } from "../text.ts";
import { HOVER_SCRIPT } from "./hover.ts";
import { NARROW_SCRIPT } from "./narrow.ts";
import { SORT_SCRIPT, type Table, tableHtml, tableLatex } from "./sortable-table.ts";
import { STYLE } from "./style.ts";

export interface Figure {
  /** The stem of its file's name. It is made safe and unique. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly drawing: Drawing;
  /** The numbers of the paper's figures that it matches. */
  readonly inPaper?: readonly string[];
}

/** Blocks that stay folded until the reader asks for them. */
export interface Fold {
  readonly summary: string;
  readonly blocks: readonly Block[];
}

/** Nothing, if there are no blocks. */
export function folded(summary: string, blocks: readonly Block[]): Block[] {
  return blocks.length > 0 ? [{ summary, blocks }] : [];
}

export type Fact = readonly [name: string, value: string];

/** A string is a paragraph. */
export type Block = string | Figure | Table | Fold | { readonly facts: readonly Fact[] };

export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
}

/** All its strings are plain text. */
export interface Page extends Provenance {
  readonly title: string;
  /** Shown above everything else. */
  readonly alerts?: readonly string[];
  /** The opening paragraphs. */
  readonly finding: readonly string[];
  /** The tables or figures that hold the answer. They follow the finding. */
  readonly opening?: readonly Block[];
  readonly sections: readonly Section[];
  readonly settings: readonly Fact[];
}

/** Further paragraphs of a finding are folded, so that they do not push the opening off the first screen. */
const OPEN_PARAGRAPHS = 6;
/** What a panel tells the page's script. A figure's own file has no use for it. */
const FOR_SCRIPT = / data-(?:axes|names)="[^"]*"/g;

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** `report.html`, with a file for each figure and LaTeX table in it. */
export function renderPage(page: Page): ReportFiles {
  const files: ReportFiles = new Map();
  let figures = 0;
  const paperLinks = new Map<string, number>();
  // Many panels have the same dates, so the page holds each list of names once.
  const nameLists = new Map<string, number>();
  const sharedNames = (_: string, list: string): string => {
    if (!nameLists.has(list)) nameLists.set(list, nameLists.size);
    return ` data-names="${nameLists.get(list)}"`;
  };

  const figureHtml = ({ name, title, caption, drawing, inPaper = [] }: Figure): string => {
    let path = `figures/${slug(name)}.svg`;
    for (let copy = 2; files.has(path); copy++) path = `figures/${slug(name)}-${copy}.svg`;
    const svg = svgDocument(title, drawing);
    files.set(path, svg.replace(FOR_SCRIPT, ""));
    figures++;
    for (const number of inPaper) if (!paperLinks.has(number)) paperLinks.set(number, figures);
    const match = inPaper.length
      ? ` It matches the paper's Figure${inPaper.length > 1 ? "s" : ""} ${listed(inPaper)}.`
      : "";
    return (
      `<figure id="figure-${figures}"><div class="wide">${svg.replace(/ data-names="([^"]*)"/g, sharedNames)}</div>` +
      `<figcaption><b>Figure ${figures}. ${escapeMarkup(`${title}.${match}`)}</b> ` +
      `${escapeMarkup(caption)} <a href="${path}">SVG</a></figcaption></figure>`
    );
  };

  const blockHtml = (block: Block): string => {
    if (typeof block === "string") return paragraph(block);
    if ("drawing" in block) return figureHtml(block);
    if ("facts" in block) return factsHtml(block.facts);
    if ("blocks" in block) return fold(block.summary, block.blocks.map(blockHtml).join("\n"));
    if (!block.latexFile) return tableHtml(block);
    const latex = tableLatex(block);
    files.set(block.latexFile, latex);
    return tableHtml(block) + fold(`As LaTeX (${block.latexFile})`, `<pre>${escapeMarkup(latex)}</pre>`);
  };

  const versions = Object.entries(page.versions).map(([name, version]) => `${name} ${version}`);
  const opening = (page.opening ?? []).map(blockHtml).join("\n");
  const settings =
    factsHtml([...page.settings, ["Versions", versions.join(", ")]]) +
    paragraph("To reproduce these results:") +
    `<pre id="command">${escapeMarkup(shellCommand(page.command))}</pre>`;
  const sections = [
    ...page.sections.map(({ title, blocks }) => ({
      title,
      html: `<h2>${escapeMarkup(title)}</h2>\n${blocks.map(blockHtml).join("\n")}`,
    })),
    { title: "Settings", html: `<details><summary><h2>Settings</h2></summary>\n${settings}</details>` },
  ];

  return files.set(
    "report.html",
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${escapeMarkup(page.title)}</title>
<style>${STYLE}</style>
</head>
<body><main>
<h1>${escapeMarkup(page.title)}</h1>
${(page.alerts ?? []).map((text) => `<p class="alert" role="alert">${escapeMarkup(text)}</p>`).join("\n")}
<div id="finding">${findingHtml(page.finding)}</div>
<div id="opening">${opening}</div>
<nav>${sections.map(({ title }, i) => `<a href="#section-${i + 1}">${escapeMarkup(title)}</a>`).join("\n")}</nav>${paperIndex(paperLinks)}
${sections.map(({ html }, i) => `<section id="section-${i + 1}">${html}</section>`).join("\n")}
</main>
<div id="tip" role="tooltip" data-names="[${[...nameLists.keys()].join()}]" hidden></div>
<script>${SORT_SCRIPT}${HOVER_SCRIPT}${NARROW_SCRIPT}</script>
</body>
</html>
`,
  );
}

function findingHtml(finding: readonly string[]): string {
  const paragraphs = finding.map(paragraph);
  const rest = paragraphs.splice(OPEN_PARAGRAPHS);
  return paragraphs.join("\n") + (rest.length > 0 ? fold("The other findings", rest.join("\n")) : "");
}

/** A link from each of the paper's figures to the first here that matches it. */
function paperIndex(links: ReadonlyMap<string, number>): string {
  if (links.size === 0) return "";
  const inOrder = sort(links, ([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  const anchors = inOrder.map(([number, figure]) => `<a href="#figure-${figure}">${number}</a>`);
  return `\n<nav id="paper">The paper's figures: ${anchors.join("\n")}</nav>`;
}

function paragraph(text: string): string {
  return `<p>${escapeMarkup(text)}</p>`;
}

function fold(summary: string, html: string): string {
  return `<details><summary>${escapeMarkup(summary)}</summary>\n${html}</details>`;
}

function factsHtml(facts: readonly Fact[]): string {
  const items = facts.map(([name, value]) => `<dt>${escapeMarkup(name)}</dt><dd>${escapeMarkup(value)}</dd>`);
  return `<dl>${items.join("\n")}</dl>`;
}
