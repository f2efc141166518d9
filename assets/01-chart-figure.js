/* A Plotly figure as plain SVG, for the screen. Plotly takes 20 ms or more to redraw a chart, which
 * is most of a slider's step. It still gives the tips (01-chart-pointer.js), and the files. */
(() => {
  const { drawing } = window.spreadscope;
  /** How far outside a fixed range a marker on its edge may show. */
  const OVERHANG_PX = 7;

  /** @param {Figure} figure @param {string} number of its axes: "", "2" and so on @returns {Panel} */
  function panelOf({ data, layout }, number) {
    const own = (/** @type {Placed} */ { yref = "y" }) => yref.split(" ")[0] === `y${number}`;
    const words = layout.annotations?.filter(own) ?? [];
    return {
      number,
      x: drawing.axis(layout[`xaxis${number}`], "x"),
      y: drawing.axis(layout[`yaxis${number}`], "y"),
      traces: data.filter(({ xaxis = "x" }) => xaxis === `x${number}`),
      shapes: layout.shapes?.filter(own) ?? [],
      heading: words.find(({ name }) => name === "heading"),
      annotations: words.filter(({ name }) => name !== "heading"),
    };
  }

  /**
   * Marks are cut off at the ends of an axis whose range is fixed.
   * @param {Panel} panel @param {Size} size @param {SVGElement[]} marks
   */
  function clipped({ x, y, traces }, size, marks) {
    if (!x.layout.range && !y.layout.range) return drawing.element("g", {}, ...marks);
    const spare = traces.some(({ type }) => type === "heatmap") ? 0 : OVERHANG_PX;
    const [left, right] = x.layout.range ? [x.start - spare, x.end + spare] : [0, size.width];
    const [top, bottom] = y.layout.range ? [y.end - spare, y.start + spare] : [0, size.height];
    const box = { x: left, y: top, width: right - left, height: bottom - top };
    return drawing.element("svg", { ...box, viewBox: Object.values(box).join(" ") }, ...marks);
  }

  drawing.figure = (figure, size) => {
    const { layout } = figure;
    const numbers = Object.keys(layout).flatMap((key) => key.match(/^xaxis(\d*)$/)?.[1] ?? []);
    const panels = numbers.map((number) => panelOf(figure, number));
    const marks = panels.map((panel) => {
      const [below, above] = [true, false].map((side) =>
        panel.shapes
          .filter(({ layer }) => (layer === "below") === side)
          .map((shape) => drawing.shape(shape, panel)),
      );
      return [...below, ...drawing.marks(panel, layout), ...above];
    });
    const around = drawing.layOut(panels, layout.margin, size);
    const drawn = (/** @type {Mark[]} */ list) => list.map((mark) => mark());
    const layers = panels.flatMap((panel, at) => [
      around[at].under(),
      clipped(panel, size, drawn(marks[at])),
      ...drawn(around[at].over),
    ]);
    const words = panels.flatMap((panel) => drawing.annotations(panel.annotations, panel, size));
    const svg = drawing.element(
      "svg",
      { class: "drawing", ...size, viewBox: `0 0 ${size.width} ${size.height}` },
      drawing.element("g", { fill: layout.font.color }, ...layers),
      drawing.element("g", { class: "annotations" }, ...words),
    );
    return { svg, figure, size, panels };
  };
})();
