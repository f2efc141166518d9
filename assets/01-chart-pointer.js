/* What is under the pointer: Plotly's tips, from an unseen plot over the drawing, and a click's point. */
(() => {
  const app = window.spreadscope;
  const CLEAR = "rgba(0,0,0,0)";
  const TIP_REACH_PX = 20;
  const BARE = { autorange: false, automargin: false, showticklabels: false };
  /** @type {Letter[]} */
  const LETTERS = ["x", "y"];

  /** @param {Axis} axis */
  const rangeOf = ({ range, layout }) =>
    range.map((at) => (layout.type === "date" ? new Date(at).toISOString().slice(0, -1) : at));

  app.drawing.tips = async (box, { figure, size, panels }, config) => {
    const Plotly = await app.plotly();
    // Plotly writes into what it is given.
    const { data, layout } = structuredClone(figure);
    for (const panel of panels) {
      for (const letter of LETTERS) {
        const axis = panel[letter];
        const domain = [axis.start, axis.end].map((pixel) =>
          letter === "x" ? pixel / size.width : 1 - pixel / size.height,
        );
        const fitted = { domain, range: rangeOf(axis), title: {} };
        Object.assign(layout[`${letter}axis${panel.number}`], BARE, fitted);
      }
    }
    await Plotly.react(box, {
      data: data.map((trace) => ({ ...trace, showscale: false })),
      layout: {
        ...layout,
        ...size,
        margin: { l: 0, r: 0, t: 0, b: 0, autoexpand: false },
        shapes: [],
        annotations: [],
        showlegend: false,
        paper_bgcolor: CLEAR,
        plot_bgcolor: CLEAR,
      },
      config,
    });
  };

  /* Plotly's own click reports the last tip, which after a redraw may be another point's. */
  app.drawing.pointAt = ({ svg, figure, size, panels }, { clientX, clientY }) => {
    const box = svg.getBoundingClientRect();
    const at = {
      x: ((clientX - box.left) * size.width) / box.width,
      y: ((clientY - box.top) * size.height) / box.height,
    };
    const panel = panels.find(
      ({ x, y }) => x.start <= at.x && at.x <= x.end && y.end <= at.y && at.y <= y.start,
    );
    if (!panel) return null;
    /** @param {Trace} trace @param {Letter} letter */
    const distances = (trace, letter) =>
      trace[letter].map((datum) => {
        const axis = panel[letter];
        return Math.abs(axis.pixel(axis.number(datum)) - at[letter]);
      });

    const traces = panel.traces.filter(({ hoverinfo }) => hoverinfo !== "skip");
    if (traces[0]?.type === "heatmap") {
      const [x, y] = LETTERS.map((letter) => {
        const away = distances(traces[0], letter);
        return traces[0][letter][away.indexOf(Math.min(...away))];
      });
      return { x, y };
    }
    const [along, across] =
      figure.layout.hovermode === "y unified" ? LETTERS.toReversed() : LETTERS;
    // A bar takes all of its lane. A line has a tip, and so takes a click, only near its points.
    const solid = panel.traces.some(({ type }) => type !== "scatter");
    const reach = solid || panel[along].layout.type === "category" ? Infinity : TIP_REACH_PX;
    let [nearest, least] = [/** @type {Point | null} */ (null), reach];
    for (const trace of traces) {
      // The place along the axis decides, as it does for a tip. The value only breaks a tie.
      const apart = distances(trace, across);
      distances(trace, along).forEach((distance, pointNumber) => {
        const total = distance + apart[pointNumber] / size.height / 100;
        if (!(total < least)) return;
        [nearest, least] = [{ curveNumber: figure.data.indexOf(trace), pointNumber }, total];
      });
    }
    return nearest;
  };
})();
