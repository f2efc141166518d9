/* A panel's traces as marks. Each first tells the axes what they must hold, and is drawn later. */
(() => {
  const { drawing } = window.spreadscope;
  const GAP = Number.NaN;
  const TEXT_GAP_PX = 4;
  const BOX_SHARE = 0.49; // of its lane, as in Plotly
  const MAX_SEPARATE_DOTS = 200;
  const CRISP = { "shape-rendering": "crispEdges" };

  /** @param {Axis} axis @param {Datum[]} data */
  const numbers = (axis, data = []) => data.map((datum) => axis.number(datum));
  /** @param {Axis} axis @param {number[]} values */
  const pixels = (axis, values) => values.map((value) => axis.pixel(value));

  drawing.marks = (panel, layout) => {
    const [cells, bars, boxes, scatters] = ["heatmap", "bar", "box", "scatter"].map((type) =>
      panel.traces.filter((trace) => trace.type === type),
    );
    return [
      ...cells.map((trace) => drawing.heatMap(/** @type {HeatTrace} */ (trace), panel)),
      ...barMarks(bars, panel, layout),
      ...boxMarks(boxes, panel, layout),
      ...scatters.flatMap((trace, at) => scatterMarks(trace, scatters[at - 1], panel)),
    ];
  };

  /**
   * @param {Panel} panel @param {number[]} x @param {number[]} y
   * @param {Stroke} [line] @param {Attributes} [attributes] @returns {Mark}
   */
  const outline = (panel, x, y, line, attributes) => () =>
    drawing.path(pixels(panel.x, x), pixels(panel.y, y), line, attributes);

  /** @param {Trace} trace @param {Panel} panel */
  function cornersOf(trace, panel) {
    const [x, y] = [numbers(panel.x, trace.x), numbers(panel.y, trace.y)];
    if (trace.line?.shape !== "hvh") return [x, y];
    // Steps, which change level halfway between one place and the next.
    const edges = x.flatMap((at, i) => [((x[i - 1] ?? at) + at) / 2, (at + (x[i + 1] ?? at)) / 2]);
    return [edges, y.flatMap((level) => [level, level])];
  }

  /** @param {Trace} trace @param {Trace} before @param {Panel} panel */
  function scatterMarks(trace, before, panel) {
    const { mode = "", fill, line } = trace;
    const [x, y] = cornersOf(trace, panel);
    const radius = mode.includes("markers") ? (trace.marker?.size ?? 6) / 2 : 0;
    const room = { below: radius, above: radius };
    // A line runs from edge to edge, unless it has markers.
    panel.x.include(x, { ...room, padded: radius > 0 });
    panel.y.include(y, { ...room, padded: true });

    const marks = whiskerMarks(trace, panel, { x, y });
    if (fill === "toself") {
      marks.push(outline(panel, x, y, {}, { fill: trace.fillcolor }));
    } else if (fill) {
      const floor = fill === "tonexty" ? cornersOf(before, panel)[1] : y.map(() => 0);
      panel.y.include(floor);
      const [xs, ys] = [x.concat(x.toReversed()), y.concat(floor.toReversed())];
      marks.push(outline(panel, xs, ys, {}, { fill: trace.fillcolor }));
    }
    if (mode.includes("lines") && line?.width) marks.push(outline(panel, x, y, line));
    if (radius) marks.push(() => dots(trace, pixels(panel.x, x), pixels(panel.y, y), radius));
    if (!mode.includes("text")) return marks;
    const letter = trace.textposition === "middle right" ? "x" : "y";
    const texts = (trace.text ?? []).map((text, i) => {
      const place = { x: x[i], y: y[i] };
      return textBeside(text, place, panel, { letter, gap: radius, font: trace.textfont });
    });
    return [...marks, ...texts.flat()];
  }

  /** @param {Trace} trace @param {number[]} x @param {number[]} y @param {number} r */
  function dots({ marker, line }, x, y, r) {
    const d = 1.3 * r;
    const shape =
      marker?.symbol === "diamond"
        ? `m${-d},0l${d},${-d}l${d},${d}l${-d},${d}z`
        : `m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
    const steps = x.flatMap((at, i) =>
      Number.isFinite(at + y[i]) ? `M${at.toFixed(1)},${y[i].toFixed(1)}${shape}` : [],
    );
    const colours = { fill: String(marker?.color ?? line?.color), stroke: marker?.line?.color };
    // In one path, the rim of a covered dot would show through the dot above it.
    const paths = colours.stroke && steps.length <= MAX_SEPARATE_DOTS ? steps : [steps.join("")];
    return drawing.element("g", colours, ...paths.map((d) => drawing.element("path", { d })));
  }

  /** @param {Trace} trace @param {Panel} panel @param {Record<Letter, number[]>} centres */
  function whiskerMarks(trace, panel, centres) {
    const whiskers = trace.error_x ?? trace.error_y;
    if (!whiskers) return [];
    const { along, across, axis, draw } = oriented(panel, Boolean(trace.error_x));
    const [up, down] = [numbers(axis, whiskers.array), numbers(axis, whiskers.arrayminus)];
    const ends = centres[across].flatMap((value, i) => [value - down[i], value + up[i], GAP]);
    axis.include(ends, { padded: true });
    const places = centres[along].flatMap((at) => [at, at, GAP]);
    return [draw(places, ends, { color: whiskers.color, width: whiskers.thickness })];
  }

  /**
   * The letters of the axis that places run `along` and the one that measures values, that axis,
   * and an `outline` that takes places and then values.
   * @param {Panel} panel @param {boolean} sideways
   */
  function oriented(panel, sideways) {
    /** @type {[Letter, Letter]} */
    const [along, across] = sideways ? ["y", "x"] : ["x", "y"];
    /** @type {(places: number[], values: number[], line?: Stroke, more?: Attributes) => Mark} */
    const draw = (places, values, ...look) =>
      sideways ? outline(panel, values, places, ...look) : outline(panel, places, values, ...look);
    return { along, across, axis: panel[across], draw };
  }

  /**
   * A text beyond a point, up the axis `letter` or else `back` down it. It shrinks to the `lane`
   * that it has across that axis, and is left out if it could then not be read.
   * @param {string} text @param {Record<Letter, number>} place @param {Panel} panel
   * @param {{ letter: Letter, gap?: number, back?: boolean, font?: Font, lane?: () => number }} how
   * @returns {Mark[]}
   */
  function textBeside(text, place, panel, { letter, gap = 0, back, font, lane }) {
    if (!text || !Number.isFinite(place.x + place.y)) return [];
    const { width, height } = drawing.measure(text, font);
    const room = gap + TEXT_GAP_PX + (letter === "x" ? width + TEXT_GAP_PX : height);
    panel[letter].include([place[letter]], { [back ? "below" : "above"]: room, text: true });
    if (letter === "y" && !lane) panel.x.include([place.x], { below: width / 2, above: width / 2 });
    const mark = () => {
      const [x, y] = [panel.x.pixel(place.x), panel.y.pixel(place.y)];
      const share = Math.min(1, (lane?.() ?? Infinity) / (letter === "x" ? 0.7 * height : width));
      const fitted = { ...font, size: Math.floor(share * (font?.size ?? 13)) };
      const away = (back ? -1 : 1) * (gap + (letter === "x" ? TEXT_GAP_PX : 1));
      if (fitted.size < 7) return drawing.element("g", {});
      return letter === "x"
        ? drawing.label(text, x + away, y, fitted, { anchor: back ? "end" : "start" })
        : drawing.label(text, x, y - away, fitted, { level: back ? "top" : "bottom" });
    };
    return [mark];
  }

  /**
   * The distance between neighbouring bars or boxes, of which each gets half on either side.
   * @param {Trace[]} traces @param {Panel} panel @param {Letter} along
   */
  function spacingOf(traces, panel, along) {
    const axis = panel[along];
    const all = traces.flatMap((trace) => numbers(axis, trace[along])).filter(Number.isFinite);
    const places = [...new Set(all)].sort((a, b) => a - b);
    const gaps = places.slice(1).map((at, i) => at - places[i]);
    const lone = axis.layout.type === "date" ? 28 * 864e5 : 1;
    const spacing = gaps.length && axis.layout.type !== "category" ? Math.min(...gaps) : lone;
    axis.include([places[0] - spacing / 2, places[places.length - 1] + spacing / 2]);
    return spacing;
  }

  /** @param {Trace[]} traces @param {Panel} panel @param {Layout} layout */
  function barMarks(traces, panel, { barmode, bargap }) {
    if (!traces.length) return [];
    const { along, across, axis, draw } = oriented(panel, traces[0].orientation === "h");
    const spacing = spacingOf(traces, panel, along);
    const laneOf = (/** @type {Trace} */ trace) =>
      trace.offsetgroup ?? (barmode === "group" ? trace : "");
    const lanes = [...new Set(traces.map(laneOf))];
    const full = ((1 - bargap) * spacing) / lanes.length;
    /** How far each stack has come, by its place and sign. @type {Map<string, number>} */
    const stacks = new Map();
    /** @type {Mark[][]} */
    const [shapes, texts] = [[], []];

    for (const trace of traces) {
      const width = trace.width ?? full;
      const offset = trace.offset ?? full * (lanes.indexOf(laneOf(trace)) - lanes.length / 2);
      const thickness = (/** @type {number} */ share) =>
        Math.abs(panel[along].pixel(share) - panel[along].pixel(0));
      const lane = () => thickness(lanes.length > 1 ? width : spacing);
      /** Places and values of corners, by colour. @type {Map<string, number[][]>} */
      const fills = new Map();
      const [sizes, bases] = [numbers(axis, trace[across]), numbers(axis, trace.base)];
      numbers(panel[along], trace[along]).forEach((at, i) => {
        const stack = `${at} ${sizes[i] < 0}`;
        const stacked = barmode === "relative" && !trace.base;
        const from = trace.base ? bases[i] : stacked ? (stacks.get(stack) ?? 0) : 0;
        const to = from + sizes[i];
        if (!Number.isFinite(at + to)) return;
        if (stacked) stacks.set(stack, to);
        const { color } = trace.marker ?? {};
        const fill = String(Array.isArray(color) ? color[i] : color);
        const [places, values] = fills.get(fill) ?? [[], []];
        const [left, right] = [at + offset, at + offset + width];
        places.push(left, left, right, right, GAP);
        values.push(from, to, to, from, GAP);
        fills.set(fill, [places, values]);
        const end = /** @type {Record<Letter, number>} */ ({
          [along]: (left + right) / 2,
          [across]: to,
        });
        const how = { letter: across, back: sizes[i] < 0, font: trace.textfont, lane };
        texts.push(...textBeside(trace.text?.[i] ?? "", end, panel, how));
      });
      for (const [fill, [places, values]] of fills) {
        axis.include(values, { padded: true, standing: true });
        shapes.push(draw(places, values, {}, { class: "bars", fill, ...CRISP }));
      }
    }
    return [...shapes, ...texts];
  }

  /** @param {Trace[]} traces @param {Panel} panel @param {Layout} layout */
  function boxMarks(traces, panel, { boxmode }) {
    if (!traces.length) return [];
    const { along, axis, draw } = oriented(panel, traces[0].orientation === "h");
    const lanes = boxmode === "group" ? traces.length : 1;
    const lane = spacingOf(traces, panel, along) / lanes;
    return traces.flatMap((trace, position) => {
      const columns = [trace.lowerfence, trace.q1, trace.median, trace.q3, trace.upperfence];
      const levels = columns.map((data) => numbers(axis, data));
      axis.include(levels.flat(), { padded: true });
      const shift = lanes > 1 ? 0.7 * lane * (position - (lanes - 1) / 2) : 0;
      const [half, cap] = [(BOX_SHARE * lane) / 2, 0.15 * BOX_SHARE * lane];
      /** @type {number[][]} */
      const [places, values] = [[], []];
      numbers(panel[along], trace[along]).forEach((centre, i) => {
        const [low, q1, median, q3, high] = levels.map((column) => column[i]);
        const at = centre + shift;
        if (!Number.isFinite(q1 + q3)) return;
        places.push(at - half, at - half, at + half, at + half, at - half, GAP);
        values.push(q1, q3, q3, q1, q1, GAP);
        for (const [reach, from, to] of [
          [half, median, median],
          [0, low, q1],
          [0, q3, high],
          [cap, low, low],
          [cap, high, high],
        ]) {
          places.push(at - reach, at + reach, GAP);
          values.push(from, to, GAP);
        }
      });
      return draw(places, values, trace.line, { class: "boxes", fill: trace.fillcolor });
    });
  }
})();
