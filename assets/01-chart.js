/* Chart: a Plotly figure that fills its box. Unlike dcc.Graph it keeps nothing in Dash's store. */
(() => {
  const app = window.spreadscope;
  const { createElement, useLayoutEffect, useRef } = window.React;
  const { plotly } = app.privateApis;

  const DRAG_PX = 12; // further than this from the press, a release is no click

  app.plotly = async () => {
    if (!window.Plotly) await app.loadScript(plotly.script);
    return window.Plotly;
  };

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
      for (const kind of ["pointerover", "pointermove"]) plot.addEventListener(kind, () => this.refreshTips(), true);
      // Plotly would take a press for the start of a drag, and send a click of its own.
      for (const kind of ["mousedown", "touchstart"]) plot.addEventListener(kind, (event) => event.stopPropagation(), { capture: true, passive: true });
      let pressed;
      plot.addEventListener("pointerdown", (event) => (pressed = event), true);
      plot.addEventListener("click", (event) => {
        if (pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) > DRAG_PX) return;
        const point = this.card && this.drawn && app.drawing.pointAt(this.drawn, event);
        if (point) app.chartClicked(this.card, point);
      });
    }

    draw(changes) {
      Object.assign(this, changes);
      if (!this.size?.width || !this.size.height) return;
      const first = !this.drawn;
      try {
        this.drawn = app.drawing.figure(this.figure, this.size);
      } catch (error) {
        undrawn.add(this.plot);
        return apologise(error);
      }
      this.plot.firstChild.replaceChildren(this.drawn.svg);
      if (this.config.staticPlot) return;
      this.plot.lastChild.classList.add("due");
      if (first) app.plotly().catch(() => {}); // the pointer will try again
    }

    async refreshTips() {
      const tips = this.plot.lastChild;
      if (!tips.classList.contains("due")) return;
      tips.classList.remove("due");
      try {
        await app.drawing.tips(tips.firstChild, this.drawn, this.config);
      } catch (error) {
        tips.classList.add("due");
        console.error(error);
      }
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

    const layers = [createElement("div"), createElement("div", { className: "tips" }, createElement("div"))];
    return createElement("div", { ref: box, className: "plot" }, createElement("div", { className: "figure" }, ...layers));
  };

  function apologise(error) {
    document.body.classList.add("stale");
    app.toast("A chart could not be drawn.", { label: "Reload", run: () => location.reload() });
    console.error(error);
  }
})();
