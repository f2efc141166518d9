/* What pages/grid.py asks AG Grid to call. */
window.dashAgGridFunctions = {
  /* A theme has a bare `:has()`, which any element might match. Once it is seen, the browser restyles
   * all of a chart's ancestors for each label drawn. No public option comes early enough to confine it. */
  confined(theme) {
    const written = Object.getPrototypeOf(theme)._getParamsCss;
    theme._getParamsCss = () => written.call(theme).replace(/^:has\(/m, ".table:has(");
    return theme;
  },
};
