/* Every use in a script of a private or undocumented part of Dash, Mantine, AG Grid or Plotly.
 * dashboard/private_apis.py has the server's. Each has a test in tests/browser/test_private_apis.py,
 * to be run before pyproject.toml admits another minor version of these libraries. */
(() => {
  /** @typedef {{ _getParamsCss(): string }} GridTheme */
  /**
   * @typedef {object} Globals
   * @property {{ stringifyId(id: ComponentId): string }} dash_component_api
   * @property {Record<string, unknown>} dashAgGridFunctions
   * @property {{ getApi(id: string): { isDestroyed(): boolean } }} dash_ag_grid
   */
  const globals = /** @type {Globals & Record<string, Record<string, unknown>>} */ (
    /** @type {unknown} */ (window)
  );
  const SCRIPTS_PATH = "_dash-component-suites";

  const dash = {
    /** The text that stands for an id in the DOM. @param {ComponentId} id */
    stringifyId: (id) => globals.dash_component_api.stringifyId(id),

    /** The tag of a `dash.html` component; null for any other. @param {ComponentNode} node */
    tagOf: (node) => (node.namespace === "dash_html_components" ? node.type.toLowerCase() : null),

    /**
     * A library's React component. Given `setProps`, it works outside Dash's own tree.
     * @param {ComponentNode} node
     */
    componentOf: (node) => globals[node.namespace][node.type],
  };

  const mantine = {
    /** Whether this is the box of a drop-down list that is open. @param {Element} element */
    isExpanded: (element) => element.matches("[data-expanded]"),
  };

  const agGrid = {
    script: `${SCRIPTS_PATH}/dash_ag_grid/dash_ag_grid.min.js`,
    cellSelector: ".ag-cell",

    /** A grid's API by the text of its id, or null until it is ready. @param {string} id */
    apiOf(id) {
      try {
        const api = globals.dash_ag_grid.getApi(id);
        return api.isDestroyed() ? null : api;
      } catch {
        return null;
      }
    },

    /** Whether a reply holds a grid. @param {string} json */
    isIn: (json) => json.includes('"namespace":"dash_ag_grid"'),
  };

  // What pages/grid.py asks AG Grid to call.
  globals.dashAgGridFunctions = {
    /**
     * A theme has a bare `:has()`, which any element might match. Once it is seen, the browser
     * restyles all of a chart's ancestors for each label drawn. No public option comes early
     * enough to confine it.
     * @param {GridTheme} theme
     */
    confined(theme) {
      /** @type {GridTheme} */
      const { _getParamsCss: written } = Object.getPrototypeOf(theme);
      theme._getParamsCss = () => written.call(theme).replace(/^:has\(/m, ".table:has(");
      return theme;
    },
  };

  // 01-chart.css also hides the first `.main-svg` of a plot.
  const plotly = { script: `${SCRIPTS_PATH}/plotly/package_data/plotly.min.js` };

  Object.assign(window.spreadscope, { privateApis: { dash, mantine, agGrid, plotly } });
})();
