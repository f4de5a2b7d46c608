import type { ScaleOptions } from "@observablehq/plot";
import { evenlySpaced } from "../../core/math/order-statistics.ts";
import type { Labels } from "../../core/series/labels.ts";
import { fixed } from "../text.ts";
import { TICK_FONT_SIZE } from "../theme.ts";
import { textWidth } from "./drawing.ts";
import { MARGINS, namedPlaces, type Readout } from "./panel.ts";

export type Extent = readonly [least: number, most: number];

/** The range of the finite values, or [0, 1] if there is none. */
export function extent(values: Iterable<number>): Extent {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return least <= most ? [least, most] : [0, 1];
}

/**
 * The smallest step of the form 1, 2 or 5 times a power of ten that divides a span into at most `count`
 * steps.
 */
function roundStep(span: number, count: number): number {
  const power = 10 ** Math.floor(Math.log10(span / count));
  return power * ([1, 2, 5].find((factor) => factor * power * count >= span) ?? 10);
}

function multiples(step: number, [least, most]: Extent): number[] {
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step) - first + 1 }, (_, i) => (first + i) * step);
}

const superscript = (power: number): string =>
  String(power).replace(/./g, (character) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(character)] ?? "⁻");

export interface Axis extends ScaleOptions {
  readonly domain: Extent;
  readonly ticks: number[];
  readonly tickFormat: (value: number) => string;
  readonly readout?: Readout;
}

/** A linear axis with room around the data. Very large or small values have their power of ten in the label. */
export function linearAxis([least, most]: Extent, label: string, steps = 6): Axis {
  const room = 0.05 * (most - least) || 0.05 * Math.abs(most) || 0.5;
  const domain: Extent = [least - room, most + room];
  const step = roundStep(domain[1] - domain[0], steps);
  const size = Math.max(-domain[0], domain[1]);
  const power = step >= 1e4 || size < 5e-3 ? Math.floor(Math.log10(size)) : 0;
  const decimals = Math.min(15, Math.max(0, Math.ceil(power - Math.log10(step) - 1e-9)));
  return {
    domain,
    label: power === 0 ? label : `${label} (×10${superscript(power)})`,
    ticks: multiples(step, domain),
    tickFormat: (value) => fixed(value / 10 ** power, decimals),
    readout: { label },
  };
}

/** The axis, but ending no further out than these. */
export function cutTo(axis: Axis, [lowest, highest]: Extent): Axis {
  const domain: Extent = [Math.max(axis.domain[0], lowest), Math.min(axis.domain[1], highest)];
  const ticks = axis.ticks.filter((tick) => domain[0] <= tick && tick <= domain[1]);
  return { ...axis, domain, ticks, readout: { ...axis.readout, isCut: true } };
}

/** As `5×10⁻⁷`, or `10⁶`. */
function powerOfTen(value: number): string {
  const [factor, power] = value.toExponential().split("e");
  return `${factor === "1" ? "" : `${factor}×`}10${superscript(Number(power))}`;
}

/** A logarithmic axis labels no more powers of ten than this. */
const MOST_DECADES = 6;

/** A logarithmic axis if the values are positive and span a factor of two or more, and else a linear one. */
export function ratioAxis([least, most]: Extent, label: string): Axis {
  if (!(least > 0 && most >= 2 * least)) return linearAxis([least, most], label);
  const room = (most / least) ** 0.05;
  const domain: Extent = [least / room, most * room];
  const decades = Math.log10(most / least);
  const factors =
    decades < 0.8
      ? [1, 1.5, 2, 3, 4, 6, 8]
      : decades < 1.2
        ? [1, 2, 3, 5, 7]
        : decades < 2.5
          ? [1, 2, 5]
          : [1];
  const ticks = multiples(Math.ceil(decades / MOST_DECADES), [
    Math.log10(domain[0]) - 1,
    Math.log10(domain[1]),
  ])
    .flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)))
    .filter((tick) => tick >= domain[0] && tick <= domain[1]);
  const decimals = Math.max(...ticks.map((tick) => String(tick).split(".")[1]?.length ?? 0));
  const isExtreme = ticks.some((tick) => tick < 1e-4 || tick >= 1e6);
  const tickFormat = (tick: number): string =>
    isExtreme ? powerOfTen(tick) : decades < 2.5 ? fixed(tick, decimals) : String(tick);
  return { type: "log", domain, label: `${label} (log scale)`, ticks, tickFormat, readout: { label } };
}

