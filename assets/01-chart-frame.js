/* What surrounds a panel's marks: grid lines, ticks and their labels, and the axes' titles. */
(() => {
  const { drawing } = window.spreadscope;
  const [TICK_PX, STANDOFF_PX, TITLE_PX] = [4, 7, 24];
  const SLANT = { degrees: -35, rise: 0.574, run: 0.819, longest: 190 };
  /** Of a chart's width, what the names down its side may take. */
  const NAMES_SHARE = 0.5;

  /** @typedef {Tick & Size & { pixel: number }} Label */

  /** @param {Axis} axis @param {Tick[]} ticks @returns {Label[]} */
  const measured = (axis, ticks) =>
    ticks.map((tick) => ({
      ...tick,
      ...drawing.measure(tick.text, axis.layout.tickfont),
      pixel: axis.pixel(tick.at),
    }));

  /** @param {Axis} axis @param {Tick[]} ticks @param {number} width */
  const wrapped = (axis, ticks, width) =>
    ticks.map(({ at, text }) => ({ at, text: drawing.wrap(text, width, axis.layout.tickfont) }));

  /** @param {Axis} axis @param {Tick[]} ticks @param {number} width */
  const shortened = (axis, ticks, width) =>
    ticks.map(({ at, text }) => ({ at, text: drawing.shorten(text, width, axis.layout.tickfont) }));

  /** @param {Label[]} labels @param {"width" | "height"} side */
  const largest = (labels, side) => Math.max(0, ...labels.map((label) => label[side]));

  /**
   * Every nth label, for the least n at which neighbours do not touch.
   * @param {Label[]} labels @param {(label: Label) => number} room
   */
  function thinned(labels, room) {
    for (let step = 1; ; step++) {
      const kept = labels.filter((_, i) => i % step === 0);
      const apart = (/** @type {Label} */ label, /** @type {number} */ i) =>
        Math.abs(label.pixel - kept[i].pixel) >= (room(label) + room(kept[i])) / 2;
      if (kept.slice(1).every(apart)) return kept;
    }
  }

  /**
   * Names are wrapped to their places, and slanted if they still touch.
   * @param {Axis} axis @param {Tick[]} ticks @param {Size} size
   */
  function labelsUnder(axis, ticks, size) {
    /** @param {Label} label */
    const inside = (label) => {
      const half = label.width / 2;
      return { ...label, pixel: Math.min(Math.max(label.pixel, half), size.width - half) };
    };
    if (axis.layout.type !== "category") {
      const labels = thinned(measured(axis, ticks).map(inside), ({ width }) => width + 8);
      return { labels, slanted: false };
    }
    const lane = (axis.end - axis.start) / Math.max(ticks.length, 1);
    const level = measured(axis, wrapped(axis, ticks, lane - 10)).map(inside);
    if (thinned(level, ({ width }) => width + 4).length === level.length) {
      return { labels: level, slanted: false };
    }
    const cut = shortened(axis, ticks, SLANT.longest);
    const labels = thinned(measured(axis, cut), ({ height }) => (0.75 * height) / SLANT.rise);
    return { labels, slanted: true };
  }

  /** @param {Axis} axis @param {Tick[]} ticks @param {Size} size */
  function labelsBeside(axis, ticks, size) {
    if (axis.layout.type !== "category") return thinned(measured(axis, ticks), (x) => x.height);
    // Names are wrapped only where the rows are far enough apart.
    const most = NAMES_SHARE * size.width;
    const lane = Math.abs(axis.end - axis.start) / Math.max(ticks.length, 1);
    const fitting = [ticks, wrapped(axis, ticks, most)]
      .map((names) => measured(axis, names))
      .find((labels) => largest(labels, "width") <= most && largest(labels, "height") <= lane);
    return fitting ?? measured(axis, shortened(axis, ticks, most));
  }

  drawing.frame = ({ x, y }, size) => {
    const [xTicks, yTicks] = [x, y].map((axis) =>
      axis.layout.visible === false ? [] : axis.ticks(),
    );
    const { labels: under, slanted } = labelsUnder(
      x,
      x.layout.showticklabels === false ? [] : xTicks,
      size,
    );
    const beside = labelsBeside(y, y.layout.showticklabels === false ? [] : yTicks, size);
    const depth = slanted ? 12 + SLANT.rise * largest(under, "width") : largest(under, "height");
    const foot = y.start + STANDOFF_PX + depth;
    const side = x.start - STANDOFF_PX - largest(beside, "width");
    const slants = slanted ? under.map(({ pixel, width }) => pixel - SLANT.run * width - 6) : [];
    const needs = {
      left: Math.min(side - (y.layout.title ? TITLE_PX : 0), ...slants) - 2,
      bottom: foot + (x.layout.title ? TITLE_PX : 2),
    };

    /**
     * A line at each of these values of an axis, by default across the whole panel.
     * @param {Axis} axis @param {number[]} values @param {string} [color] @param {number[]} [ends]
     */
    function lines(axis, values, color, ends) {
      const other = axis === x ? y : x;
      const [from, to] = ends ?? [other.start, other.end];
      const places = values.flatMap((at) => [axis.pixel(at), axis.pixel(at), Number.NaN]);
      const reach = values.flatMap(() => [from, to, Number.NaN]);
      const line = { color, width: 1 };
      if (!values.length) return [];
      return [axis === x ? drawing.path(places, reach, line) : drawing.path(reach, places, line)];
    }
    const valuesOf = (/** @type {Tick[]} */ ticks) => ticks.map(({ at }) => at);
    /** @param {Axis} axis @param {Tick[]} ticks */
    const grid = (axis, ticks) =>
      axis.layout.showgrid ? lines(axis, valuesOf(ticks), axis.layout.gridcolor) : [];
    const zero = (/** @type {Axis} */ axis) =>
      axis.layout.zeroline && axis.range[0] * axis.range[1] <= 0
        ? lines(axis, [0], axis.layout.zerolinecolor)
        : [];
    /** @param {Axis} axis @param {Tick[]} ticks @param {number[]} ends */
    const stubs = (axis, ticks, ends) =>
      axis.layout.ticks ? lines(axis, valuesOf(ticks), axis.layout.tickcolor, ends) : [];

    /** @param {Label} label */
    function labelUnder({ text, pixel }) {
      const font = x.layout.tickfont;
      const slant = { anchor: "end", angle: SLANT.degrees };
      if (slanted) return drawing.label(text, pixel, y.start + 2 * STANDOFF_PX, font, slant);
      return drawing.label(text, pixel, y.start + STANDOFF_PX - 1, font, { level: "top" });
    }
    /** @param {Label} label */
    const labelBeside = ({ text, pixel }) =>
      drawing.label(text, x.start - STANDOFF_PX, pixel, y.layout.tickfont, { anchor: "end" });
    /** @param {Axis} axis @param {number} left @param {number} top @param {number} [angle] */
    const title = ({ layout: { title } }, left, top, angle) =>
      title ? [drawing.label(title.text, left, top, title.font, { angle })] : [];

    const area = { x: x.start, y: y.end, width: x.end - x.start, height: y.start - y.end };
    return {
      needs,
      under: () =>
        drawing.element(
          "g",
          {},
          drawing.element("rect", { class: "area", fill: "none", ...area }),
          ...grid(x, xTicks),
          ...grid(y, yTicks),
        ),
      over: () =>
        drawing.element(
          "g",
          {},
          ...zero(x),
          ...zero(y),
          ...stubs(x, xTicks, [y.start, y.start + TICK_PX]),
          ...stubs(y, yTicks, [x.start, x.start - TICK_PX]),
          drawing.element("g", { class: "x-labels" }, ...under.map(labelUnder)),
          drawing.element("g", { class: "y-labels" }, ...beside.map(labelBeside)),
          ...title(x, (x.start + x.end) / 2, foot + TITLE_PX / 2),
          ...title(y, side - TITLE_PX / 2 - 2, (y.start + y.end) / 2, -90),
        ),
    };
  };
})();
