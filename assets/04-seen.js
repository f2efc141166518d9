/* What is on screen, for the server: downloads and saves are of that, whatever a colleague has
 * saved or added since (server/routes/seen.py). And what must not outlast a sign-in. */
(() => {
  const app = window.spreadscope;
  const HEADER = "Spreadscope-Seen";

  /** By view, its version when it was last on screen without changes of the user's own.
   * @type {Map<string, string>} */
  const opened = new Map();
  let last = { view: "", version: "" };

  app.seenHeader = (seen) => ({ [HEADER]: JSON.stringify(seen) });

  app.seen = () => {
    const address = app.address();
    const version = opened.get(address.query.view ?? "");
    // Results that are still on their way will be drawn from the library as it is now.
    const drawn = app.same(app.paintedAddress(), address) ? app.origin?.seen : null;
    return { ...drawn, opened: version ?? "" };
  };

  document.addEventListener("spreadscope:painted", ({ detail }) => {
    const view = detail.query.view ?? "";
    const origin = app.same(app.paintedAddress(), detail) ? app.origin : null;
    if (!origin) return;
    const { version } = origin.seen;
    if (origin.as_saved || !opened.has(view)) opened.set(view, version);
    if (last.view === view && last.version !== version) {
      app.toast(
        "This view has been saved again since you opened it. The page now starts from that version.",
      );
    }
    last = { view, version };
  });

  /** Where the browser keeps a draft. Installations on one host differ in their paths. */
  const place = ` ${new URL(".", location.href).pathname}`;
  app.draftKey = (name) => `spreadscope ${name}${place}`;

  /** @param {Storage} storage */
  function clearDrafts(storage) {
    for (const key of Object.keys(storage)) {
      if (key.startsWith("spreadscope ") && key.endsWith(place)) storage.removeItem(key);
    }
  }

  document.addEventListener("submit", (event) => {
    if (!(event.target instanceof Element && event.target.matches("[action=sign-out]"))) return;
    const question = "Signing out discards the unsaved briefing in this browser. Sign out?";
    if (document.body.dataset.briefing === "unsaved" && !confirm(question)) {
      event.preventDefault();
      return;
    }
    clearDrafts(localStorage);
    clearDrafts(sessionStorage);
  });
})();