/** A left margin that holds an axis's label and its longest tick label. */
export function marginFor({ ticks, tickFormat }: Axis): number {
  return Math.max(...ticks.map((tick) => 29 + textWidth(tickFormat(tick), TICK_FONT_SIZE)));
}

/** The times t = 1..T of a series, and its dates if it has any. */
export interface Timeline {
  readonly length: number;
  readonly dates?: Labels;
  /** Samples per second. Without dates, time is then in seconds from the first. */
  readonly rate?: number;
}

function secondsAxis(length: number, rate: number, width: number): Axis {
  const duration = (length - 1) / rate;
  const { label, ticks, tickFormat } = linearAxis([0, duration], "Seconds", Math.min(8, width / 50));
  return {
    domain: [1, length],
    label,
    ticks: ticks.filter((time) => 0 <= time && time <= duration).map((time) => 1 + time * rate),
    tickFormat: (t) => tickFormat((t - 1) / rate),
    readout: { label: "Seconds", origin: 1, unit: rate },
  };
}

/** So many evenly spaced dates place a tick to well within a pixel, however long the series is. */
const DATES_SEARCHED = 50_000;

/** Hovering names one of so many dates, which is more than a panel has pixels. */
const DATES_NAMED = 1000;
/** No panel has a narrower left margin. */
const LEAST_LEFT_MARGIN = 36;

const dateReadouts = new WeakMap<Labels, Readout>();

function dateReadout(dates: Labels): Readout {
  const readout = dateReadouts.get(dates) ?? {
    label: dates.length > DATES_NAMED ? "Near" : "",
    names: namedPlaces(evenlySpaced(dates.length, DATES_NAMED).map((i) => [i + 1, dates.at(i) ?? ""])),
  };
  dateReadouts.set(dates, readout);
  return readout;
}

/** Positions are always t, as the model sees them. Dates only label the ticks. */
export function timeAxis({ length, dates, rate }: Timeline, width: number): Axis {
  if (rate && !dates) return secondsAxis(length, rate, width);
  const domain: Extent = [1, length];
  const room = (characters: number): number => Math.max(2, Math.floor(width / (6.2 * characters + 10)));
  const everySoOften = (characters: number): number[] =>
    multiples(Math.max(1, roundStep(length, Math.min(8, room(characters)))), domain);
  if (!dates) {
    const ticks = everySoOften(String(length).length);
    return { domain, label: "Time t", ticks, tickFormat: String, readout: { label: "t", isWhole: true } };
  }

  const dateOf = (t: number): string => dates.at(t - 1) ?? "";
  const axis = (ticks: number[], characters: number): Axis => {
    // A long label near either end would be cut off by the figure's edge.
    const whole = ticks.filter((t) => {
      const along = ((t - 1) / length) * width;
      return Math.min(along + LEAST_LEFT_MARGIN, width - along + MARGINS.right) > 3.2 * characters;
    });
    return {
      domain,
      label: "Date",
      ticks: whole.length > 0 ? whole : [Math.ceil(length / 2)],
      tickFormat: (t) => dateOf(t).slice(0, characters),
      readout: dateReadout(dates),
    };
  };
  if (/^\d{4}(\D|$)/.test(dateOf(1))) {
    // Ticks go at the first t of each year, or failing that of each month or day, for dates such as
    // 1967-04-03.
    const stride = Math.ceil(length / DATES_SEARCHED);
    for (const characters of [4, 7, 10]) {
      const starts: number[] = [];
      for (let t = 1 + stride; t <= length; t += stride) {
        if (!dateOf(t).startsWith(dateOf(t - stride).slice(0, characters))) starts.push(t);
      }
      if (starts.length < 3) continue;
      const count = Math.min(12, room(characters));
      if (characters > 4)
        return axis(
          starts.filter((_, i) => i % Math.ceil(starts.length / count) === 0),
          characters,
        );
      const year = (t: number): number => Number.parseInt(dateOf(t), 10);
      const step = Math.max(1, roundStep(year(length) - year(1), count));
      const round = starts.filter((t) => year(t) % step === 0);
      if (round.length >= 2) return axis(round, characters);
    }
  }
  const characters = Math.min(24, Math.max(dateOf(1).length, dateOf(length).length));
  return axis([...new Set([1, ...everySoOften(characters + 4)])], characters);
}
