/* The URL is the state. This keeps it, asks the server for its screen, and paints the reply.
 * One request is in flight at a time, so a dragged slider repaints as fast as replies come
 * and a late reply can never overwrite a newer one. */
(() => {
  const app = window.spreadscope;
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const SUPERSEDE_MS = 1000; // a request slower than this gives way to a newer one
  const CANCELLABLE_MS = 5000;
  const NOTICEABLE_MS = 400;
  const URL_DELAY_MS = 80; // writing it is costly, so a drag waits for a pause
  const NEWLINE = 10;
  const NO_ANSWER = "The server is not answering. Is Spreadscope still running?";
  const HEADING_PX = 70; // of a card, above its chart

  let wanted = null; // the address to show: {page, query}
  let painted = null; // the address whose results are on screen, if any are
  let flight = null;
  let jumped = false; // whether a link or the history has left the controls behind
  let faults = {};
  let poll, urlTimer;

  function parse(url) {
    const { pathname, searchParams } = new URL(url, location.href);
    const page = decodeURIComponent(pathname.split("/").pop()) || "overview";
    return { page, query: Object.fromEntries(searchParams) };
  }

  function search(query) {
    const text = new URLSearchParams(query).toString();
    return text ? "?" + text.replace(/%2C/g, ",").replace(/%3A/g, ":") : "";
  }

  const urlOf = ({ page, query }) =>
    (page === "overview" ? "./" : encodeURIComponent(page)) + search(query);

  const isShown = (address) => new URL(urlOf(address), location.href).href === location.href;

  function writeUrl() {
    try {
      if (!isShown(wanted)) history.replaceState(null, "", urlOf(wanted));
    } catch {
      setTimeout(writeUrl, 2000); // Safari rations these calls
    }
  }

  function want(address) {
    wanted = address;
    if (!flight || performance.now() - flight.since > SUPERSEDE_MS) ask();
  }

  async function ask() {
    clearTimeout(poll);
    flight?.abort.abort();
    undoTop(flight);
    const own = { address: wanted, since: performance.now(), abort: new AbortController() };
    flight = own;
    document.body.classList.add("busy");
    const bar = setTimeout(() => flight === own && document.body.classList.add("slow"), NOTICEABLE_MS);
    const slow = setTimeout(() => flight === own && offerCancel(), CANCELLABLE_MS);
    const impatient = setTimeout(() => flight === own && wanted !== own.address && ask(), SUPERSEDE_MS);
    let reply;
    try {
      const url = "screen/" + encodeURIComponent(own.address.page) + search(own.address.query);
      const inParts = sameSubject(painted, own.address);
      const headers = inParts ? { Accept: "application/jsonl" } : {};
      const response = await fetch(url, { headers, cache: "no-store", signal: own.abort.signal });
      if (response.status === 401) return location.reload();
      if (!response.ok) reply = { trouble: await app.refusal(response) };
      else reply = await app.parse(await (inParts ? afterTop(response, own) : response.text()));
      if (reply.top) reply = { trouble: NO_ANSWER }; // cut off after its first line
    } catch {
      reply = { trouble: NO_ANSWER };
    }
    [bar, slow, impatient].forEach(clearTimeout);
    if (flight !== own) return;
    flight = null;
    const latest = wanted === own.address;
    const useful = latest || sameSubject(wanted, own.address);
    if (!useful || reply.trouble !== undefined) undoTop(own);
    if (!latest) ask();
    else if (reply.retry) poll = setTimeout(ask, reply.retry);
    if (useful) paint(reply, own.address, latest);
  }

  /* Draws a reply's first line, the top of the results, and gives its last, the whole screen. */
  async function afterTop(response, own) {
    const [reader, decoder] = [response.body.getReader(), new TextDecoder()];
    let [text, seen] = ["", false];
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      text += decoder.decode(part.value, { stream: true });
      if (seen || !part.value.includes(NEWLINE)) continue;
      seen = true;
      // In mid-drag it is better to ask again at once, and draw while the server works.
      if (flight !== own || wanted !== own.address || document.hidden) continue;
      own.undo = app.preview(JSON.parse(text.slice(0, text.indexOf("\n"))).top);
      await new Promise((done) => {
        requestAnimationFrame(() => setTimeout(done));
        setTimeout(done, NOTICEABLE_MS); // a covered window has no frames
      });
    }
    return text.trimEnd().split("\n").pop();
  }

  /* A top whose rest never comes would stand above the cards of another result. */
  const undoTop = (request) => request?.undo?.forEach(([id, props]) => app.setProps(id, props));

  const sameSubject = (a, b) =>
    Boolean(a && b) && a.page === b.page && ["view", "tab"].every((k) => a.query[k] === b.query[k]);

  function offerCancel() {
    app.toast("Still working…", painted && { label: "Cancel", run: () => app.go(urlOf(painted)) });
  }

  function paint(reply, address, latest) {
    if (latest) {
      document.body.classList.remove("busy", "slow");
      clearTimeout(urlTimer);
      urlTimer = setTimeout(writeUrl, URL_DELAY_MS);
    }
    if (reply.trouble !== undefined) {
      document.body.classList.add("stale");
      app.toast(reply.trouble.slice(0, 300), { label: "Try again", run: ask });
      return;
    }
    app.dismissLastingToast();
    const settled = { page: address.page, query: reply.query };
    if (reply.regions) paintAnalysis(reply, settled, latest);
    else paintOther(reply, settled.page);
    showPage(reply, settled.page);
    if (latest) wanted = settled;
    document.dispatchEvent(new CustomEvent("spreadscope:painted", { detail: settled }));
  }

  function paintAnalysis(reply, address, latest) {
    // After a failure the last good results stay, marked as stale.
    const same = sameSubject(painted, address);
    const keep = reply.failed && same;
    // Controls that have moved on since this request, or hold a bad value, are not pulled back.
    const moved = latest ? keep && !jumped : same || !jumped;
    if (!moved && latest) jumped = false;
    const cards = [...document.querySelectorAll("#cards .card")];
    const unseen = cards.filter((card) => card.getBoundingClientRect().top > innerHeight - HEADING_PX);
    // A card at the foot of the window can still show its finding.
    const canWait = (id) => id.name !== "above" && unseen.some((card) => card.dataset.card === id.card);
    for (const [region, children] of Object.entries(reply.regions)) {
      const held = region === "controls" ? moved : keep && !["problem", "heading"].includes(region);
      if (!held) app.patch(region, children, canWait);
    }
    for (const name of new Set([...Object.keys(faults), ...Object.keys(reply.faults)])) {
      app.setProps({ type: "fault", name }, { children: reply.faults[name] ?? null });
    }
    faults = reply.faults;
    document.body.classList.toggle("stale", keep);
    if (keep) return;
    painted = reply.failed ? null : address;
    app.origin = reply.origin;
  }

  function paintOther(reply, page) {
    painted = null;
    document.body.classList.remove("stale");
    app.patch("cards", []);
    if (document.body.dataset.page !== page) app.forget("page");
    app.patch("page", reply.content);
  }

  function showPage(reply, page) {
    if (document.body.dataset.page === page) return;
    document.body.dataset.page = page;
    set("workspace", { hidden: !reply.regions });
    set("page", { hidden: Boolean(reply.regions) });
    if (reply.regions) app.patch("page", []);
    document.title = `${reply.title} · Spreadscope`;
    for (const link of document.querySelectorAll(".menu [data-page]")) {
      if (link.dataset.page === page) link.setAttribute("aria-current", "page");
      else link.removeAttribute("aria-current");
    }
    window.scrollTo(0, 0);
  }

  Object.assign(app, {
    address: () => wanted,
    /* The address of the results on screen, unless another view, tab or page is on its way. */
    paintedAddress: () => (sameSubject(painted, wanted) ? painted : null),
    search,
    refresh: () => ask(),

    /* Why a request failed. Our own refusals are plain text; a proxy's own page is thrown as no answer. */
    async refusal(response) {
      if (response.headers.get("Content-Type")?.startsWith("text/plain")) return response.text();
      throw new Error(NO_ANSWER);
    },

    /* Open a URL of this application, as a new entry in the browser's history. */
    go(url) {
      const address = parse(url);
      if (wanted) writeUrl();
      if (wanted && !isShown(address)) history.pushState(null, "", urlOf(address));
      wanted = address;
      jumped = true;
      ask();
    },

    /* The keys that outlast Reset and a change of view: the zoom, the events and the comparison. */
    lasting: (query) => Object.fromEntries(Object.entries(query).filter(([key]) => /^(zoom$|events$|hold$|hold\.)/.test(key))),

    /* Change keys of the URL; null removes one. Another view starts from its own settings. */
    change(changes, { dragged = false } = {}) {
      // What is done on a page that is being left is not meant for the next.
      if (wanted.page !== document.body.dataset.page) return;
      const query = { ...("view" in changes ? app.lasting(wanted.query) : wanted.query), ...changes };
      if (!("rows" in changes)) delete query.rows;
      for (const key of Object.keys(query)) if (query[key] === null) delete query[key];
      const address = { page: wanted.page, query };
      document.dispatchEvent(new CustomEvent("spreadscope:changed", { detail: address }));
      if (!sameSubject(address, wanted)) return app.go(urlOf(address));
      want(address);
      if (!dragged) writeUrl();
    },
  });

  window.addEventListener("popstate", () => {
    const address = parse(location.href);
    if (app.same(address, wanted)) return;
    jumped = true;
    want(address);
  });
})();
