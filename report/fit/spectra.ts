// A fit's heat maps. They share their scale with its figure of the spectrum.
import type { BandedSpectrum, Spectrum } from "../../core/posterior/posterior.ts";
import type { Resonance } from "../../core/posterior/resonances.ts";
import { densityFactor, frequencyUnit, isSignal, type TimeStep } from "../../core/series/time-step.ts";
import { QUANTITIES, spectrumGrid } from "../figures/spectra.ts";
import type { Figure } from "../page/page.ts";
import { extent, type Timeline } from "../svg/axes.ts";
import { stack } from "../svg/drawing.ts";
import { legend } from "../svg/legend.ts";
import { TRACK_KEYS, trackMarks } from "./resonances.ts";

const DECIBELS_PER_LOG = 10 / Math.LN10;

/** How log f(ω) is shown: as the one-sided density, in decibels for a signal and otherwise as a natural logarithm. */
export function densityScale(step: TimeStep): { label: string; of(logDensity: number): number } {
  const [factor, shift] = [isSignal(step) ? DECIBELS_PER_LOG : 1, Math.log(densityFactor(step))];
  return {
    label: isSignal(step) ? "Spectral density (dB)" : "Log spectral density",
    of: (logDensity) => factor * (logDensity + shift),
  };
}

export function heatMaps(
  spectrum: Spectrum | BandedSpectrum,
  step: TimeStep,
  timeline: Timeline,
  resonances: readonly Resonance[] = [],
): [spectrogram: Figure, transfer: Figure] {
  const [density, transfer] = QUANTITIES;
  const { label, of } = densityScale(step);
  const { logDensity } = ("averaged" in spectrum && spectrum.averaged) || spectrum;
  const inDecibels = isSignal(step);
  const shown = {
    ...spectrum,
    logDensity: logDensity.map(of),
    logTransfer2: inDecibels
      ? spectrum.logTransfer2.map((value) => DECIBELS_PER_LOG * value)
      : spectrum.logTransfer2,
  };
  const spectrogram = spectrumGrid(
    [{ name: density.name, spectrum: shown, marks: trackMarks(resonances, step) }],
    { ...density, label },
    extent(shown.logDensity),
    timeline,
    step,
  );
  return [
    {
      name: density.name,
      title: inDecibels ? "Spectrogram" : density.title,
      caption:
        `The posterior median of the one-sided spectral density over ${frequencyUnit(step)}, ` +
        (inDecibels
          ? "in decibels relative to one squared unit of the series per Hz."
          : "as a natural logarithm."),
      drawing: resonances.length > 0 ? stack([legend(TRACK_KEYS), spectrogram]) : spectrogram,
    },
    {
      name: transfer.name,
      title: transfer.title,
      caption: transfer.meaning + (inDecibels ? " It is in decibels." : ""),
      drawing: spectrumGrid(
        [{ name: transfer.name, spectrum: shown }],
        inDecibels ? { ...transfer, label: "Squared transfer function (dB)" } : transfer,
        extent(shown.logTransfer2),
        timeline,
        step,
      ),
    },
  ];
}
