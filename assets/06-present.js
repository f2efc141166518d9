/* Present: the page itself, enlarged and one card at a time, so that its sliders stay live.
 * A briefing steps through its pins; a view steps through the cards of each of its tabs. */
(() => {
  const app = window.spreadscope;
  // Laid out with the area of a slide, a pixel of type is as large as a point in PowerPoint.
  const SLIDE = { width: 960, height: 540, narrowest: 860 };
  const LEAST_CHART_HEIGHT = 250;
  const MAX_REDUCED = 0.6; // what still does not fit is scrolled
  const MAX_FITTINGS = 30;
  const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };

  /* `at` counts the pins or, with none, the tab's cards. `began` is the query that Reset restores. */
  let show = null;

  const { make } = app;
  const inState = (name) => document.body.classList.contains(name);
  const cards = () => [...document.querySelectorAll("#cards .card")].map((card) => card.dataset.card);
  const tabs = () => [...document.querySelectorAll("#tabs [role=tab]")];
  const openTab = () => Math.max(tabs().findIndex((tab) => tab.getAttribute("aria-selected") === "true"), 0);
  const cardOnTab = () => Math.max(Math.min(show.at, cards().length - 1), 0);
  const settings = (query) => ({ view: query.view, ...app.viewChanges(query) });

  function enlarge() {
    const byArea = Math.sqrt((innerWidth * innerHeight) / (SLIDE.width * SLIDE.height));
    const scale = Math.min(byArea, innerWidth / SLIDE.narrowest, innerHeight / SLIDE.height);
    document.body.style.setProperty("--enlarged", Math.max(scale, 0.7));
    fitAfresh();
  }

  function reduceTo(share) {
    document.getElementById("cards").style.setProperty("--reduced", share);
  }

  function fitAfresh() {
    show.fittings = 0;
    document.body.classList.remove("crowded");
    reduceTo(1);
  }

  /* That of a table's columns, and of its scroll bar. */
  function leastWidth() {
    const { columnDefs = [] } = app.propsOf({ type: "grid", card: show.body.closest(".card").dataset.card }) ?? {};
    return columnDefs.reduce((width, column) => width + column.minWidth, 20);
  }

  /* Nobody scrolls in a meeting, so a large chart or table takes the key figures' room, and is then
   * drawn smaller. Fittings are counted, since a table's height changes with its width. */
  function fit() {
    const content = show?.body?.firstElementChild;
    if (!content?.offsetHeight || show.fittings++ > MAX_FITTINGS) return;
    const { clientWidth, clientHeight } = show.body;
    const isChart = content.matches(".chart");
    const height = isChart ? Math.max(app.leastHeight(content), LEAST_CHART_HEIGHT) : content.offsetHeight;
    const share = Math.min(1, clientHeight / height, clientWidth / (isChart ? 1.5 * height : leastWidth()));
    if (share < 0.85) document.body.classList.add("crowded");
    reduceTo(Math.max(Math.floor(100 * share) / 100, MAX_REDUCED));
  }
  const sizes = new ResizeObserver(() => requestAnimationFrame(fit));

  function showOnly(card) {
    const selector = `[data-card="${CSS.escape(card)}"]`;
    const rule = `.presenting #cards .card:not(${selector}) { display: none; }`;
    const turned = inState("turning") || show.parts.style.textContent !== rule;
    if (turned) {
      show.parts.style.textContent = rule;
      fitAfresh();
    }
    show.body = document.querySelector(`#cards ${selector} .card-body`);
    show.fittings = 0;
    sizes.disconnect();
    for (const element of show.body ? [show.body, ...show.body.children] : []) sizes.observe(element);
  }

  function display() {
    const { pins, parts } = show;
    const { query } = app.address();
    const began = show.began ?? query;
    const keys = cards();
    // A click on a chart can lead away from the pinned one. Reset leads back.
    const pin = began.view === query.view && began.tab === query.tab ? pins?.[show.at] : undefined;
    const position = pins ? show.at : cardOnTab();
    const card = pin?.card ?? keys[pins ? 0 : position] ?? "";
    const tab = tabs()[openTab()]?.textContent;
    const count = `${position + 1} of ${pins?.length ?? Math.max(keys.length, 1)}`;
    showOnly(card);
    parts.topic.textContent = app.origin?.title ?? "";
    parts.assumptions.textContent = app.origin?.assumptions ?? "";
    parts.changed.hidden = app.same(settings(query), settings(began));
    parts.count.textContent = pins || !tab ? count : `${tab}, ${count}`;
    parts.title.textContent = pin?.title ?? "";
    document.body.classList.toggle("retitled", Boolean(pin?.title));
    parts.note.textContent = pin?.note ?? "";
    parts.previous.disabled = position === 0 && Boolean(pins || openTab() === 0);
    parts.next.disabled = pins ? position === pins.length - 1 : position >= keys.length - 1 && openTab() >= tabs().length - 1;
    const warnings = document.getElementById("warnings");
    parts.more.textContent = inState("all-warnings") ? "Shorten warnings" : "All warnings";
    const cut = document.body.classList.toggle("cut-warnings", warnings.scrollHeight > warnings.clientHeight + 2);
    parts.more.hidden = inState("all-warnings") ? !warnings.textContent : !cut;
    // A finding can vanish with a change of data or settings. A fault or a job speaks for itself.
    parts.missing.hidden = !pin || keys.includes(card) || Boolean(document.querySelector("#problem > *"));
  }

  function goToPin(at) {
    const { page, view, tab, card, as_table, changes } = show.pins[at];
    const query = { ...changes, view, ...(tab && { tab }), ...(as_table && { tables: card }) };
    Object.assign(show, { at, began: null });
    document.body.classList.add("turning");
    app.go(encodeURIComponent(page) + app.search(query));
  }

  function step(by) {
    if (document.activeElement?.closest(".panel")) document.activeElement.blur();
    if (show.pins) return show.pins[show.at + by] && goToPin(show.at + by);
    if (inState("turning")) return;
    const at = cardOnTab() + by;
    const tab = tabs()[openTab() + by];
    if (cards()[at]) {
      show.at = at;
      display();
    } else if (tab) {
      show.at = by > 0 ? 0 : Infinity;
      document.body.classList.add("turning");
      tab.click();
    }
  }

  function reset() {
    if (show.pins) return goToPin(show.at);
    const cleared = Object.keys(app.address().query).map((key) => [key, null]);
    const { view, tab, ...changes } = { ...Object.fromEntries(cleared), ...show.began };
    app.change(changes);
  }

  function toggleControls({ target }) {
    target.textContent = document.body.classList.toggle("without-controls") ? "Show controls" : "Hide controls";
    fitAfresh();
  }

  function toggleWarnings() {
    const all = document.body.classList.toggle("all-warnings");
    document.querySelectorAll("#warnings details").forEach((rest) => (rest.open = all));
    fitAfresh();
    display();
  }

  function start(pins) {
    const button = (label, onclick, title) => make("button", { className: "quiet", onclick, title }, label);
    const parts = {
      style: make("style"),
      topic: make("span", { className: "present-topic" }),
      changed: make("span", { className: "present-changed", hidden: true }, "Settings changed"),
      count: make("span", { className: "present-count", role: "status" }),
      title: make("h2", { className: "present-title" }),
      note: make("p", { className: "present-note" }),
      assumptions: make("p", { className: "present-assumptions" }),
      missing: make("p", { className: "notice notice-error present-missing", hidden: true }, "This view no longer has that chart."),
      more: make("button", { className: "quiet present-more", onclick: toggleWarnings }),
      previous: button("← Previous", () => step(-1), "Left arrow or Page Up"),
      next: button("Next →", () => step(1), "Right arrow, Page Down or Space"),
    };
    const bar = make(
      "div",
      { className: "present-bar" },
      parts.topic,
      parts.changed,
      button("Reset", reset, "Return to the settings that this began with"),
      button("Hide controls", toggleControls, "Without them, the chart has the whole width"),
      parts.more,
      parts.previous,
      parts.count,
      parts.next,
      button("Exit", stop, "Esc"),
    );
    const words = [parts.title, parts.note, parts.assumptions, parts.missing];
    document.getElementById("workspace").append(parts.style, bar);
    document.getElementById("results").append(...words);
    show = { pins, at: 0, parts, added: [parts.style, bar, ...words], began: app.address().query };
    enlarge();
    document.body.classList.add("presenting");
    document.documentElement.classList.add("still");
    document.getElementById("toast").replaceChildren();
    document.activeElement?.blur();
    document.documentElement.requestFullscreen?.().catch(() => {}); // refused, it fills the window
    if (pins) goToPin(0);
    else display();
  }

  function stop() {
    if (!show) return;
    const { pins, added } = show;
    show = null;
    sizes.disconnect();
    added.forEach((element) => element.remove());
    document.body.classList.remove("presenting", "turning", "crowded", "retitled", "without-controls", "all-warnings", "cut-warnings");
    document.documentElement.classList.remove("still");
    if (document.fullscreenElement) document.exitFullscreen();
    if (pins) app.go("briefing");
    else document.querySelector('[data-action="present"]').focus();
    app.rescueFocus(`[data-action="${pins ? "presentBriefing" : "present"}"]`);
  }

  /* Whether the focused element has a use of its own for a key. None has for a clicker's. */
  function takes(element, key) {
    if (key.startsWith("Page")) return false;
    if (element.closest("[role=slider], input:not([type=checkbox], [readonly]), .table")) return true;
    if (key === " ") return Boolean(element.closest("button, input"));
    return element.matches("input[readonly]") && ["ArrowUp", "ArrowDown"].includes(key);
  }

  /* The height that a chart's rows need, as pages/card.py sets it. */
  app.leastHeight = (chart) => Number(chart.style.height.match(/(\d+)px/)?.[1] ?? 0);
  app.present = start;
  app.actions.present = () => start(null);

  document.addEventListener("spreadscope:painted", ({ detail }) => {
    if (!show) return;
    if (["briefing", "overview", "data"].includes(detail.page)) return stop(); // by the Back button
    // Dash draws a moment after it is told to.
    requestAnimationFrame(() =>
      setTimeout(() => {
        if (!show || (inState("turning") && inState("busy"))) return;
        // With its result, the server drops whatever in a pin merely repeats the view.
        if (!document.getElementById("job-progress")) show.began ??= app.address().query;
        display();
        document.body.classList.remove("turning");
      }),
    );
  });

  document.addEventListener(
    "keydown",
    (event) => {
      const { key, target } = event;
      if (!show || event.ctrlKey || event.metaKey || event.altKey || target.closest("dialog, [role=dialog]")) return;
      if (key === "Escape" && !app.privateApis.mantine.isExpanded(target)) return stop();
      if (!STEPS[key] || takes(target, key)) return;
      event.preventDefault();
      event.stopPropagation();
      step(STEPS[key]);
    },
    true,
  );
  // After a drag or a click the keys turn the page again, and do not repeat it.
  document.addEventListener("pointerup", () => {
    const used = "[role=slider], .mantine-Slider-root, .panel :is([type=checkbox], [type=radio]), .present-bar button, .card-display button";
    if (show) setTimeout(() => document.activeElement?.matches(used) && document.activeElement.blur());
  });
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || stop());
  window.addEventListener("resize", () => show && enlarge());
})();
