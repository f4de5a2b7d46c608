import { FONT_FAMILY, INK, MUTED, PALETTE } from "../theme.ts";
import { NARROW } from "./narrow.ts";

/** Figures keep their white ground in the dark, since their captions name colours. */
export const STYLE = `
:root { color-scheme: light dark; --ground: #fff; --ink: ${INK}; --muted: ${MUTED}; --link: ${PALETTE.blue};
  --rule: #e0e0e0; --shade: #f3f3f3; --alert: #fdf1e7; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ground: #16181b; --ink: #e4e4e4; --muted: #a5a9ae; --link: ${PALETTE.sky}; --rule: #34383d; --shade: #24272b; --alert: #38261a; }
  .wide, .narrow { filter: brightness(0.9); }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--ground); color: var(--ink); font: 16px/1.45 ${FONT_FAMILY}; overflow-wrap: anywhere; }
main { max-width: 1180px; margin: 0 auto; padding: 8px 16px 64px; }
h1 { margin: 0.6em 0; font-size: 1.6rem; line-height: 1.2; }
h2 { margin-top: 1.6em; padding-bottom: 0.2em; border-bottom: 1px solid var(--rule); font-size: 1.3rem; }
p { max-width: 960px; margin: 0.6em 0; }
a { color: var(--link); }
nav { display: flex; flex-wrap: wrap; gap: 4px 20px; margin: 12px 0; }
.alert { padding: 6px 12px; border-left: 4px solid ${PALETTE.vermilion}; background: var(--alert); font-size: 0.875rem; }
figure { max-width: 840px; margin: 14px 0 20px; }
.wide { overflow-x: auto; }
.wide svg { display: block; width: 100%; min-width: 600px; height: auto; }
.narrow { display: none; padding: 4px; background: #fff; color: ${INK}; font-size: 12px; }
.narrow > svg, .narrow > b { display: block; }
.keys { display: flex; flex-wrap: wrap; gap: 0 10px; margin: 2px 0; }
.keys svg { vertical-align: text-bottom; }
.hovered { stroke: ${INK}; stroke-width: 2px; stroke-opacity: 1; }
#tip { position: fixed; z-index: 3; max-width: min(28em, 96vw); padding: 4px 8px; border: 1px solid var(--muted); border-radius: 4px;
  background: var(--ground); font-size: 0.8125rem; white-space: pre-line; pointer-events: none; }
#tip::first-line { font-weight: bold; }
figcaption, .caption { margin-top: 6px; color: var(--muted); font-size: 0.875rem; }
figcaption b { color: var(--ink); }
details { margin: 8px 0; }
summary { color: var(--link); cursor: pointer; }
summary h2 { display: inline; border: 0; }
section > details:only-child { margin-top: 28px; }
.scroll { max-height: 70vh; overflow: auto; }
table { min-width: 60%; border-spacing: 0; font-size: 0.8125rem; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; text-align: left; overflow-wrap: normal; }
td, tbody th { border-top: 1px solid var(--rule); }
td { white-space: nowrap; }
thead th { position: sticky; top: 0; z-index: 1; background: var(--shade); vertical-align: bottom; }
thead th:first-child { left: 0; z-index: 2; }
td:first-child { position: sticky; left: 0; background: var(--ground); }
tbody th span { position: sticky; left: 8px; display: inline-block; max-width: 85vw; overflow-wrap: anywhere; }
th button { padding: 0; border: 0; background: none; color: inherit; font: inherit; text-align: inherit; cursor: pointer; }
th:not([aria-sort]) button::after { content: "\\a0⇅"; color: var(--muted); font-weight: normal; }
th[aria-sort="ascending"] button::after { content: "\\a0▲"; }
th[aria-sort="descending"] button::after { content: "\\a0▼"; }
.prose { min-width: 9em; white-space: normal; overflow-wrap: anywhere; }
.number { text-align: right; }
dl { display: grid; grid-template-columns: fit-content(35%) minmax(0, 1fr); gap: 4px 20px; font-size: 0.875rem; }
dt { color: var(--muted); }
dd { margin: 0; }
pre { padding: 12px; background: var(--shade); font-size: 0.8125rem; white-space: pre-wrap; }
@media ${NARROW} {
  body { font-size: 15px; }
  main { padding-inline: 10px; }
  h1 { font-size: 1.25rem; }
  th, td { padding-inline: 5px; }
  td:first-child:not(.number) { min-width: 7em; white-space: normal; overflow-wrap: anywhere; }
  td:last-child.prose { min-width: 16em; }
  .narrow { display: block; }
  .narrow + .wide { display: none; }
}
@media print { figure { break-inside: avoid; } .scroll { max-height: none; } nav, #tip { display: none; } }`;
