/* Filling the overview's tiles, one after another so that the first appears soonest. */
(() => {
  const app = window.spreadscope;
  const POLL_MS = 700;
  const filled = new Set();
  let round = 0;
  let outline = null;

  async function fill(names, query, own) {
    const pending = [];
    const waiting = []; // for a tile whose work leaves no memory for theirs
    for (const name of names) {
      if (waiting.includes(name)) {
        pending.push(name);
        continue;
      }
      const response = await fetch(`overview/tile/${name}${app.search(query)}`);
      const reply = response.ok && (await response.json());
      if (own !== round) return;
      if (!reply) throw new Error(await app.refusal(response));
      app.patch(`tile-${reply.key}`, reply.content);
      filled.add(reply.key);
      names.push(...(reply.rest ?? []));
      waiting.push(...(reply.waiting ?? []));
      if (reply.pending) pending.push(reply.key);
    }
    if (!pending.length) return document.body.classList.add("filled");
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    if (own === round) return fill(pending, query, own);
  }

  document.addEventListener("spreadscope:painted", ({ detail }) => {
    round += 1;
    document.body.classList.remove("filled");
    // The tiles of another page or economy are new elements, whatever their names.
    const now = detail.page === "overview" && app.propsOf({ type: "tiles" })?.id.of;
    if (now !== outline) filled.forEach((name) => app.forget(`tile-${name}`));
    outline = now;
    if (detail.page !== "overview") return;
    fill(["first"], detail.query, round).catch(() =>
      app.toast("The overview could not be filled in.", { label: "Try again", run: app.refresh }),
    );
  });

  app.actions.keepThresholds = async (_, button) => {
    const names = [...button.parentElement.querySelectorAll("[data-setting]")].map((row) => row.dataset.setting);
    const values = names.map((name) => [name, app.propsOf({ type: "control", name }).value]);
    const response = await fetch(`overview/thresholds${app.search(values)}`, { method: "POST" });
    app.toast(await (response.ok ? response.text() : app.refusal(response)));
  };
})();
