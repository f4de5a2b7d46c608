/**
 * Shows the name and value under the pointer, or under a tap. Values are read back from the drawing through each
 * panel's axes (see `Readout`), so a page holds no second copy of its numbers. Names are only ever set as text.
 */
export const HOVER_SCRIPT = String.raw`
const tip = document.querySelector("#tip");
const nameLists = JSON.parse(tip.dataset.names);
const numbersIn = (text) => (text.match(/-?[\d.]+(e-?\d+)?/g) ?? []).map(Number);
const attributesOf = (element, ...names) => names.map((name) => Number(element.getAttribute(name)));
const closestOf = (items, distance) => items.reduce((a, b) => (distance(b) < distance(a) ? b : a), items[0]);
const frameOf = (panel) => panel.querySelector('[aria-label="frame"]');

// How to word a pixel along each axis of a panel. Digits stop at a quarter of a pixel's worth.
function readersOf(panel) {
  const [left, top, width, height] = attributesOf(frameOf(panel), "x", "y", "width", "height");
  const reader = (axis, start, length, names) => {
    if (!axis) return undefined;
    const { domain: [least, most], isLog, origin = 0, unit = 1, isWhole, label } = axis;
    const valueAt = (pixel) => {
      const share = (pixel - start) / length;
      return isLog ? least * (most / least) ** share : least + share * (most - least);
    };
    const text = (pixel) => {
      if (names) return closestOf(names, ([at]) => Math.abs(at - valueAt(pixel)))[1];
      const value = (valueAt(pixel) - origin) / unit;
      const power = isWhole ? 0 : Math.floor(Math.log10(Math.abs(valueAt(pixel + 0.25) - valueAt(pixel)) / unit));
      const digits = { maximumFractionDigits: Math.max(0, Math.min(20, -power)), signDisplay: "negative" };
      return value.toLocaleString("en-US", digits).replace("-", "−");
    };
    return { text, named: (pixel) => (label ? label + ": " : "") + text(pixel) };
  };
  const axes = JSON.parse(panel.dataset.axes);
  const y = reader(axes.y, top + height, -height);
  // A band that leaves the panel is drawn along its edge.
  const end = (pixel) =>
    (axes.y.isCut && (pixel <= top + 0.02 || pixel >= top + height - 0.02) ? "off the scale" : y.text(pixel));
  return { x: reader(axes.x, left, width, nameLists[panel.dataset.names]), y, end };
}

const vertexCache = new WeakMap();
function verticesOf(path) {
  if (!vertexCache.has(path))
    vertexCache.set(path, (path.getAttribute("d") ?? "").split(/[MLZ]/).filter(Boolean).map(numbersIn));
  return vertexCache.get(path);
}

function centerOf(dot) {
  return dot.localName === "circle" ? attributesOf(dot, "cx", "cy") : numbersIn(dot.getAttribute("transform"));
}

// A heat map's value is the place of its colour on the figure's colour scale.
function colorsOf(image, width, height, left = 0, top = 0, across = width, up = height) {
  const context = new OffscreenCanvas(across, up).getContext("2d");
  context.imageSmoothingEnabled = false;
  context.drawImage(image, -Math.floor(left), -Math.floor(top), width, height);
  return [...new Uint32Array(context.getImageData(0, 0, across, up).data.buffer)];
}
function heatAt(panel, at) {
  const scale = panel.closest(".wide, .narrow").querySelector('[aria-label="Colour scale"]');
  const image = panel.querySelector("image");
  if (!image || !scale) return [];
  const [left, top, width, height] = attributesOf(image, "x", "y", "width", "height");
  const [color] = colorsOf(image, width, height, at.x - left, at.y - top, 1, 1);
  const levels = colorsOf(scale.querySelector("image"), 256, 1);
  const [start, length] = attributesOf(frameOf(scale), "x", "width");
  const level = levels.indexOf(color);
  const value = level < 0 ? [] : [readersOf(scale).x.named(start + (length * (level + 0.5)) / levels.length)];
  return [readersOf(panel).y.named(at.y), ...value];
}

// The lines of the label, and the mark that they are about if it has a name of its own.
function readingAt(panel, at) {
  const { x, y, end } = readersOf(panel);
  if (!x) return { lines: [] };
  // The browser would show a title as a second label.
  for (const title of panel.querySelectorAll("title")) {
    title.parentNode.dataset.name = title.textContent;
    title.remove();
  }
  const vertexAt = (path) => closestOf(verticesOf(path), ([across]) => Math.abs(across - at.x));
  const covers = (path) => [-4, 4].every((side) => verticesOf(path).some(([across]) => (across + side - at.x) * side >= 0));
  const named = [
    ...[...panel.querySelectorAll('[aria-label="dot"] > [data-name]')].map((mark) => {
      const point = centerOf(mark);
      return { mark, point, distance: Math.hypot(point[0] - at.x, point[1] - at.y) };
    }),
    ...[...panel.querySelectorAll('[aria-label="line"] > [data-name]')].filter(covers).map((mark) => {
      const point = vertexAt(mark);
      return { mark, point, distance: Math.abs(point[1] - at.y) };
    }),
  ];
  const nearest = closestOf(named, ({ distance }) => distance);
  if (nearest?.distance < 16) {
    const { mark, point } = nearest;
    return { mark, lines: [mark.dataset.name, x.named(point[0]), ...(y ? [y.named(point[1])] : [])] };
  }
  if (!y) return { lines: [] };
  const curves = [...panel.querySelectorAll("[aria-description] > path:not([transform])")].filter(covers).reverse();
  const values = curves.map((path) => {
    const [across] = vertexAt(path);
    const ups = verticesOf(path).filter((vertex) => vertex[0] === across).map((vertex) => vertex[1]);
    const isBand = path.parentNode.getAttribute("aria-label") === "area";
    const value = isBand ? end(Math.max(...ups)) + " to " + end(Math.min(...ups)) : y.text(ups[0]);
    return path.parentNode.getAttribute("aria-description") + ": " + value;
  });
  const heat = heatAt(panel, at);
  if (heat.length > 0) return { lines: [x.named(at.x), ...heat, ...values] };
  if (curves.length === 0) return { lines: [] };
  return { lines: [x.named(closestOf(curves.map(vertexAt), ([across]) => Math.abs(across - at.x))[0]), ...values] };
}

function showTip({ target, clientX, clientY }) {
  const panel = [...(target.closest?.("svg")?.querySelectorAll("[data-axes]") ?? [])].find((each) => {
    const box = frameOf(each).getBoundingClientRect();
    return box.left <= clientX && clientX <= box.right && box.top <= clientY && clientY <= box.bottom;
  });
  const { lines = [], mark } = panel
    ? readingAt(panel, new DOMPoint(clientX, clientY).matrixTransform(panel.getScreenCTM().inverse()))
    : {};
  document.querySelector(".hovered")?.classList.remove("hovered");
  mark?.classList.add("hovered");
  tip.textContent = lines.join("\n");
  tip.hidden = lines.length === 0;
  tip.style.left = "0";
  tip.style.left = Math.max(0, Math.min(clientX + 14, document.body.clientWidth - tip.offsetWidth - 4)) + "px";
  tip.style.top = (clientY > tip.offsetHeight + 14 ? clientY - tip.offsetHeight - 10 : clientY + 20) + "px";
}
addEventListener("pointermove", showTip);
addEventListener("pointerdown", showTip);
addEventListener("scroll", () => (tip.hidden = true));`;
