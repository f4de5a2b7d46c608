import { groups, sort } from "d3-array";
import { escapeLatex, escapeMarkup } from "../text.ts";

/** Text, or a number's text with the value that it sorts by. */
export type TableEntry = string | { readonly text: string; readonly value: number | null };

export interface Table {
  readonly headings: readonly string[];
  readonly rows: readonly (readonly TableEntry[])[];
  readonly caption: string;
  /** If given, the table is also written to this file as LaTeX. */
  readonly latexFile?: string;
  /** How the page departs from that plain table, so that a phone has a name and a measure in view. */
  readonly layout?: {
    /** The first column is not shown: its values head groups of rows. */
    readonly grouped?: boolean;
    /** The headings of the columns that move up to follow the rows' names. */
    readonly leading?: readonly string[];
    /** The heading of the column by which rows are in ascending order at first. */
    readonly sortedBy?: string;
  };
}

const textOf = (cell: TableEntry): string => (typeof cell === "string" ? cell : cell.text);

function isNumeric({ rows }: Table, column: number): boolean {
  return rows.some((row) => typeof row[column] !== "string");
}

/** Longer text may wrap. */
const LONGEST_UNBROKEN = 28;

function cellHtml(cell: TableEntry): string {
  return typeof cell === "string"
    ? `<td${cell.length > LONGEST_UNBROKEN ? ' class="prose"' : ""}>${escapeMarkup(cell)}</td>`
    : `<td class="number" data-value="${cell.value ?? ""}">${escapeMarkup(cell.text)}</td>`;
}

export function tableHtml(table: Table): string {
  const { grouped = false, leading = [], sortedBy } = table.layout ?? {};
  const [names, ...others] = [...table.headings.keys()].slice(grouped ? 1 : 0);
  const moved = leading.flatMap((heading) => others.filter((column) => table.headings[column] === heading));
  const columns = [...new Set([names, ...moved, ...others])];
  const key = others.find((column) => table.headings[column] === sortedBy);
  const headings = columns.map(
    (column) =>
      `<th scope="col"${isNumeric(table, column) ? ' class="number"' : ""}${column === key ? ' aria-sort="ascending"' : ""}>` +
      `<button type="button">${escapeMarkup(table.headings[column])}</button></th>`,
  );
  const sortValue = (cell: TableEntry): string | number | null =>
    typeof cell === "string" ? cell : cell.value;
  const bodies = groups(table.rows, (row) => (grouped ? textOf(row[0]) : "")).map(([name, rows]) => {
    const head = grouped
      ? `<tr><th scope="rowgroup" colspan="${columns.length}"><span>${escapeMarkup(name)}</span></th></tr>\n`
      : "";
    const lines = (key === undefined ? rows : sort(rows, (row) => sortValue(row[key]))).map(
      (row) => `<tr>${columns.map((column) => cellHtml(row[column])).join("")}</tr>\n`,
    );
    return `<tbody>${head}${lines.join("")}</tbody>`;
  });
  return (
    `<div class="scroll" tabindex="0"><table><thead><tr>${headings.join("")}</tr></thead>\n` +
    `${bodies.join("")}</table></div>\n<p class="caption">${escapeMarkup(table.caption)}</p>`
  );
}

/** A `longtable`, since the paper's 75 rows fill more than a page. */
export function tableLatex(table: Table): string {
  const line = (cells: readonly TableEntry[]): string =>
    `${cells.map((cell) => escapeLatex(textOf(cell))).join(" & ")} \\\\`;
  const head = ["\\toprule", line(table.headings), "\\midrule"];
  return [
    "% Needs \\usepackage{booktabs,longtable}.",
    "\\begingroup\\scriptsize\\setlength{\\tabcolsep}{3pt}",
    // Centred, also where the text is narrower than the table.
    "\\setlength{\\LTleft}{0pt plus 1fill minus 1fill}\\setlength{\\LTright}{\\LTleft}",
    `\\begin{longtable}{${table.headings.map((_, column) => (isNumeric(table, column) ? "r" : "l")).join("")}}`,
    `\\caption{${escapeLatex(table.caption)}} \\\\`,
    ...head,
    "\\endfirsthead",
    ...head,
    "\\endhead",
    ...table.rows.map(line),
    "\\bottomrule",
    "\\end{longtable}",
    "\\endgroup\n",
  ].join("\n");
}

/** Sorts each group of a table by the heading that was clicked. Absent values go last in both directions. */
export const SORT_SCRIPT = `
for (const heading of document.querySelectorAll("thead th")) {
  heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = (a, b) => {
      const [x, y] = [a.dataset.value, b.dataset.value];
      if (x === undefined) return sign * a.textContent.localeCompare(b.textContent, "en", { numeric: true });
      return x === "" || y === "" ? (x === "") - (y === "") : sign * (x - y);
    };
    for (const body of heading.closest("table").tBodies) {
      const rows = [...body.rows].filter((row) => row.querySelector("td"));
      body.append(...rows.sort((a, b) => compare(a.cells[heading.cellIndex], b.cells[heading.cellIndex])));
    }
  });
}`;
