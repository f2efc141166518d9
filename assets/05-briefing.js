/* The briefing in the making. It stays in this browser until it is saved to the library,
 * so the server keeps nothing for a visitor and no one sees another's pins. */
(() => {
  const app = window.spreadscope;
  const KEY = app.draftKey("briefing");
  const MAX_PINS = 60; // as in export/briefing.py
  const RETRY_MS = 1500;

  const blank = () => ({ briefing: { title: "", pins: [] }, name: null, version: null, unsaved: false });
  let unstored = null; // the draft, where the browser refuses to store it
  let drawn = []; // what the server last said of each pin
  let revision = null;
  let latest = 0;

  function draft() {
    try {
      const stored = JSON.parse(localStorage.getItem(KEY));
      return unstored ?? (Array.isArray(stored?.briefing?.pins) ? stored : blank());
    } catch {
      return unstored ?? blank();
    }
  }

  function keep(next) {
    try {
      localStorage.setItem(KEY, JSON.stringify(next));
    } catch {
      unstored = next;
    }
    showState();
  }

  function edit(change) {
    const next = draft();
    change(next.briefing);
    keep({ ...next, unsaved: true });
  }

  function showState() {
    const { briefing, name, unsaved } = draft();
    const link = document.querySelector('.menu [data-page="briefing"]');
    if (link) link.dataset.count = briefing.pins.length || "";
    document.body.dataset.briefing = unsaved && briefing.pins.length ? "unsaved" : name && !unsaved ? "saved" : "";
  }

  const posted = (briefing) => ({
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(briefing),
  });

  const onPage = () => app.address().page === "briefing";
  const mayDiscard = () => {
    const { briefing, unsaved } = draft();
    return !unsaved || !briefing.pins.length || confirm("Discard the unsaved changes to this briefing?");
  };

  async function draw() {
    const own = ++latest;
    const { briefing } = draft();
    const reply = await app.request("briefing/draw", posted(briefing));
    if (own !== latest || !onPage()) return;
    // What was typed meanwhile must not be drawn over.
    if (!app.same(briefing, draft().briefing)) return draw();
    drawn = reply.pins;
    revision = reply.revision;
    window.dash_clientside.set_props("briefing-draft", { children: reply.content });
    if (drawn.some((pin) => pin.pending)) drawAgain(own);
  }

  /* While a job goes on. Drawing would take the cursor out of a title or a note. */
  function drawAgain(own) {
    setTimeout(() => {
      if (own !== latest || !onPage()) return;
      if (document.activeElement?.matches("#briefing-draft :is(input, textarea)")) return drawAgain(own);
      draw().catch((error) => app.toast(error.message));
    }, RETRY_MS);
  }

  async function arrive({ page, query }) {
    showState();
    if (page !== "briefing") return;
    try {
      if (query.open && mayDiscard()) keep(await app.request("briefing/saved" + app.search({ name: query.open })));
    } catch (error) {
      app.toast(error.message);
    }
    // The draft is this browser's own, so reloading must not open the saved one over it.
    if (query.open) return app.change({ open: null });
    await draw().catch((error) => app.toast(error.message));
  }

  /* `focus` lists selectors, of which the first to match takes the focus afterwards. */
  async function rearrange(change, focus = []) {
    edit(({ pins }) => change(pins));
    // Until they are redrawn the rows bear their old numbers, so a click would reach another pin.
    const rows = document.getElementById("briefing-draft");
    rows.inert = true;
    try {
      await draw();
    } finally {
      setTimeout(() => {
        rows.inert = false;
        focus.map((selector) => rows.querySelector(selector)).find(Boolean)?.focus();
      }, 100);
    }
  }

  const move = (from, by, action) =>
    rearrange(
      (pins) => pins.splice(from + by, 0, ...pins.splice(from, 1)),
      // At either end of the list the button that was pressed is disabled.
      [`[data-action="${action}"][data-target="${from + by}"]:enabled`, `.pin[data-position="${from + by}"] button:enabled`],
    );

  async function save(over = draft().version, unseen = "") {
    const { briefing } = draft();
    if (!briefing.title.trim()) {
      document.querySelector(".briefing-title input").focus();
      return app.toast("Give the briefing a title first: it is saved under that name.");
    }
    const { name, version, clash } = await app.request("briefing/save" + app.search({ over: over ?? "", keep: unseen }), posted(briefing));
    if (clash) return confirm(`The library has a different briefing called “${name}”. Replace it, and keep a copy of it?`) && save(clash, "true");
    keep({ ...draft(), name, version, unsaved: !app.same(briefing, draft().briefing) });
    app.toast(`Saved as “${name}”`);
    return true;
  }

  Object.assign(app.actions, {
    pin(card) {
      if (document.body.classList.contains("busy")) return app.toast("Wait for the chart to finish, then pin it.");
      const { page, query } = app.address();
      const { view, tab = "", tables = "", rows, explain, ...changes } = query;
      const subject = { page, view, tab, card, as_table: tables.split(",").includes(card), changes };
      const { pins } = draft().briefing;
      const open = { label: "Open the briefing", run: () => app.go("briefing") };
      const known = pins.some((pin) => Object.keys(subject).every((key) => app.same(pin[key], subject[key])));
      if (known) return app.toast("This chart is already pinned with these settings.", open);
      if (pins.length >= MAX_PINS) return app.toast(`A briefing holds at most ${MAX_PINS} charts.`, open);
      const { as_of, data_hash, view_hash } = app.origin;
      edit((briefing) => briefing.pins.push({ ...subject, as_of, data_hash, view_hash }));
      app.toast(`Pinned as chart ${pins.length + 1} of the briefing.`);
    },
    raisePin: (at) => move(Number(at), -1, "raisePin"),
    lowerPin: (at) => move(Number(at), 1, "lowerPin"),
    async removePin(at) {
      const removed = draft().briefing.pins[at];
      await rearrange((pins) => pins.splice(at, 1));
      const run = () => (app.dismissLastingToast(), rearrange((pins) => pins.splice(at, 0, removed)));
      app.toast("Removed from the briefing.", { label: "Undo", run });
    },
    checkPin: (at) => rearrange((pins) => Object.assign(pins[at], drawn[at].seen)),
    async releasePin(at) {
      await rearrange((pins) => {
        ["end", "date", "data"].forEach((key) => delete pins[at].changes[key]);
        pins[at].view_hash = ""; // the change is the user's own, so it needs no pointing out
      });
      edit(({ pins }) => (pins[at].view_hash = drawn[at]?.seen?.view_hash ?? ""));
    },

    async refreshBriefing() {
      await draw();
      const { pins } = draft().briefing;
      const newer = drawn.filter(({ seen }, at) => seen && seen.data_hash !== pins[at].data_hash).length;
      app.toast(newer ? `Refreshed. Charts with new data: ${newer} of ${pins.length}.` : "Refreshed. No data has changed.");
    },
    saveBriefing: async () => (await save()) && app.refresh(),
    newBriefing() {
      if (mayDiscard()) keep(blank());
      return draw();
    },
    async deleteBriefing(name) {
      if (!confirm(`Delete the briefing “${name}”? It can be brought back from the bin on the Data page.`)) return;
      await app.request("briefing/delete" + app.search({ name }), { method: "POST" });
      if (draft().name === name) keep({ ...draft(), name: null, version: null, unsaved: true });
      app.refresh();
    },
    async exportBriefing(suffix) {
      await app.download(`download/briefing.${suffix}`, app.briefingAsSeen());
      // The export may have finished a job that a row still calls cancelled.
      if (onPage() && drawn.some(({ seen }) => !seen)) await draw();
    },
    presentBriefing: () => app.present(draft().briefing.pins),
  });

  app.briefing = () => draft().briefing;
  app.saveBriefing = async () => (await save()) === true;
  app.briefingAsSeen = () => {
    const request = posted(draft().briefing);
    Object.assign(request.headers, app.seenHeader({ revision, results: drawn.map(({ seen }) => seen ?? null) }));
    return request;
  };

  document.addEventListener("spreadscope:painted", ({ detail }) => arrive(detail));
  window.addEventListener("storage", ({ key }) => key === KEY && arrive({ page: app.address().page, query: {} }));
  document.addEventListener("input", ({ target }) => {
    if (target.closest(".briefing-title")) edit((briefing) => (briefing.title = target.value));
    const field = ["title", "note"].find((name) => target.closest(`.pin-${name}`));
    if (field) edit(({ pins }) => (pins[target.closest(".pin").dataset.position][field] = target.value));
  });
})();
