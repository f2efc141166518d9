/* A grid that the server has laid out (charts/plotly/panels.py), drawn as plain SVG. It is only
 * paths and labels on the unit square, and Plotly would take ten times as long over them. */
(() => {
  const app = window.spreadscope;
  const SVG = "http://www.w3.org/2000/svg";
  const LEADING = 1.3;
  /** @type {Record<string, string>} */
  const DASHES = { dash: "9 9", dot: "3 3" };
  /** @type {Record<string, string>} */
  const ANCHORS = { left: "end", center: "middle", right: "start" };
  /** What the server escapes for Plotly. @type {Record<string, string>} */
  const ESCAPED = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#123;": "{" };

  /** @typedef {([number, number] | null)[]} Places in pixels, with null for a gap */

  /** @param {string} name @param {Record<string, string | number | undefined>} attributes */
  function element(name, attributes) {
    const node = document.createElementNS(SVG, name);
    for (const [key, value] of Object.entries(attributes)) {
      if (value !== undefined) node.setAttribute(key, String(value));
    }
    return node;
  }

  /** @param {FlatTrace} trace @param {Places} places */
  function path({ line, fillcolor }, places) {
    const steps = places.map((at, i) => (at ? `${places[i - 1] ? "L" : "M"}${at}` : ""));
    return element("path", {
      d: steps.join(""),
      fill: fillcolor ?? "none",
      stroke: line?.color,
      "stroke-width": line?.width,
      "stroke-dasharray": DASHES[line?.dash ?? ""],
      "stroke-linejoin": "round",
      "shape-rendering": line?.width === 1 ? "crispEdges" : undefined,
    });
  }

  /** @param {FlatTrace} trace @param {Places} places */
  function markers({ marker, line }, places) {
    const r = (marker?.size ?? 6) / 2;
    const d = 1.3 * r;
    const shape =
      marker?.symbol === "diamond"
        ? `m${-d},0l${d},${-d}l${d},${d}l${-d},${d}z`
        : `m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
    const steps = places.map((at) => (at ? `M${at}${shape}` : ""));
    const colours = { fill: marker?.color ?? line?.color, stroke: marker?.line?.color };
    return element("path", { d: steps.join(""), ...colours });
  }

  /** @param {FlatTrace} trace @param {Places} places */
  function labels({ text = [], textposition = "", textfont }, places) {
    const [level, side] = textposition.split(" ");
    const size = textfont?.size ?? 12;
    const group = element("g", {
      fill: textfont?.color,
      "font-size": size,
      "font-weight": textfont?.weight,
      "text-anchor": ANCHORS[side],
    });
    places.forEach((at, i) => {
      if (!at) return;
      const lines = text[i].split("<br>");
      const above = -0.25 - LEADING * (lines.length - 1);
      const first = level === "top" ? above : level === "bottom" ? 1 : 0.35;
      lines.forEach((line, row) => {
        const label = element("text", { x: at[0], y: at[1] + size * (first + LEADING * row) });
        label.textContent = line.replace(/&(lt|gt|amp|#123);/g, (code) => ESCAPED[code]);
        group.append(label);
      });
    });
    return group;
  }

  app.drawPanels = ({ data, layout }, { width, height }) => {
    const { l, r, t, b } = layout.margin;
    const [low, high] = layout.yaxis.range;
    const tenths = (/** @type {number} */ pixels) => Math.round(10 * pixels) / 10;
    const svg = element("svg", { class: "panels", width, height, fill: layout.font.color });
    // The last trace holds the tips, and shows nothing.
    for (const trace of data.slice(0, -1)) {
      /** @type {Places} */
      const places = trace.x.map((x, i) => {
        const y = trace.y[i];
        if (x === null || y === null) return null;
        return [
          tenths(l + x * (width - l - r)),
          tenths(t + ((high - y) / (high - low)) * (height - t - b)),
        ];
      });
      if (trace.mode.includes("lines")) svg.append(path(trace, places));
      if (trace.mode.includes("markers")) svg.append(markers(trace, places));
      if (trace.mode.includes("text")) svg.append(labels(trace, places));
    }
    return svg;
  };
})();
