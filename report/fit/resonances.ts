// A signal's resonances: in words, as tracks with bands, and as a table.
import * as Plot from "@observablehq/plot";
import { median, sort } from "d3-array";
import { type Resonance, typicalOmega } from "../../core/posterior/resonances.ts";
import { timeOf } from "../../core/posterior/verdict/sentences.ts";
import { frequencyOf, type TimeStep } from "../../core/series/time-step.ts";
import { counted, listed } from "../../core/wording.ts";
import type { Block } from "../page/page.ts";
import type { TableEntry } from "../page/sortable-table.ts";
import { type Extent, extent, linearAxis, marginFor, type Timeline, timeAxis } from "../svg/axes.ts";
import { grid, stack } from "../svg/drawing.ts";
import { type LegendKey, legend } from "../svg/legend.ts";
import { MARGINS, panel } from "../svg/panel.ts";
import { significant } from "../text.ts";
import { FIGURE_WIDTH, PALETTE } from "../theme.ts";

/** It stands out from every colour of the spectrogram. */
const COLOR = PALETTE.vermilion;
const OPACITY = 0.4;
/** The finding names so many tracks, and so many have a panel of their own. */
const MOST_SHOWN = 6;
/** The finding gives the times of a track that covers less than this share of the signal. */
const THROUGHOUT = 0.8;

export const TRACK_KEYS: readonly LegendKey[] = [
  { label: "Resonance", color: COLOR },
  { label: "95% band", color: COLOR, band: OPACITY },
];

const spanOf = (resonance: Resonance): Extent => extent(resonance.map(({ t }) => Math.floor(t)));

function timeText(t: number, { dates, rate }: Timeline): string {
  return timeOf({ t, date: dates?.at(t - 1) }, rate);
}

function longest(resonances: readonly Resonance[]): Resonance[] {
  const kept = sort(resonances, ({ length }) => -length).slice(0, MOST_SHOWN);
  return resonances.filter((each) => kept.includes(each));
}

export function resonanceFinding(
  resonances: readonly Resonance[],
  step: TimeStep,
  timeline: Timeline,
): string {
  if (resonances.length === 0) return "The spectrum has no clear resonance at any time.";
  const places = longest(resonances).map((each) => {
    const [from, to] = spanOf(each);
    const when =
      to - from < THROUGHOUT * timeline.length
        ? ` (${timeText(from, timeline)} to ${timeText(to, timeline)})`
        : "";
    return `${significant(frequencyOf(typicalOmega(each), step))} Hz${when}`;
  });
  const more = resonances.length - places.length;
  return (
    `The spectrum has ${places.length > 1 ? "clear resonances" : "a clear resonance"} near ${listed(places)}.` +
    (more > 0 ? ` The table has ${counted(more, "further track")}.` : "")
  );
}

/** Tracks are numbered from `first`. */
export function trackMarks(resonances: readonly Resonance[], step: TimeStep, first = 1): Plot.Markish[] {
  return resonances.map((resonance, index) => {
    const points = resonance.map(({ t, low, median, high }) => [
      t,
      ...[median, low, high].map((omega) => frequencyOf(omega, step)),
    ]);
    const name = `Resonance ${first + index}`;
    const band = { fill: COLOR, fillOpacity: OPACITY, ariaDescription: `${name}, 95% band` };
    return [
      Plot.areaY(points, { x: "0", y1: "2", y2: "3", ...band }),
      Plot.line(points, { stroke: COLOR, strokeWidth: 1.3, ariaDescription: name }),
    ];
  });
}

/** The table of the tracks, and each on a scale of its own. There must be one. */
export function resonanceBlocks(
  resonances: readonly Resonance[],
  step: TimeStep,
  timeline: Timeline,
): Block[] {
  const hertz = (omega = Number.NaN): TableEntry => ({
    text: significant(frequencyOf(omega, step), 4),
    value: frequencyOf(omega, step),
  });
  const table = {
    headings: ["Resonance", "Typical Hz", "From", "To", "Lowest Hz", "Highest Hz", "Band Hz"],
    rows: resonances.map((resonance, index) => [
      { text: String(index + 1), value: index + 1 },
      hertz(typicalOmega(resonance)),
      ...spanOf(resonance).map((t) => ({ text: timeText(t, timeline), value: t })),
      ...extent(resonance.map((point) => point.median)).map((omega) => hertz(omega)),
      hertz(median(resonance, ({ low, high }) => high - low)),
    ]),
    caption:
      "The typical, lowest and highest posterior median over time, and the typical width of the 95% band, " +
      "which is the doubt about the peak's place and not its bandwidth.",
  };
  const shown = longest(resonances);
  const columns = shown.length > 2 ? 2 : 1;
  const width = FIGURE_WIDTH / columns;
  const panels = shown.map((resonance) => {
    const number = resonances.indexOf(resonance) + 1;
    const ends = resonance.flatMap(({ low, high }) => [low, high]);
    const y = linearAxis(extent(ends.map((omega) => frequencyOf(omega, step))), "Frequency (Hz)");
    const marginLeft = Math.max(MARGINS.left, marginFor(y));
    return panel({
      width,
      height: 190,
      marginLeft,
      title: `Resonance ${number}`,
      x: timeAxis(timeline, width - marginLeft - MARGINS.right),
      y,
      marks: trackMarks([resonance], step, number),
    });
  });
  return [
    table,
    {
      name: "resonances",
      title: "The resonances over time",
      caption:
        "A resonance is clear where 90% of the draws have a peak that stands 3 dB above the spectrum on both sides. " +
        "A track ends where it is no longer clear, so one resonance may have several." +
        (shown.length < resonances.length ? ` These are the ${shown.length} longest.` : ""),
      drawing: stack([legend(TRACK_KEYS), grid(panels, columns)]),
    },
  ];
}
