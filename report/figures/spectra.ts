import * as Plot from "@observablehq/plot";
import { bisectCenter, range } from "d3-array";
import { PNG } from "pngjs";
import { placeFinder } from "../../core/posterior/interpolation.ts";
import type { Spectrum } from "../../core/posterior/posterior.ts";
import { frequencyOf, frequencyUnit, type TimeStep } from "../../core/series/time-step.ts";
import {
  type Axis,
  cutTo,
  type Extent,
  linearAxis,
  marginFor,
  type Timeline,
  timeAxis,
} from "../svg/axes.ts";
import { type Drawing, grid, stack } from "../svg/drawing.ts";
import { MARGINS, panel } from "../svg/panel.ts";
import { FIGURE_WIDTH } from "../theme.ts";

/** The two quantities of a spectrum. Both colour schemes are monotone in lightness, so they print in grey too. */
export const QUANTITIES = [
  {
    key: "logDensity",
    name: "spectrogram",
    title: "Log spectrogram",
    label: "Log spectral density, log f(ω)",
    meaning: "The posterior median of the log spectral density over time and frequency.",
    scheme: "viridis",
  },
  {
    key: "logTransfer2",
    name: "transfer",
    title: "Log squared transfer function",
    label: "Log squared transfer function",
    meaning:
      "The posterior median of log |a(ω)|², where a is the AR polynomial, divided by any moving-average one. It leaves out the variance, " +
      "and is low where the spectrum has a peak.",
    scheme: "magma",
  },
] as const;

export type Quantity = Pick<(typeof QUANTITIES)[number], "key" | "scheme"> & { readonly label: string };

export interface SpectrumPanel {
  readonly name: string;
  readonly title?: string;
  readonly spectrum: Spectrum;
  /** Drawn over the heat map. */
  readonly marks?: Plot.Markish;
}

const LEVELS = 256;
const FREQUENCY_LABELS = ["0", "π/4", "π/2", "3π/4", "π"];

/** From 0 to the highest frequency, in the series' own units. */
export function frequencyAxis(step: TimeStep, steps = 6): Axis {
  const highest = frequencyOf(Math.PI, step);
  return cutTo(linearAxis([0, highest], `Frequency (${frequencyUnit(step)})`, steps), [0, highest]);
}

/** Heat maps over time and frequency under one colour bar, which covers `span`. Without a `step`, frequency is ω. */
export function spectrumGrid(
  panels: readonly SpectrumPanel[],
  quantity: Quantity,
  span: Extent,
  timeline: Timeline,
  step?: TimeStep,
): Drawing {
  const [least, most] = span[0] < span[1] ? span : [span[0] - 0.5, span[0] + 0.5];
  const palette = paletteOf(quantity.scheme);
  const columns = Math.min(panels.length, 2);
  const width = FIGURE_WIDTH / columns;
  const y = step && frequencyAxis(step);
  const marginLeft = Math.max(MARGINS.left, y ? marginFor(y) : 0);
  const plotWidth = width - marginLeft - MARGINS.right;
  const x = timeAxis(timeline, plotWidth);

  const maps = panels.map(({ name, title, spectrum, marks }) => {
    const { times, frequencies, [quantity.key]: values } = spectrum;
    // Each pixel takes the nearest point of the grid, whose times and frequencies need not be evenly spaced.
    const nearest = placeFinder({ length: timeline.length, times });
    const [across, up] = [Math.min(timeline.length, plotWidth), 2 * frequencies.length];
    const timeAt = Array.from({ length: across }, (_, i) =>
      nearest(1 + Math.floor(((i + 0.5) * timeline.length) / across)),
    );
    const frequencyAt = Array.from({ length: up }, (_, i) =>
      bisectCenter(frequencies, Math.PI * (1 - (i + 0.5) / up)),
    );
    const levels = Int16Array.from(values, (value) => levelOf((value - least) / (most - least)));
    const source = png(
      timeAt.map((time) => time * frequencies.length),
      frequencyAt,
      levels,
      palette,
    );
    return panel({
      width,
      height: columns === 1 ? 260 : 200,
      title,
      ariaLabel: name,
      x,
      marginLeft,
      y: y ?? {
        domain: [0, Math.PI],
        label: "Frequency ω",
        ticks: FREQUENCY_LABELS.map((_, i) => (i * Math.PI) / 4),
        tickFormat: (_, i) => FREQUENCY_LABELS[i],
      },
      marks: [fillFrame(source), marks],
    });
  });

  const bar = panel({
    width: FIGURE_WIDTH,
    height: 58,
    marginLeft: 200,
    marginRight: 160,
    ariaLabel: "Colour scale",
    x: cutTo(linearAxis([least, most], quantity.label, 10), [least, most]),
    y: { axis: null },
    marks: [fillFrame(png(range(LEVELS), [0], Int16Array.from(range(LEVELS)), palette))],
  });
  return stack([grid(maps, columns), bar]);
}

/** The level of a place between 0 and 1 on the colour scale, or −1 for NaN. */
function levelOf(share: number): number {
  return Number.isNaN(share) ? -1 : Math.max(0, Math.min(LEVELS - 1, Math.floor(LEVELS * share)));
}

/** Red, green and blue of each level. */
function paletteOf(scheme: Plot.ColorScheme): Buffer {
  const color = Plot.scale({ color: { type: "linear", scheme, domain: [0, LEVELS] } });
  const hex = Array.from({ length: LEVELS }, (_, level) => color.apply(level + 0.5).slice(1));
  return Buffer.from(hex.join(""), "hex");
}

/** One row of pixels. A level of −1 stays white. */
function paintRow(columns: readonly number[], levels: Int16Array, palette: Buffer, row: Buffer): void {
  for (let i = 0; i < columns.length; i++) {
    const color = 3 * levels[columns[i]];
    if (color < 0) continue;
    row[3 * i] = palette[color];
    row[3 * i + 1] = palette[color + 1];
    row[3 * i + 2] = palette[color + 2];
  }
}

/** A picture as a data URL. A pixel's index in `levels` is that of its column plus that of its row. */
function png(
  columns: readonly number[],
  rows: readonly number[],
  levels: Int16Array,
  palette: Buffer,
): string {
  const [width, height] = [columns.length, rows.length];
  const data = Buffer.alloc(3 * width * height, 255);
  for (const [y, row] of rows.entries())
    paintRow(columns, levels.subarray(row), palette, data.subarray(3 * width * y));
  const options = { colorType: 2, inputColorType: 2, inputHasAlpha: false, filterType: 2 } as const;
  return `data:image/png;base64,${PNG.sync.write({ width, height, data } as PNG, options).toString("base64")}`;
}

/** Plot's raster mark needs a canvas, so the picture is made here and stretched over the frame. */
function fillFrame(source: string): Plot.RenderFunction {
  return (_index, _scales, _values, frame, { document }) => {
    const image = document.createElementNS("http://www.w3.org/2000/svg", "image");
    const attributes = {
      x: frame.marginLeft,
      y: frame.marginTop,
      width: frame.width - frame.marginLeft - frame.marginRight,
      height: frame.height - frame.marginTop - frame.marginBottom,
      preserveAspectRatio: "none",
      href: source,
    };
    for (const [name, value] of Object.entries(attributes)) image.setAttribute(name, String(value));
    return image;
  };
}
