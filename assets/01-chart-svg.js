/* Paths and labels in SVG. A label is measured on a canvas, so that the page need not be laid out. */
(() => {
  const { drawing } = window.spreadscope;
  const SVG = "http://www.w3.org/2000/svg";
  const [SIZE, LEADING] = [13, 1.25];
  /** What the server escapes for Plotly. @type {Record<string, string>} */
  const ESCAPED = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#123;": "{" };
  const ruler = /** @type {CanvasRenderingContext2D} */ (
    document.createElement("canvas").getContext("2d")
  );
  /** @type {Map<string, number>} */
  const widths = new Map();
  let family = "";

  const tenths = (/** @type {number} */ pixels) => Math.round(10 * pixels) / 10;
  const linesOf = (/** @type {string} */ text) =>
    text.split("<br>").map((line) => line.replace(/&(lt|gt|amp|#123);/g, (code) => ESCAPED[code]));

  drawing.element = (name, attributes, ...children) => {
    const node = document.createElementNS(SVG, name);
    for (const [key, value] of Object.entries(attributes)) {
      if (value !== undefined) node.setAttribute(key, String(value));
    }
    node.append(...children);
    return node;
  };

  drawing.path = (x, y, { color, width = 0, dash } = {}, attributes = {}) => {
    let [d, pen] = ["", "M"];
    for (let i = 0; i < x.length; i++) {
      const known = Number.isFinite(x[i] + y[i]);
      if (known) d += `${pen}${tenths(x[i])},${tenths(y[i])}`;
      pen = known ? "L" : "M";
    }
    const unit = Math.max(width, 3);
    return drawing.element("path", {
      d,
      fill: "none",
      stroke: width ? color : undefined,
      "stroke-width": width,
      "stroke-dasharray": dash === "dash" ? 3 * unit : dash === "dot" ? unit : undefined,
      "shape-rendering": width === 1 ? "crispEdges" : undefined,
      ...attributes,
    });
  };

  drawing.label = (text, x, y, font = {}, { anchor = "middle", level, angle } = {}) => {
    const [lines, size] = [linesOf(text), font.size ?? SIZE];
    const others = LEADING * (lines.length - 1);
    const first = level === "top" ? 1 : level === "bottom" ? -0.3 - others : 0.35 - others / 2;
    const place = (/** @type {number} */ row) => ({
      x: tenths(x),
      y: tenths(y + size * (first + LEADING * row)),
    });
    const look = {
      fill: font.color,
      "font-size": size,
      "font-weight": font.weight,
      "text-anchor": anchor,
      transform: angle ? `rotate(${angle},${tenths(x)},${tenths(y)})` : undefined,
    };
    const rest = lines.slice(1).map((line, i) => drawing.element("tspan", place(i + 1), line));
    return drawing.element("text", { ...place(0), ...look }, lines[0], ...rest);
  };

  drawing.measure = (text, { size = SIZE, weight = 400 } = {}) => {
    const digits = text.replace(/\d/g, "0"); // which are all of one width
    const key = `${weight} ${size} ${digits}`;
    let width = widths.get(key);
    if (width === undefined) {
      family ||= getComputedStyle(document.body).fontFamily;
      ruler.font = `${weight} ${size}px ${family}`;
      width = Math.max(...linesOf(digits).map((line) => ruler.measureText(line).width));
      widths.set(key, width);
    }
    return { width, height: LEADING * size * text.split("<br>").length };
  };

  drawing.wrap = (text, width, font) => {
    /** @type {string[]} */
    const lines = [];
    // A line that the server broke after a hyphen joins up without a space.
    for (const word of text.replaceAll("-<br>", "-").split(/ |<br>/)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && drawing.measure(longer, font).width <= width) lines.splice(-1, 1, longer);
      else lines.push(word);
    }
    return lines.join("<br>");
  };

  drawing.shorten = (text, width, font) => {
    const whole = drawing.wrap(text, Infinity, font);
    const letters = whole.match(/&#?\w+;|./gu) ?? [];
    let [line, kept] = [whole, letters.length];
    while (kept > 4 && drawing.measure(line, font).width > width) {
      kept = Math.min(kept - 1, Math.floor((kept * width) / drawing.measure(line, font).width));
      const end = Math.ceil(kept / 3);
      line = [...letters.slice(0, kept - end), "…", ...letters.slice(letters.length - end)].join(
        "",
      );
    }
    return line;
  };
})();
