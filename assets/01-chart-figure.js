/* A Plotly figure as plain SVG, for the screen. Plotly takes 20 ms or more to redraw a chart, which
 * is most of a slider's step. It still gives the tips and clicks (01-chart-tips.js), and the files. */
(() => {
  const app = window.spreadscope;
  const MAX_FITS = 4;
  const LEAST_AREA_PX = 30;
  /** How far outside a fixed range a marker on its edge may show. */
  const OVERHANG_PX = 7;

  /** @typedef {{ axes: Map<string, Axis>, margin: Margins, size: Size }} Sheet */

  /** @param {Figure} figure @param {Size} size @returns {Drawn} */
  function draw({ data, layout }, size) {
    const { drawing } = app;
    /** @type {Sheet} */
    const sheet = { axes: new Map(), margin: { ...layout.margin }, size };
    const numbers = Object.keys(layout).flatMap((key) => key.match(/^xaxis(\d*)$/)?.[1] ?? []);
    const panels = numbers.map((n) => {
      const x = drawing.axis(layout[`xaxis${n}`], "x");
      const y = drawing.axis(layout[`yaxis${n}`], "y");
      sheet.axes.set(`x${n}`, x).set(`y${n}`, y);
      return { x, y, traces: data.filter(({ xaxis = "x" }) => xaxis === `x${n}`) };
    });
    const marks = panels.map((panel) => drawing.marks(panel, layout));
    const shapes = (layout.shapes ?? []).map((shape) => ({
      ...shape,
      mark: shapeMark(shape, sheet),
    }));
    const around = fitted(panels, sheet);

    const layers = panels.flatMap((panel, at) => {
      const own = shapes.filter(({ xref = "x" }) => xref.split(" ")[0] === `x${numbers[at]}`);
      const [below, above] = [true, false].map((side) =>
        own.filter(({ layer }) => (layer === "below") === side).map(({ mark }) => mark()),
      );
      const drawn = clipped(panel, size, [...below, ...marks[at].map((mark) => mark()), ...above]);
      return [
        around[at].under(),
        drawn,
        around[at].over(),
        ...around[at].keys.map((x) => x.mark()),
      ];
    });
    const words = (layout.annotations ?? []).flatMap((x) => annotation(x, sheet));
    const svg = drawing.element(
      "svg",
      { class: "drawing", ...size, viewBox: `0 0 ${size.width} ${size.height}` },
      drawing.element("g", { fill: layout.font.color }, ...layers),
      drawing.element("g", { class: "annotations", fill: layout.font.color }, ...words),
    );
    return { svg, ...sheet };
  }

  /**
   * Widens the margins until they hold the labels, which depend in turn on the room that is left.
   * @param {Panel[]} panels @param {Sheet} sheet
   */
  function fitted(panels, sheet) {
    const { margin, size } = sheet;
    for (let round = 1; ; round++) {
      const around = panels.map((panel) => {
        for (const letter of /** @type {Letter[]} */ (["x", "y"])) {
          const [from, to] = panel[letter].layout.domain ?? [0, 1];
          panel[letter].fit(onPaper(from, letter, sheet), onPaper(to, letter, sheet));
        }
        const keys = panel.traces
          .filter(({ type }) => type === "heatmap")
          .map((trace) => app.drawing.colourBar(/** @type {HeatTrace} */ (trace), panel));
        return { ...app.drawing.frame(panel, size), keys };
      });
      const short = {
        l: -Math.min(...around.map(({ needs }) => needs.l)),
        r: Math.max(...around.map((x) => x.needs.r + (x.keys[0]?.width ?? 0))) - size.width,
        b: Math.max(...around.map(({ needs }) => needs.b)) - size.height,
      };
      const sides = /** @type {("l" | "r" | "b")[]} */ (["l", "r", "b"]).filter(
        (x) => short[x] > 0,
      );
      if (!sides.length || round === MAX_FITS) return around;
      for (const side of sides) {
        const area =
          side === "b" ? size.height - margin.t - margin.b : size.width - margin.l - margin.r;
        margin[side] += Math.max(0, Math.min(Math.ceil(short[side]), area - LEAST_AREA_PX));
      }
    }
  }

  /** @param {number} share of the area inside the margins @param {Letter} letter @param {Sheet} sheet */
  function onPaper(share, letter, { margin: { l, r, t, b }, size: { width, height } }) {
    if (letter === "x") return l + share * Math.max(width - l - r, 1);
    return height - b - share * Math.max(height - t - b, 1);
  }

  /** @param {Datum} datum @param {string} ref @param {Letter} letter @param {Sheet} sheet */
  function pixelOf(datum, ref, letter, sheet) {
    const [name, domain] = ref.split(" ");
    const axis = sheet.axes.get(name);
    if (!axis) return onPaper(Number(datum), letter, sheet);
    if (domain) return axis.start + Number(datum) * (axis.end - axis.start);
    return axis.pixel(axis.number(datum));
  }

  /**
   * Marks are cut off at the ends of an axis whose range is fixed.
   * @param {Panel} panel @param {Size} size @param {SVGElement[]} marks
   */
  function clipped({ x, y, traces }, size, marks) {
    if (!x.layout.range && !y.layout.range) return app.drawing.element("g", {}, ...marks);
    const spare = traces.some(({ type }) => type === "heatmap") ? 0 : OVERHANG_PX;
    const [left, right] = x.layout.range ? [x.start - spare, x.end + spare] : [0, size.width];
    const [top, bottom] = y.layout.range ? [y.end - spare, y.start + spare] : [0, size.height];
    const box = { x: left, y: top, width: right - left, height: bottom - top };
    return app.drawing.element("svg", { ...box, viewBox: Object.values(box).join(" ") }, ...marks);
  }

  /** A rule, a shaded span, or the links of a waterfall. @param {Shape} shape @param {Sheet} sheet */
  function shapeMark({ type, path, x0, x1, y0, y1, xref = "x", yref = "y", ...look }, sheet) {
    /** @type {Datum[][]} */
    let [x, y] = [
      [x0, x1],
      [y0, y1],
    ];
    if (type === "rect")
      [x, y] = [
        [x0, x0, x1, x1],
        [y0, y1, y1, y0],
      ];
    if (type === "path") {
      const links = [...(path ?? "").matchAll(/M(.+?),(.+?)L(.+?),([^M]+)/g)];
      [x, y] = [1, 2].map((at) => links.flatMap((link) => [+link[at], +link[at + 2], null]));
    }
    const [across, up] = [sheet.axes.get(xref), sheet.axes.get(yref)];
    if (type !== "path") {
      across?.include(x.map((datum) => across.number(datum)));
      up?.include(
        y.map((datum) => up.number(datum)),
        { padded: true },
      );
    }
    return () =>
      app.drawing.path(
        x.map((datum) => pixelOf(datum, xref, "x", sheet)),
        y.map((datum) => pixelOf(datum, yref, "y", sheet)),
        look.line,
        { fill: look.fillcolor ?? "none" },
      );
  }

  /** @param {Annotation} words @param {Sheet} sheet */
  function annotation(
    { text, font, xref = "x", yref = "y", xshift = 0, yshift = 0, ...place },
    sheet,
  ) {
    const [x, y] = [pixelOf(place.x, xref, "x", sheet), pixelOf(place.y, yref, "y", sheet)];
    const outside = (/** @type {number} */ pixel, /** @type {Axis | undefined} */ axis) =>
      axis && !((pixel - axis.start) * (pixel - axis.end) <= 1e-6);
    if (outside(x, sheet.axes.get(xref)) || outside(y, sheet.axes.get(yref))) return [];
    const { width, height } = app.drawing.measure(text, font);
    const from = x + xshift + (place.xanchor === "right" ? -width - 2 : xref === "paper" ? 0 : 2);
    const left = Math.max(0, Math.min(from, sheet.size.width - width));
    const top = place.yanchor === "bottom" ? Math.max(y - yshift - 1, height) : y - yshift;
    return [app.drawing.label(text, left, top, font, { anchor: "start", level: place.yanchor })];
  }

  app.drawing.figure = draw;
})();
