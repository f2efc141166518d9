/* A heat map and its colour bar. Each is a canvas of a pixel a cell, which the browser stretches. */
(() => {
  const { drawing } = window.spreadscope;
  const BAR_GAP_PX = 16;

  /** The scale is white at zero, and reaches as far either way. @param {HeatTrace} trace */
  const reachOf = ({ z }) =>
    z.reduce((most, row) => Math.max(most, ...row.map((value) => Math.abs(value ?? 0))), 0) || 1;

  /**
   * @param {(number | null)[][]} rows from the bottom up @param {HeatTrace} trace
   * @param {number[]} box left, right, bottom and top, in pixels
   */
  function picture(rows, trace, [left, right, bottom, top]) {
    const [width, height, reach] = [rows[0].length, rows.length, reachOf(trace)];
    const [below, zero, above] = trace.colorscale.map(([, code]) =>
      [1, 3, 5].map((at) => Number.parseInt(code.slice(at, at + 2), 16)),
    );
    const image = new ImageData(width, height);
    rows.toReversed().forEach((row, down) => {
      row.forEach((value, across) => {
        if (value === null) return;
        const [end, at] = [value < 0 ? below : above, 4 * (down * width + across)];
        for (const i of [0, 1, 2]) {
          image.data[at + i] = zero[i] + ((end[i] - zero[i]) * Math.abs(value)) / reach;
        }
        image.data[at + 3] = 255;
      });
    });
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d", { willReadFrequently: true })?.putImageData(image, 0, 0);
    const box = { x: left, y: top, width: right - left, height: bottom - top };
    return drawing.element("foreignObject", box, canvas);
  }

  drawing.heatMap = (trace, panel) => () => {
    const edges = /** @type {Letter[]} */ (["x", "y"]).flatMap((letter) => {
      const centres = trace[letter].map((datum) => panel[letter].number(datum));
      const [first, last] = [centres[0], centres[centres.length - 1]];
      const half = (last - first) / (2 * Math.max(centres.length - 1, 1));
      return [first - half, last + half].map((value) => panel[letter].pixel(value));
    });
    return picture(trace.z, trace, edges);
  };

  drawing.colourBar = (trace, { x, y }) => {
    const { title, tickfont, thickness } = trace.colorbar;
    const reach = reachOf(trace);
    const scale = drawing.axis({ range: [-reach, reach], separatethousands: true }, "y");
    scale.fit(y.start, y.end);
    const ticks = scale.ticks();
    const [left, right] = [x.end + BAR_GAP_PX, x.end + BAR_GAP_PX + thickness];
    const widest = Math.max(...ticks.map(({ text }) => drawing.measure(text, tickfont).width));
    const titleAt = right + widest + 20;
    const shades = Array.from({ length: 41 }, (_, i) => [reach * (i / 20 - 1)]);
    const mark = () =>
      drawing.element(
        "g",
        {},
        picture(shades, trace, [left, right, y.start, y.end]),
        ...ticks.map(({ at, text }) =>
          drawing.label(text, right + 4, scale.pixel(at), tickfont, { anchor: "start" }),
        ),
        drawing.label(title.text, titleAt, (y.start + y.end) / 2, title.font, { angle: -90 }),
      );
    return { width: titleAt + 12 - x.end, mark };
  };
})();
