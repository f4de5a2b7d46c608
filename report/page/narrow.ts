/** A window up to this many pixels wide would shrink a figure's tick labels below 9 pixels. */
export const NARROW = "screen and (max-width: 640px)";

/**
 * On a phone, lays a copy of each figure out again: one panel under another, each as wide as the screen, with text of
 * the usual size. The browser does it, since drawing every figure twice would double a report's time and size.
 * It follows `HOVER_SCRIPT`, whose helpers it uses.
 */
export const NARROW_SCRIPT = String.raw`
function svgOf(original, viewBox, content) {
  const svg = original.cloneNode(false);
  svg.setAttribute("viewBox", viewBox.join(" "));
  svg.setAttribute("width", viewBox[2]);
  svg.setAttribute("height", viewBox[3]);
  svg.append(content);
  return svg;
}

function elementOf(name, ...content) {
  const element = document.createElement(name);
  element.append(...content);
  return element;
}

// A legend is a sample and then a text for each key, or a text alone for a heading.
function narrowLegend(original, legend) {
  const keys = [...legend.querySelectorAll("text")].map((text) => {
    const sample = text.parentNode.previousElementSibling;
    if (!sample || sample.querySelector("text")) return elementOf("b", text.textContent);
    const [x, y] = numbersIn(text.getAttribute("transform"));
    return elementOf("span", svgOf(original, [x - 28, y - 8, 28, 16], sample.cloneNode(true)), text.textContent);
  });
  return Object.assign(elementOf("div", ...keys), { className: "keys" });
}

// Moves everything in a panel sideways, so that its frame runs from newLeft to newRight.
function stretch(panel, newLeft, newRight) {
  const [left, width] = attributesOf(frameOf(panel), "x", "width");
  const factor = (newRight - newLeft) / width;
  const moved = (x) => (x < left - 0.5 ? x : newLeft + (x - left) * factor).toFixed(2);
  for (const mark of panel.querySelectorAll("text, path, line, circle, rect, image")) {
    const change = (name, how) => mark.hasAttribute(name) && mark.setAttribute(name, how(mark.getAttribute(name)));
    if (mark.hasAttribute("transform"))
      change("transform", (text) => text.replace(/(translate\()([-\d.]+)/, (_, start, x) => start + moved(+x)));
    else {
      change("d", (text) => text.replace(/([ML])([-\d.]+)/g, (_, command, x) => command + moved(+x)));
      for (const name of ["x", "x1", "x2", "cx"]) change(name, (x) => moved(+x));
      change("width", (size) => size * factor);
    }
  }
}

// Keeps every n-th label of the x axis, for the least n at which they do not touch.
function thinTicks(panel, width) {
  const labels = [...panel.querySelectorAll('[aria-label="x-axis tick label"] text')].map((text) => ({
    text,
    x: numbersIn(text.getAttribute("transform"))[0],
    half: 3.1 * text.textContent.length,
  }));
  const inside = labels.filter(({ x, half }) => x > half && x + half < width);
  let kept = inside;
  const touches = ({ x, half }, i) => i > 0 && x - half - 3 < kept[i - 1].x + kept[i - 1].half;
  for (let n = 2; kept.some(touches); n++) kept = inside.filter((_, i) => i % n === 0);
  for (const label of labels) if (!kept.includes(label)) label.text.remove();
}

function narrowFigure(original, width) {
  const Y_AXIS = '[aria-label^="y-axis"]';
  let withAxis;
  return [...original.querySelectorAll(".plot, .heading")].map((piece) => {
    if (piece.matches(".heading")) return elementOf("b", piece.textContent);
    if (piece.matches('[aria-label="Legend"]')) return narrowLegend(original, piece);
    const panel = piece.cloneNode(true);
    const [ownWidth, height] = JSON.parse(panel.dataset.axes).size;
    const isScale = panel.matches('[aria-label="Colour scale"]');
    // An upright colour scale would fill a screen alone, and its figure's caption says the same.
    if (isScale && height > ownWidth) return "";
    if (piece.querySelector(Y_AXIS)) withAxis = piece;
    stretch(panel, isScale ? 24 : attributesOf(frameOf(withAxis), "x")[0], width - 14);
    // A panel that shared its left neighbour's axis needs its own.
    if (!isScale && withAxis !== piece)
      panel.append(...[...withAxis.querySelectorAll(Y_AXIS)].map((part) => part.cloneNode(true)));
    thinTicks(panel, width);
    // A point's name that would run over the y axis is left to a tap.
    const [left] = attributesOf(frameOf(panel), "x");
    for (const name of panel.querySelectorAll('[aria-label="text"][text-anchor="end"] text'))
      if (numbersIn(name.getAttribute("transform"))[0] - 6 * name.textContent.length < left) name.remove();
    // The highest tick label may reach above the panel.
    return svgOf(original, [0, -4, width, height + 4], panel);
  });
}

let laidOutFor;
function layOutFigures() {
  const width = document.querySelector("h1").clientWidth - 8;
  if (!matchMedia("${NARROW}").matches || width === laidOutFor) return;
  laidOutFor = width;
  for (const wide of document.querySelectorAll(".wide")) {
    const original = wide.querySelector("svg");
    const narrow = Object.assign(elementOf("div", ...narrowFigure(original, width)), { className: "narrow", role: "img" });
    narrow.ariaLabel = original.querySelector("title").textContent;
    wide.parentNode.querySelector(".narrow")?.remove();
    wide.before(narrow);
  }
}
layOutFigures();
addEventListener("resize", layOutFigures);`;
