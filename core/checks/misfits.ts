// From the checks of fit to warnings. One fault trips several checks, so only the likeliest cause is named.
import { maxIndex, minIndex, sum } from "d3-array";
import { haveFailed } from "../chain/failure.ts";
import { counted, listed, UNSUITED } from "../wording.ts";
import { exactLikelihood, isWhittle, type MisfitContext, needing, rounded } from "./advice.ts";
import type { FitChecks } from "./checks.ts";
import { cycleWarning, lagWarning, standInWarning } from "./lag-advice.ts";
import type { Span, WindowCheck } from "./windows.ts";

export type MisfitKind = "leakage" | "outliers" | "mean" | "variance" | "lag" | "ties" | "negative";

export interface Misfit {
  readonly kind: MisfitKind;
  readonly warning: string;
}

/** More outliers than this are taken for heavy tails. */
const FEW_OUTLIERS = 5;
const NAMED_OUTLIERS = 3;
/** Outliers that add this share to the residuals' squares bend the coefficients, and so leave correlation behind. */
const DOMINANT = 0.25;
/** Evidence of a moving variance that a few outliers do not give. */
const BEYOND_OUTLIERS = 6;

/** The misfits to warn of, the most basic first. */
export function misfitsOf(checks: FitChecks, context: MisfitContext): Misfit[] {
  const { settings, cautioned = [], rhat = 1 } = context;
  const { leakage, outliers, mean, variance, lags, residuals } = checks;
  const hasTies = cautioned.includes("ties");
  // Failed chains leave poor residuals under any model. Only what may be why they failed is named: ties, a season, one σ.
  const isSettled = !haveFailed({ rhat });
  if (hasTies && settings.volatility && !isSettled) return [{ kind: "ties", warning: tiesWarning(context) }];
  if (leakage?.leaks) return [{ kind: "leakage", warning: leakageWarning(leakage.ratio, context) }];

  const trends = cautioned.includes("trend");
  const isBent = sum(outliers.largest, ({ size }) => size * size) > DOMINANT * residuals.length;
  // A few huge outliers look like a burst of variance. Otherwise, against one σ, a turbulent stretch is full of outliers.
  const areFew = isBent && outliers.count <= FEW_OUTLIERS;
  const varianceMoves =
    variance.moves && !settings.volatility && (!areFew || variance.score > BEYOND_OUTLIERS);
  const hasOutliers =
    outliers.count > 0 &&
    (areFew || !(varianceMoves || hasTies)) &&
    (isSettled || !settings.volatility) &&
    !(cautioned.includes("outlier") && outliers.count === 1);
  const namesLag = lags.season !== undefined || (isSettled && !(isBent || mean?.moves || trends));
  const { lag, cycle } = lags;
  const correlation =
    lag === undefined
      ? cycle !== undefined && cycleWarning(cycle, context)
      : lagWarning({ ...lags, lag }, context);
  const warnings: [MisfitKind, string | false | undefined][] = [
    ["outliers", hasOutliers && outlierWarning(checks, context)],
    ["mean", isSettled && !trends && mean?.moves && meanWarning(mean, checks.windows, context)],
    // The noise of a series that trends mostly grows with its level, and the transform that was advised takes that out.
    ["variance", varianceMoves && !trends && varianceWarning(checks, context)],
    ["lag", standInWarning(context) ?? (namesLag && correlation)],
  ];
  return warnings.flatMap(([kind, warning]) => (warning ? { kind, warning } : []));
}

function tiesWarning({ spell }: MisfitContext): string {
  return `Leave out ${spell("volatility", true)}: the series has so many equal values that the variance collapses where they run, and the chains cannot settle.`;
}

function leakageWarning(ratio: number, context: MisfitContext): string {
  const { settings, spell } = context;
  return (
    `Use ${exactLikelihood(context)}, or ${spell("likelihood", `${settings.likelihood}-taper`)}: the raw periodogram leaks power into weak frequencies. ` +
    `σ² is ${rounded(ratio)} times the variance of the prediction errors, and the spectrum comes out too flat.`
  );
}

function outlierWarning({ outliers }: FitChecks, context: MisfitContext): string {
  const { settings, cautioned = [], place, spell } = context;
  const { count, largest } = outliers;
  const named = largest.toSorted((a, b) => Math.abs(b.size) - Math.abs(a.size)).slice(0, NAMED_OUTLIERS);
  const size = `${count > 1 ? "up to " : ""}${rounded(Math.abs(named[0].size))} standard deviations`;
  if (count > FEW_OUTLIERS) {
    const finding = `${counted(count, "value")} are outliers of ${size}, the largest at ${place(named[0].t)}`;
    return settings.volatility || cautioned.includes("ties")
      ? `${UNSUITED}, whose tails are heavy: ${finding}. The bands may be too narrow.`
      : `Use ${spell("volatility", true)}: ${finding}, so the bands may be too narrow.`;
  }
  const places = named.sort((a, b) => a.t - b.t).map(({ t }) => place(t));
  const where = listed(count > named.length ? [...places, `${count - named.length} more`] : places);
  const [values, outlier, they] =
    count > 1 ? ["values", "they are outliers", "they are"] : ["value", "it is an outlier", "it is"];
  return (
    `Mark the ${values} at ${where} as missing, and use ${spell("gaps", "skip")}: ${outlier} of ${size}. ` +
    `If ${they} real, the model's Gaussian noise does not suit the series there.`
  );
}

/** Where a check's level is lowest and where it is highest. */
function extremes({ levels }: WindowCheck, windows: readonly Span[], { place }: MisfitContext) {
  return [minIndex(levels), maxIndex(levels)].map((i) => ({
    level: levels[i],
    around: `around ${place(Math.round((windows[i][0] + windows[i][1]) / 2))}`,
  }));
}

function meanWarning(mean: WindowCheck, windows: readonly Span[], context: MisfitContext): string {
  const { settings, spell } = context;
  const [low, high] = extremes(mean, windows, context);
  // As many digits as it takes to show the difference.
  const ratio = Math.max(Math.abs(low.level), Math.abs(high.level)) / (high.level - low.level);
  const digits = Math.min(15, 1 + String(Math.round(ratio)).length);
  return (
    `Use ${spell("mean", "moving")}${needing(context, isWhittle(settings) && exactLikelihood(context))}: the mean moves. ` +
    `It is ${rounded(low.level, digits)} ${low.around}, and ${rounded(high.level, digits)} ${high.around}. ` +
    "A fixed mean takes that for persistence."
  );
}

function varianceWarning({ variance, windows }: FitChecks, context: MisfitContext): string {
  const [low, high] = extremes(variance, windows, context);
  const ratio = high.level / low.level;
  // Bursts that are shorter than a window leave the windows alike.
  const finding =
    ratio >= 1.25 && Number.isFinite(ratio)
      ? `The residuals are ${rounded(ratio)} times as large ${high.around} as ${low.around}`
      : "Large residuals come in clusters";
  if (context.cautioned?.includes("ties"))
    return `${UNSUITED}: the variance moves, and so many equal values let no moving variance be fitted. ${finding}.`;
  return `Use ${context.spell("volatility", true)}: the variance moves. ${finding}, so the bands are wrong in calm and turbulent stretches alike.`;
}
