/* Plotly's tips and clicks, from an unseen plot with the same margins and ranges as the drawing. */
(() => {
  const app = window.spreadscope;
  const CLEAR = "rgba(0,0,0,0)";
  const BARE = { autorange: false, automargin: false, showticklabels: false, title: {} };

  /** @param {Axis} axis */
  const rangeOf = ({ range, layout }) =>
    layout.type === "date" ? range.map((time) => new Date(time).toISOString().slice(0, -1)) : range;

  app.drawing.tips = async (box, figure, { size, margin, axes }, { config, clicked }) => {
    const Plotly = await app.plotly();
    // Plotly writes into what it is given.
    const { data, layout } = structuredClone(figure);
    for (const [name, axis] of axes) {
      const key = /** @type {`${Letter}axis`} */ (name.replace(/^[xy]/, "$&axis"));
      Object.assign(layout[key], structuredClone(BARE), { range: [...rangeOf(axis)] });
    }
    const first = !box.hasChildNodes();
    const plot = await Plotly.react(box, {
      data: data.map((trace) => ({ ...trace, showscale: false })),
      layout: {
        ...layout,
        ...size,
        margin: { ...margin, autoexpand: false },
        shapes: [],
        annotations: [],
        showlegend: false,
        paper_bgcolor: CLEAR,
        plot_bgcolor: CLEAR,
      },
      config,
    });
    if (first) plot.on("plotly_click", ({ points }) => clicked(points[0]));
  };
})();
