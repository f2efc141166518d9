/* A panel's markings: rules, shaded spans, a waterfall's links, and the labels of rules and lines. */
(() => {
  const { drawing } = window.spreadscope;
  const LANE_PX = 15;

  /** "paper" serves only in a figure of one panel. @param {Datum} datum @param {Axis} axis */
  const pixelOf = (datum, axis, ref = "") =>
    /domain|paper/.test(ref)
      ? axis.start + Number(datum) * (axis.end - axis.start)
      : axis.pixel(axis.number(datum));

  /** @param {Shape} shape @returns {Datum[][]} */
  function cornersOf({ type, path = "", x0, x1, y0, y1 }) {
    if (type === "path") {
      const links = [...path.matchAll(/M(.+?),(.+?)L(.+?),([^M]+)/g)];
      return [1, 2].map((at) => links.flatMap((link) => [+link[at], +link[at + 2], null]));
    }
    const x = type === "rect" ? [x0, x0, x1, x1] : [x0, x1];
    return [x, type === "rect" ? [y0, y1, y1, y0] : [y0, y1]];
  }

  drawing.shape = (shape, { x, y }) => {
    const [across, up] = cornersOf(shape);
    const { xref, yref } = shape;
    if (xref && !xref.includes("domain")) x.include(across.map((datum) => x.number(datum)));
    if (yref && !yref.includes("domain"))
      y.include([y.number(up[0]), y.number(up[1])], { padded: true });
    return () =>
      drawing.path(
        across.map((datum) => pixelOf(datum, x, xref)),
        up.map((datum) => pixelOf(datum, y, yref)),
        shape.line,
        { fill: shape.fillcolor ?? "none" },
      );
  };

  drawing.annotations = (annotations, { x, y }, size) => {
    const placed = annotations.flatMap((words) => {
      const [across, up] = [pixelOf(words.x, x, words.xref), pixelOf(words.y, y, words.yref)];
      const within = (/** @type {number} */ pixel, /** @type {Axis} */ { start, end }) =>
        (pixel - start) * (pixel - end) <= 1e-6;
      if (!within(across, x) || !within(up, y)) return [];
      const { width } = drawing.measure(words.text, words.font);
      const from = across + (words.xshift ?? 0) + (words.xanchor === "right" ? -width - 2 : 2);
      return [{ ...words, up, width, left: Math.max(0, Math.min(from, size.width - width)) }];
    });
    /** Labels that hang from the top take the first lane that is free. Where each lane ends. */
    const lanes = /** @type {number[]} */ ([]);
    return placed
      .sort((a, b) => a.left - b.left)
      .flatMap(({ text, font, yanchor, left, width, up }) => {
        let lane = 0;
        if (yanchor === "top") {
          while (lanes[lane] > left) lane++;
          // A small panel has no room for them all.
          if (lane && (lane + 1) * LANE_PX > (y.start - y.end) / 2) return [];
          lanes[lane] = left + width + 8;
        }
        return drawing.label(text, left, up + lane * LANE_PX, font, {
          anchor: "start",
          level: yanchor,
        });
      });
  };
})();
