import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom/worker";
import { escapeMarkup } from "../text.ts";
import { FONT_SIZE, INK, TICK_FONT_SIZE } from "../theme.ts";
import type { Drawing } from "./drawing.ts";

/** How the page words a place on an axis when the reader hovers, if not as the axis's label and number. */
export interface Readout {
  readonly label?: string;
  /** The number shown is (position − origin) / unit. */
  readonly origin?: number;
  readonly unit?: number;
  readonly isWhole?: boolean;
  /** Whether a band that reaches the axis's end may go on beyond it. */
  readonly isCut?: boolean;
  /** From `namedPlaces`. The nearest name is shown in place of a number. */
  readonly names?: string;
}

export function namedPlaces(places: readonly (readonly [position: number, name: string])[]): string {
  return escapeMarkup(JSON.stringify(places));
}

type PanelAxis = Plot.ScaleOptions & { readonly readout?: Readout };

export interface PanelOptions extends Omit<Plot.PlotOptions, "title" | "subtitle" | "caption"> {
  readonly width: number;
  readonly height: number;
  /** Shown above the axes. */
  readonly title?: string;
  readonly x?: PanelAxis;
  readonly y?: PanelAxis;
}

export const MARGINS = { left: 56, right: 16, top: 8, bottom: 38 } as const;
export const TITLE_HEIGHT = 18;

const { document } = parseHTML("<!doctype html><html><body></body></html>");

/** One framed set of axes in the report's style. Give `x.label` and `y.label`, or null for none. */
export function panel({ title, x, y, marks = [], ...options }: PanelOptions): Drawing {
  const axis = { labelAnchor: "center", labelArrow: "none", tickSize: 4 } as const;
  const marginTop = MARGINS.top + (title ? TITLE_HEIGHT : 0);
  const marginLeft = options.marginLeft ?? MARGINS.left;
  const svg = Plot.plot({
    document,
    marginTop,
    marginLeft,
    marginRight: MARGINS.right,
    marginBottom: MARGINS.bottom,
    ...options,
    x: { ...axis, labelOffset: 34, ...x },
    y: { ...axis, labelOffset: marginLeft - 4, tickSpacing: 40, ...y },
    marks: [...marks, Plot.frame({ stroke: INK, strokeWidth: 0.6 })],
  });
  const scaleOf = (name: "x" | "y", given?: PanelAxis): object | undefined => {
    const { type, domain } = svg.scale(name) ?? {};
    if (type !== "linear" && type !== "log") return undefined;
    return { domain, isLog: type === "log", label: given?.label, ...given?.readout, names: undefined };
  };
  const axes = { size: [options.width, options.height], x: scaleOf("x", x), y: scaleOf("y", y) };
  const data =
    ` data-axes="${escapeMarkup(JSON.stringify(axes))}"` +
    (x?.readout?.names ? ` data-names="${x.readout.names}"` : "");
  const caption = title
    ? `<text x="${marginLeft}" y="${marginTop - 7}" font-size="${FONT_SIZE}" font-weight="bold" text-anchor="start">${escapeMarkup(title)}</text>`
    : "";
  return drawingOf(svg, { ariaLabel: title, ...options }, data, caption);
}

type SizedOptions = Plot.PlotOptions & { readonly width: number; readonly height: number };

/** A plot with Plot's own defaults, as a drawing. */
export function plot(options: SizedOptions): Drawing {
  return drawingOf(Plot.plot({ ...options, document }), options);
}

function drawingOf(svg: Element, options: SizedOptions, attributes = "", caption = ""): Drawing {
  for (const mark of svg.children) {
    if (mark.getAttribute("aria-label")?.endsWith("axis label"))
      mark.setAttribute("font-size", `${FONT_SIZE + 1}`);
  }
  const label = options.ariaLabel ? ` aria-label="${escapeMarkup(options.ariaLabel)}"` : "";
  const markup = `<g class="plot"${label}${attributes} font-size="${TICK_FONT_SIZE}" text-anchor="middle">${caption}${childrenOf(svg)}</g>`;
  return { width: options.width, height: options.height, markup };
}

const GEOMETRY = new Set(["d", "transform", "x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "width", "height"]);

/** Writes strict XML, which linkedom does not, without Plot's style sheet and to a hundredth of a pixel. */
function childrenOf(parent: Node): string {
  let markup = "";
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    const { localName, attributes } = node as Element;
    if (node.nodeType === node.TEXT_NODE) markup += escapeMarkup(node.textContent ?? "");
    else if (localName !== "style") {
      markup += `<${localName}`;
      for (const { name, value } of attributes) {
        const text = GEOMETRY.has(name) ? value.replace(/(?<=\.\d\d)\d+/g, "") : escapeMarkup(value);
        // Drawing programs that predate SVG 2 know only xlink:href.
        markup += ` ${name === "href" ? "xlink:href" : name}="${text}"`;
      }
      markup += node.firstChild ? `>${childrenOf(node)}</${localName}>` : "/>";
    }
  }
  return markup;
}
