// Persistence, the spectral peak, and the spectrum with its bands, in the series' own units.

import { evenlySpaced } from "../../core/math/order-statistics.ts";
import type { Derived, DerivedName } from "../../core/posterior/derived.ts";
import { type BandedSpectrum, PROBABILITIES } from "../../core/posterior/posterior.ts";
import { timeOf } from "../../core/posterior/verdict/sentences.ts";
import { frequencyOf, frequencyUnit, periodUnit, type TimeStep } from "../../core/series/time-step.ts";
import { type Ribbon, ribbonOver, valuesIn } from "../figures/curves.ts";
import { bandKeys, marksOf } from "../figures/paths.ts";
import { frequencyAxis } from "../figures/spectra.ts";
import type { Figure } from "../page/page.ts";
import {
  type Axis,
  cutTo,
  extent,
  linearAxis,
  marginFor,
  ratioAxis,
  type Timeline,
  timeAxis,
} from "../svg/axes.ts";
import { beside, stack } from "../svg/drawing.ts";
import { legend } from "../svg/legend.ts";
import { MARGINS, panel } from "../svg/panel.ts";
import { FIGURE_WIDTH, PALETTE } from "../theme.ts";
import { densityScale } from "./spectra.ts";

const COLOR = PALETTE.blue;
/** The band of the period, which may be infinite, is cut off at this many times its longest median. */
const LONGEST_PERIOD = 3;

interface Row {
  readonly name: DerivedName;
  readonly ribbon: Ribbon;
  readonly y: Axis;
}

/** The period is drawn only where the peak is more likely a cycle than not. */
function periodRow({ times, quantiles, cycleProbability }: Derived, step: TimeStep): Row {
  const periodAt = (i: number, k: number): number =>
    cycleProbability[i] > 0.5 ? quantiles.peakPeriod[i * PROBABILITIES.length + k] : Number.NaN;
  const [, longest] = extent(Array.from(times, (_, i) => periodAt(i, PROBABILITIES.indexOf(0.5))));
  const ribbon = ribbonOver(times, (i, k) => Math.min(LONGEST_PERIOD * longest, periodAt(i, k)));
  const [least, most] = extent(valuesIn(ribbon));
  const label = `Period (${periodUnit(step)})`;
  const y =
    most > 10 * least ? { ...ratioAxis([least, most], label), label } : linearAxis([least, most], label);
  return { name: "peakPeriod", ribbon, y: cutTo(y, [-Infinity, LONGEST_PERIOD * longest]) };
}

export function derivedFigure(derived: Derived, step: TimeStep, timeline: Timeline): Figure {
  const { times, quantiles, cycleProbability } = derived;
  const rowOf = (name: DerivedName, label: string): Row => {
    const ribbon = ribbonOver(times, (i, k) => quantiles[name][i * PROBABILITIES.length + k]);
    return { name, ribbon, y: linearAxis(extent(valuesIn(ribbon)), label) };
  };
  const hasCycle = cycleProbability.some((probability) => probability > 0.5);
  const rows = [
    rowOf("persistence", "Persistence"),
    ...(hasCycle ? [rowOf("peakFrequency", `Peak (${frequencyUnit(step)})`), periodRow(derived, step)] : []),
  ];
  const marginLeft = Math.max(...rows.map(({ y }) => marginFor(y)));
  const x = timeAxis(timeline, FIGURE_WIDTH - marginLeft - MARGINS.right);
  const panels = rows.map(({ name, ribbon, y }, i) => {
    const isLowest = i === rows.length - 1;
    const marginBottom = isLowest ? MARGINS.bottom : 21;
    return panel({
      width: FIGURE_WIDTH,
      height: 175 + marginBottom,
      marginLeft,
      marginBottom,
      ariaLabel: name,
      x: isLowest ? x : { ...x, label: null },
      y,
      marks: marksOf({ ribbon }, COLOR),
    });
  });
  return {
    name: "derived",
    title: hasCycle ? "Persistence and the spectral peak" : "Persistence",
    caption:
      "Persistence is the sum of the coefficients when the model is written as one autoregression: near 1, a shock lasts long. " +
      (hasCycle
        ? "The peak is the highest point of the spectrum. Its period is drawn where the peak is probably a cycle: " +
          "it stands out, and is not at either end of the spectrum. Where two peaks are about as high, the bands span both."
        : "At no time is the spectrum likely to have a cycle as its highest point, so no peak is drawn."),
    drawing: stack([legend(bandKeys(COLOR)), ...panels]),
  };
}

/** The spectrum at the start, the middle and the end. */
export function spectrumFigure(spectrum: BandedSpectrum, step: TimeStep, { dates, rate }: Timeline): Figure {
  const { times, frequencies, averaged } = spectrum;
  const { logDensity, logDensityLow, logDensityHigh } = averaged ?? spectrum;
  const scale = densityScale(step);
  const slices = evenlySpaced(times.length, 3).map((time) => {
    const power = (logs: Float32Array, k: number): number => scale.of(logs[time * frequencies.length + k]);
    const grid = Array.from(frequencies, (omega) => frequencyOf(omega, step));
    const ribbon: Ribbon = {
      median: grid.map((frequency, k) => [frequency, power(logDensity, k)]),
      outer: grid.map((frequency, k) => [frequency, power(logDensityLow, k), power(logDensityHigh, k)]),
    };
    return { title: timeOf({ t: times[time], date: dates?.at(times[time] - 1) }, rate), ribbon };
  });
  const y = linearAxis(extent(slices.flatMap(({ ribbon }) => valuesIn(ribbon))), scale.label);
  const panels = slices.map(({ title, ribbon }) =>
    panel({
      width: FIGURE_WIDTH / slices.length,
      height: 220,
      marginLeft: marginFor(y),
      title,
      x: frequencyAxis(step, 4),
      y,
      marks: marksOf({ ribbon }, COLOR),
    }),
  );
  return {
    name: "spectrum",
    title: "The spectrum at three times",
    caption:
      `The one-sided spectral density over ${frequencyUnit(step)}, whose integral is the local variance of the series. ` +
      (averaged
        ? `Each of its ${frequencies.length} points is an average over a band, so a narrower peak keeps its area but not its height.`
        : `It is drawn at ${frequencies.length} frequencies, so a very narrow peak looks lower than it is.`),
    drawing: stack([legend(bandKeys(COLOR).filter(({ label }) => label !== "50% band")), beside(panels)]),
  };
}
