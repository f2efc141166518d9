/* Hold and Release: the address of the results on screen, kept in the URL under `hold`. */
(() => {
  const app = window.spreadscope;
  // As in reports/address.py.
  const SCREEN_KEYS = ["view", "tab", "tables", "rows", "explain", "zoom", "events", "data"];

  /** @param {string} key */
  const isHeld = (key) => key.split(".")[0] === "hold";

  app.viewChanges = (query) =>
    Object.fromEntries(
      Object.entries(query).filter(([key]) => !SCREEN_KEYS.includes(key) && !isHeld(key)),
    );

  const released = () =>
    Object.fromEntries(
      Object.keys(app.address().query)
        .filter(isHeld)
        .map((key) => [key, null]),
    );

  app.actions.hold = () => {
    const { query } = app.address();
    const chosen = { ...app.viewChanges(query), ...(query.data ? { data: query.data } : {}) };
    const held = Object.entries(chosen).map(([key, text]) => [`hold.${key}`, text]);
    app.change({ ...released(), hold: query.view, ...Object.fromEntries(held) });
  };
  app.actions.release = () => app.change(released());
})();
