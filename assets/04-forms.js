/* Forms that change the library (pages/data/fields.py). Each change is posted in its turn, and the
 * reply says what to do next: draw a dialog, open a URL, or draw the page afresh. */
(() => {
  const app = window.spreadscope;
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const POLL_MS = 400;
  const SEARCH_MS = 250;
  const DRAWN_MS = 300; // Dash draws a reply a moment after it is given it
  const RESCUE_MS = 2000;
  const NEXT_ON_DATA_PAGE = ["#data .bar .primary", "#data .remedy", ".next-steps button", "#data .choose-files"];

  let queue = Promise.resolve();
  let waiting = 0;
  let state = null; // what the open dialog holds
  let suspended = null; // {url, state} of the dialog that was left to add files
  let unfinished = null; // {address, state} of 'Use my data', which closing the dialog must not lose
  let rescuing;
  const unsent = {}; // pickers that only a button sends

  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const painted = () =>
    Promise.race([
      new Promise((resolve) => document.addEventListener("spreadscope:painted", resolve, { once: true })),
      pause(10000),
    ]);

  app.post = async (form, body, signal) => {
    const binary = body instanceof Blob;
    const response = await fetch(`library/${form}`, {
      method: "POST",
      headers: { "Content-Type": binary ? "application/octet-stream" : "application/json", ...app.seenHeader(app.seen()) },
      body: binary ? body : JSON.stringify(body),
      signal,
    });
    if (response.status === 401) location.reload();
    if (response.ok) return response.json();
    return { error: (await app.refusal(response)).slice(0, 300) };
  };

  app.closeDialog = () => set("dialog", { opened: false });

  function send(form, field, value) {
    waiting += 1;
    document.body.classList.add("sending");
    queue = queue
      .then(() => exchange(form, field, value))
      .catch(() => app.toast("The server is not answering, so that may not have been kept."))
      .finally(() => --waiting || document.body.classList.remove("sending"));
    return queue;
  }

  async function exchange(form, field, value) {
    const reopened = field === "open" && form === "draft" && !value && app.same(unfinished?.address, app.address());
    if (field === "open") state = reopened ? unfinished.state : null;
    const route = form.split("/").map(encodeURIComponent).join("/");
    let reply;
    while ((reply = await app.post(route, { field, value, state, ...app.address() })).wait) {
      app.toast(reply.wait);
      await pause(POLL_MS);
    }
    app.toast("");
    const place = document.activeElement.closest(".role, .preview");
    if (reply.dialog?.state?.draft) unfinished = { address: app.address(), state: reply.dialog.state };
    else if (reply.go) unfinished = null;
    if (reply.saved) app.forgetChanges(app.address());
    if (reply.show) app.change(reply.show);
    if (reply.show && !reply.dialog) return app.closeDialog();
    if (reply.dialog) {
      drawDialog(reply.dialog, ["open", "resume"].includes(field));
      const row = place && `.role[data-role="${place.dataset.role}"]`;
      return rescueFocus(`${row} .second input`, `${row}`, ".dialog .mantine-Modal-content");
    }
    if (reply.change) return app.address().page === "data" && app.change(reply.change);
    if (reply.error && app.address().page !== "data") return app.toast(reply.error);
    const done = painted();
    if (reply.go) app.closeDialog();
    if (reply.go) app.go(reply.go);
    else app.refresh();
    await done;
    if (field === "add") window.scrollTo(0, 0);
    if (field === "add" && !reply.error && suspended) await resumeDialog();
    else rescueFocus(`[id="${place?.id}"] .primary`, ...NEXT_ON_DATA_PAGE, "#results");
    const undo = reply.undo && { label: "Undo", run: () => send(...reply.undo) };
    if (reply.error || reply.toast) app.toast(reply.error || reply.toast, undo);
  }

  /* A button often removes itself, which would send the keyboard back to the top of the page. */
  function rescueFocus(...selectors) {
    const until = performance.now() + RESCUE_MS;
    clearInterval(rescuing);
    rescuing = setInterval(() => {
      if (performance.now() > until) clearInterval(rescuing);
      if (document.activeElement !== document.body) return;
      const usable = selectors.flatMap((x) => [...document.querySelectorAll(x)]);
      usable.find((x) => !x.disabled && x.offsetParent)?.focus({ preventScroll: true });
    }, DRAWN_MS / 2);
  }

  app.rescueFocus = rescueFocus;

  /* Files are checked on the Data page. If 'Use my data' sent them, its choices wait meanwhile. */
  app.showUploads = async () => {
    const { page, query } = app.address();
    const choosing = state?.draft && document.querySelector("#dialog-body")?.offsetParent;
    if (choosing) suspended = { url: page + app.search(query), state };
    const done = painted();
    app.closeDialog();
    app.go("data");
    window.scrollTo(0, 0);
    await done;
    rescueFocus(...NEXT_ON_DATA_PAGE);
  };

  async function resumeDialog() {
    await pause(DRAWN_MS);
    if (!suspended || document.querySelector("#data .preview")) return rescueFocus(...NEXT_ON_DATA_PAGE);
    const { url, state: held } = suspended;
    const done = painted();
    app.go(url);
    await done;
    state = held;
    await exchange("draft", "resume");
  }

  function drawDialog({ title, size, body, state: held }, opening) {
    state = held;
    if (opening) app.forget("dialog-body");
    app.patch("dialog-body", body);
    if (opening) set("dialog", { title, size, opened: true });
  }

  /* A field's new value. Dash also reports fields that have just been drawn or set by a reply. */
  function changed(id, prop, value) {
    const known = app.propsOf(id);
    if (!known || (known[prop] ?? "") === (value ?? "")) return;
    known[prop] = value;
    const [form, field] = id.name.split(/\|(.*)/s);
    if (form) send(form, field, value);
    else unsent[field] = value;
  }

  window.dash_clientside = Object.assign(window.dash_clientside ?? {}, {
    library: {
      fieldChanged() {
        for (const { prop_id: key, value } of window.dash_clientside.callback_context.triggered) {
          const dot = key.lastIndexOf(".");
          if (key.startsWith("{")) changed(JSON.parse(key.slice(0, dot)), key.slice(dot + 1), value);
        }
      },
    },
  });

  // The browser's own event comes before the click that ends the typing, which Dash's may not.
  const typed = (box) => changed({ type: "typed", name: box.name }, "value", box.value);
  const isTyped = (box) => box.matches?.("input[name*='|']");
  document.addEventListener("change", ({ target }) => isTyped(target) && typed(target));

  let searchTimer;
  function search(box) {
    clearTimeout(searchTimer);
    const idle = () => !waiting && !document.body.classList.contains("busy");
    searchTimer = setTimeout(() => (idle() ? typed(box) : search(box)), SEARCH_MS);
  }
  document.addEventListener("input", ({ target }) => {
    if (isTyped(target) && target.closest(".search")) search(target);
  });

  Object.assign(app.actions, {
    send(target, button) {
      if (button.dataset.confirm && !confirm(button.dataset.confirm)) return;
      const [form, field, value] = JSON.parse(target);
      if (!value?.from) return send(form, field, value);
      const picked = value.from.map((name) => unsent[name]);
      if (!picked.every(Boolean) || picked[0] === picked[1]) return app.toast("Choose two lenders.");
      value.from.forEach((name) => delete unsent[name]);
      return send(form, field, picked);
    },
    dialog: (form) => send(form, "open"),
    async useOn(page) {
      const done = painted();
      app.go(page);
      await done;
      return send("draft", "open", "afresh");
    },
    fetchFile: (url) => app.download(url),
    backUp: () => app.download("library/backup", { method: "POST" }),
  });

  let poll;
  document.addEventListener("spreadscope:painted", ({ detail }) => {
    if (detail.page !== "data") suspended = null;
    clearTimeout(poll);
    poll = setTimeout(() => {
      const reading = document.querySelector("#data .reading");
      if (reading && !document.body.classList.contains("busy")) app.refresh();
    }, POLL_MS);
  });
})();
