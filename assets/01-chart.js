/* Chart: a Plotly figure that fills its box. Unlike dcc.Graph it keeps nothing in Dash's store. */
(() => {
  const app = window.spreadscope;
  const { createElement, useLayoutEffect, useRef } = window.React;
  const { plotly } = app.privateApis;

  const CLEAR = "rgba(0,0,0,0)";
  const SPARE_PX = 24; // by which the widest label may shrink before the margin follows
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "12px sans-serif" });

  /* What decides the margins: the width of the longest label of each kind. Digits are of one width. */
  function labelWidths(plot) {
    const widths = {};
    for (const label of plotly.labelsOf(plot)) {
      const { letter, number, lines, rotation } = plotly.readLabel(label);
      const inner = letter === "y" && plot.layout[`xaxis${number}`]?.domain?.[0] > 0;
      if (inner) continue;
      const kind = [letter, lines.length, rotation].join();
      const measured = lines.map((line) => ruler.measureText(line.replace(/\d/g, "0")).width);
      widths[kind] = Math.max(widths[kind] ?? 0, ...measured);
    }
    return widths;
  }

  const stillFit = (now, then) =>
    Object.keys({ ...now, ...then }).every((kind) => now[kind] <= then[kind] && now[kind] > then[kind] - SPARE_PX);

  const dates = new Map();
  /* Plotly would parse each date of each trace at every redraw. It reads a Date in local time. */
  function asDate(text) {
    if (!dates.has(text)) dates.set(text, /^\d{4}-\d\d-\d\d$/.test(text) ? new Date(`${text}T00:00`) : text);
    return dates.get(text);
  }

  /* A copy that shares the long arrays, which Plotly only reads. */
  function ownTrace(trace, layout) {
    const copied = (value) => (value?.constructor === Object ? structuredClone(value) : value);
    const own = Object.fromEntries(Object.entries(trace).map(([key, value]) => [key, copied(value)]));
    if (layout[`xaxis${trace.xaxis?.slice(1) ?? ""}`].type === "date") own.x = trace.x.map(asDate);
    return own;
  }

  const drawings = new WeakMap();
  app.figureOf = (plot) => drawings.get(plot).figure;
  /* Redraw at a size in pixels, by default that of its box. */
  app.fitChart = (plot, size = { width: plot.clientWidth, height: plot.clientHeight }) =>
    drawings.get(plot).draw({ size });

  // A reply clears the apology, so it also gives these another try, changed or not.
  const undrawn = new Set();
  document.addEventListener("spreadscope:painted", () => {
    for (const plot of undrawn) app.fitChart(plot);
    undrawn.clear();
  });

  class Drawing {
    constructor(plot) {
      this.plot = plot;
      drawings.set(plot, this);
      plot.addEventListener("pointerover", () => this.refreshTips(), true);
      plot.addEventListener("pointermove", () => this.refreshTips(), true);
    }

    draw(changes) {
      this.redraw(changes).catch((error) => {
        undrawn.add(this.plot);
        apologise(error);
      });
    }

    /* Fitting the margins takes up to three more passes, so they stay while the labels fit. */
    async redraw(changes) {
      Object.assign(this, changes);
      if (!this.size?.width || !this.size.height) return;
      if (!window.Plotly) await app.loadScript(plotly.script);
      if (!this.plot.isConnected) return;
      this.panels?.remove();
      this.tipsDue = this.figure.layout.meta === "panels";
      if (this.tipsDue) return this.redrawPanels(changes.size || !this.panels);
      this.panels = null;
      const { margin: least } = this.figure.layout;
      if (this.fitted && !changes.size && app.same(least, this.fitted.least)) {
        window.Plotly.react(this.plot, this.copy(this.fitted.margin));
        if (stillFit(labelWidths(this.plot), this.fitted.labels)) return;
      }
      const drawn = this.react(this.copy());
      this.fitted = null;
      await drawn;
      this.fitted = { least, margin: plotly.fittedMargins(this.plot), labels: labelWidths(this.plot) };
    }

    react(figure) {
      const first = !this.plot.layout;
      const drawn = window.Plotly.react(this.plot, { ...figure, ...(first && { config: this.config }) });
      if (first) this.plot.on("plotly_click", ({ points }) => this.card && app.chartClicked(this.card, points[0]));
      return drawn;
    }

    /* Over such a grid Plotly gives only tips and clicks, which can wait for the pointer. */
    redrawPanels(afresh) {
      this.fitted = null;
      this.panels = this.plot.appendChild(app.drawPanels(this.figure, this.size));
      if (afresh || this.plot.matches(":hover")) return this.refreshTips();
    }

    refreshTips() {
      if (!this.tipsDue) return;
      this.tipsDue = false;
      const { data, layout } = this.copy();
      return this.react({ data: data.slice(-1), layout: { ...layout, paper_bgcolor: CLEAR, plot_bgcolor: CLEAR } });
    }

    /* Plotly writes into what it is given. The page draws the legend, which Plotly does slowly. */
    copy(margin) {
      const layout = structuredClone(this.figure.layout);
      const data = this.figure.data.map((trace) => ownTrace(trace, layout));
      for (const [name, axis] of Object.entries(layout)) {
        if (!/^[xy]axis/.test(name)) continue;
        if (margin) axis.automargin = false;
        // A label at the very top fits anyway, and room for it would come and go with the values.
        else if (name[0] === "y") axis.automargin &&= "width+bottom";
      }
      Object.assign(layout.margin, margin);
      return { data, layout: { ...layout, ...this.size, showlegend: false } };
    }
  }

  app.Chart = ({ figure, config, card }) => {
    const [box, drawing] = [useRef(), useRef()];

    useLayoutEffect(() => {
      const own = (drawing.current = new Drawing(box.current.firstChild));
      const observer = new ResizeObserver(() => app.fitChart(own.plot));
      observer.observe(box.current);
      return () => observer.disconnect();
    }, []);
    useLayoutEffect(() => drawing.current.draw({ figure, config, card }), [figure]);

    return createElement("div", { ref: box, className: "plot" }, createElement("div"));
  };

  function apologise(error) {
    document.body.classList.add("stale");
    app.toast("A chart could not be drawn.", { label: "Reload", run: () => location.reload() });
    console.error(error);
  }
})();
