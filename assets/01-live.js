/* Live: a part of the page that changes at every step of a drag (see pages/live.py).
 * Each update through Dash's store wakes every component on the page, and a slider's step would
 * make dozens. A Live part is drawn by React alone, from what 00-patch.js was last given. */
(() => {
  const app = window.spreadscope;
  const { createElement, Fragment, useSyncExternalStore } = window.React;
  const { dash, agGrid } = app.privateApis;
  const versions = new Map();
  const listeners = new Set();

  function subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  function redraw(key) {
    versions.set(key, {});
    listeners.forEach((listener) => listener());
  }

  const grids = new Map();
  /* A grid builds its columns again if it is handed a new object, however alike. */
  function keepUnchanged(props) {
    const before = grids.get(props.id) ?? {};
    for (const name of Object.keys(props)) if (app.same(before[name], props[name])) props[name] = before[name];
    props.key = props.id;
    grids.set(props.id, props);
  }

  function draw(node, key) {
    if (Array.isArray(node)) return createElement(Fragment, null, ...node.map((x) => draw(x, key)));
    if (!node?.props) return node;
    const { children, id, ...props } = node.props;
    props.id = id && dash.stringifyId(id);
    const tag = dash.tagOf(node);
    if (tag) return createElement(tag, props, draw(children, key));
    props.setProps = (changes) => {
      if ("value" in changes && app.controlsMoved([[id, "value", changes.value]])) redraw(key);
      if (changes.cellClicked) app.rowClicked(id.card, changes.cellClicked.rowId);
    };
    if (node.type === "AgGrid") keepUnchanged(props);
    return createElement(dash.componentOf(node), props, draw(children, key));
  }

  app.Live = ({ id, of }) => {
    useSyncExternalStore(subscribe, () => versions.get(id));
    return draw((app.propsOf(JSON.parse(id)) ?? { of }).of, id) ?? null;
  };
  /* Left to its props, a grid fills its cells a moment later, often a frame behind its title. */
  function refillGrid(card) {
    const props = app.propsOf({ type: "grid", card });
    const id = props && dash.stringifyId(props.id);
    if (!id || !document.getElementById(id) || !app.same(grids.get(id)?.columnDefs, props.columnDefs)) return;
    const api = agGrid.apiOf(id);
    if (api) window.ReactDOM.flushSync(() => api.setGridOption("rowData", structuredClone(props.rowData)));
  }

  app.redrawLive = (id) => {
    if (id.name === "table") refillGrid(id.card);
    redraw(dash.stringifyId(id));
  };
})();
