import * as Plot from "@observablehq/plot";
import type { Traces } from "../../core/posterior/posterior.ts";
import { thinLine } from "../figures/curves.ts";
import { pointsFor } from "../figures/paths.ts";
import type { Figure } from "../page/page.ts";
import { extent, marginFor, ratioAxis, timeAxis } from "../svg/axes.ts";
import { grid, stack } from "../svg/drawing.ts";
import { legend } from "../svg/legend.ts";
import { MARGINS, panel } from "../svg/panel.ts";
import { FIGURE_WIDTH, PALETTE, parameterLabel } from "../theme.ts";

const COLORS = Object.values(PALETTE);

/** The draws of the named static parameters, with a line for each chain. */
export function tracesFigure({ names, chains }: Traces, shown: readonly string[]): Figure {
  const columns = shown.length > 4 ? 2 : 1;
  const width = FIGURE_WIDTH / columns;
  const points = pointsFor(columns);
  const length = Math.max(...chains.map((draws) => draws.length / names.length));
  const traces = shown
    .filter((name) => names.includes(name))
    .map((name) => {
      const column = names.indexOf(name);
      const lines = chains.map((draws) =>
        thinLine(draws.length / names.length, (draw) => draws[(draw - 1) * names.length + column], points),
      );
      return {
        name,
        lines,
        y: ratioAxis(extent(lines.flat().map(([, value]) => value)), parameterLabel(name)),
      };
    });
  const marginLeft = Math.max(...traces.map(({ y }) => marginFor(y)));
  const x = {
    ...timeAxis({ length }, width - marginLeft - MARGINS.right),
    label: "Kept draw",
    readout: { label: "Kept draw", isWhole: true },
  };
  const keys = chains.map((_, chain) => ({
    label: `Chain ${chain + 1}`,
    color: COLORS[chain % COLORS.length],
  }));
  const panels = traces.map(({ name, lines, y }) =>
    panel({
      width,
      height: 175,
      marginLeft,
      ariaLabel: `trace ${name}`,
      x,
      y,
      marks: lines.map((line, chain) =>
        Plot.line(line, {
          stroke: keys[chain].color,
          strokeWidth: 0.6,
          strokeOpacity: 0.75,
          ariaDescription: keys[chain].label,
        }),
      ),
    }),
  );
  return {
    name: "traces",
    title: "Traces of the static parameters",
    caption:
      "The draws after burn-in. Q is the covariance of the state's steps. Healthy chains overlap and do not drift." +
      (length > points ? " Each line keeps the least and greatest draw of every two pixels." : ""),
    drawing: stack([legend(keys), grid(panels, columns)]),
  };
}
