// Plot draws one set of axes at a time. A figure is made by placing such drawings beside and under each other.
import { escapeMarkup } from "../text.ts";
import { FONT_FAMILY, FONT_SIZE, INK } from "../theme.ts";

/** SVG elements that fill a box whose top left corner is the origin. */
export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly markup: string;
}

const PADDING = 6;

function placed({ markup }: Drawing, x: number, y: number): string {
  return x === 0 && y === 0 ? markup : `<g transform="translate(${x},${y})">${markup}</g>`;
}

export function beside(drawings: readonly Drawing[]): Drawing {
  let [width, height, markup] = [0, 0, ""];
  for (const drawing of drawings) {
    markup += placed(drawing, width, 0);
    width += drawing.width;
    height = Math.max(height, drawing.height);
  }
  return { width, height, markup };
}

export function stack(drawings: readonly Drawing[]): Drawing {
  let [width, height, markup] = [0, 0, ""];
  for (const drawing of drawings) {
    markup += placed(drawing, 0, height);
    height += drawing.height;
    width = Math.max(width, drawing.width);
  }
  return { width, height, markup };
}

/** Rows of `columns` drawings each. */
export function grid(drawings: readonly Drawing[], columns: number): Drawing {
  const rows = Array.from({ length: Math.ceil(drawings.length / columns) }, (_, row) =>
    beside(drawings.slice(row * columns, (row + 1) * columns)),
  );
  return stack(rows);
}

/** A line of bold text. */
export function heading(text: string, indent = 0): Drawing {
  const markup = `<text class="heading" x="${indent}" y="16" font-weight="bold">${escapeMarkup(text)}</text>`;
  return { width: 0, height: 20, markup };
}

/** The width of a text in Helvetica, roughly: nothing measures text without a browser. */
export function textWidth(text: string, fontSize: number = FONT_SIZE): number {
  let ems = 0;
  for (const character of text) {
    if (/[ ,.:;'()fijlrt₀-₉²-]/.test(character)) ems += 0.31;
    else if (/[A-Zmw%]/.test(character)) ems += 0.76;
    else ems += character < "\u2e80" ? 0.56 : 1;
  }
  return Math.ceil(ems * fontSize);
}

/** An SVG document on a white ground that refers to no style sheet, script or other file. */
export function svgDocument(title: string, drawing: Drawing): string {
  const [width, height] = [drawing.width + 2 * PADDING, drawing.height + 2 * PADDING];
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img" ` +
    `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
    `font-family="${FONT_FAMILY}" font-size="${FONT_SIZE}" color="${INK}" fill="${INK}">` +
    `<title>${escapeMarkup(title)}</title><rect width="${width}" height="${height}" fill="#fff"/>` +
    `${placed(drawing, PADDING, PADDING)}</svg>\n`
  );
}
