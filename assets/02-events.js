/* What the user does, turned into changes of the URL: controls, buttons, links and clicks. */
(() => {
  const app = window.spreadscope;
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const TOAST_MS = 6000;

  /* The browser's half of reports.address.encode. */
  function encode(value) {
    if (!Array.isArray(value)) return String(value ?? "");
    const plain = value.every((item) => item && !item.includes(",") && !"[{".includes(item[0]));
    return plain ? value.join(",") : JSON.stringify(value);
  }

  /* The [id, prop, value] of each input that set off the running callback. */
  const triggers = () =>
    window.dash_clientside.callback_context.triggered
      .filter(({ prop_id }) => prop_id.startsWith("{"))
      .map(({ prop_id, value }) => {
        const dot = prop_id.lastIndexOf(".");
        return [JSON.parse(prop_id.slice(0, dot)), prop_id.slice(dot + 1), value];
      });

  /* Whether any of these [id, prop, value] is the user's doing. If so, the URL follows. */
  app.controlsMoved = (moves) => {
    const changes = {};
    for (const [id, prop, value] of moves) {
      const known = app.propsOf(id);
      // Controls that have just been drawn, or set by a reply, also report.
      if (!known || encode(known[prop]) === encode(value)) continue;
      known[prop] = value;
      if (id.part === "slider") app.propsOf({ ...id, part: "input" }).value = String(value);
      // Emptying a number box returns it to the view's own value.
      changes[id.name] = known.className === "number-box" && !encode(value) ? null : encode(value);
    }
    const moved = Object.keys(changes).length > 0;
    if (moved) app.change(changes, { dragged: moves.every(([id]) => id.part === "slider") });
    return moved;
  };

  /* The up and down arrows step a number box. */
  document.addEventListener("keydown", ({ target, key }) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[key];
    if (!direction || !target.dataset?.step) return;
    const stepped = Number(target.value.replace(/\s/g, "")) + direction * target.dataset.step;
    const { setting } = target.closest("[data-setting]").dataset;
    if (!Number.isNaN(stepped)) app.change({ [setting]: String(Number(stepped.toPrecision(12))) });
  });

  /* A click is read against the results that it landed on, not those that are awaited. */
  function clicked(card, what) {
    const address = app.paintedAddress();
    if (address) set("click", { data: { ...address, card, ...what, at: Date.now() } });
  }
  app.chartClicked = (card, { x, y, curveNumber, pointNumber }) =>
    clicked(card, { point: { x, y, curveNumber, pointNumber } });
  app.rowClicked = (card, row) => clicked(card, { row });

  function start() {
    app.go(location.href);
    // Warnings take their room from the main chart, so that it stays on the first screen.
    new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.height) return;
      document.body.style.setProperty("--above-cards", `${Math.round(contentRect.height)}px`);
    }).observe(document.getElementById("above-cards"));
  }

  window.dash_clientside = Object.assign(window.dash_clientside ?? {}, {
    spreadscope: {
      start,
      controlMoved: () => void app.controlsMoved(triggers()),
      changesWritten: (changes) => void (changes && app.change(changes)),
      navigateWritten: (url) => void (url && app.go(url)),
      toastWritten: (message) => void (message && app.toast(message.text)),
    },
  });

  let toastTimer;
  /* A short message. With a button ({label, run}) it lasts until the next reply. */
  app.toast = (text, button) => {
    const toast = document.getElementById("toast");
    clearTimeout(toastTimer);
    toast.replaceChildren(text);
    if (button) {
      toast.append(app.make("button", { onclick: button.run }, button.label));
    } else {
      toastTimer = setTimeout(() => toast.replaceChildren(), TOAST_MS + 40 * text.length);
    }
  };
  app.dismissLastingToast = () => document.querySelector("#toast:has(button)")?.replaceChildren();

  app.save = (blob, name) => {
    const href = URL.createObjectURL(blob);
    app.make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };

  app.steerJob = (action, job) => fetch(`jobs/${action}${app.search({ job })}`, { method: "POST" });

  const jobButton = (action) => async (job) => {
    await app.steerJob(action, job);
    app.refresh();
  };

  Object.assign(app.actions, {
    cancelJob: jobButton("cancel"),
    restartJob: jobButton("restart"),
    reset() {
      const { page, query } = app.address();
      const kept = Object.entries(query).filter(([key]) => ["view", "tab"].includes(key));
      app.go(page + app.search({ ...Object.fromEntries(kept), ...app.lasting(query) }));
    },
    method: () => set("method-page", { data: { page: app.address().page, at: Date.now() } }),
    csv(card) {
      const { page, query } = app.address();
      return app.download(`download/${page}/${encodeURIComponent(card)}.csv${app.search(query)}`);
    },
    async link() {
      try {
        await navigator.clipboard.writeText(location.href);
        app.toast("Link copied");
      } catch {
        app.toast("Copy the link from the address bar: it holds every setting.");
      }
    },
  });

  document.addEventListener("click", async (event) => {
    const element = event.target.closest("[data-change], [data-action], a[href]");
    if (!element) return;
    const { change, action, target } = element.dataset;
    if (change) return app.change(JSON.parse(change));
    if (action) {
      try {
        return await app.actions[action](target, element);
      } catch (error) {
        return app.toast(`That did not work: ${error.message}`);
      }
    }
    const href = element.getAttribute("href");
    const modified = event.ctrlKey || event.metaKey || event.shiftKey;
    if (href.startsWith("#")) {
      event.preventDefault();
      document.getElementById(href.slice(1))?.focus();
    } else if (/^(\.\/)?[a-z]*(\?|$)/.test(href) && !modified && !element.target && !element.download) {
      event.preventDefault();
      app.go(href);
    }
  });

  document.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: "previousElementSibling", ArrowRight: "nextElementSibling" }[event.key];
    if (step && event.target.matches("#tabs [role=tab]")) event.target[step]?.focus();
    if (event.key === "Enter" && event.target.matches(`.clickable ${app.privateApis.agGrid.cellSelector}`)) event.target.click();
  });
})();
