/* Filling the overview's tiles, one after another so that the first appears soonest. */
(() => {
  const app = window.spreadscope;
  const POLL_MS = 700;
  let round = 0;

  async function fill(names, query, own) {
    const pending = [];
    for (const name of names) {
      const response = await fetch(`overview/tile/${name}${app.search(query)}`);
      const reply = response.ok && (await response.json());
      if (own !== round) return;
      if (!reply) throw new Error(await app.refusal(response));
      app.patch(`tile-${name}`, reply.content);
      if (reply.pending) pending.push(name);
    }
    if (!pending.length) return document.body.classList.add("filled");
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    if (own === round) return fill(pending, query, own);
  }

  document.addEventListener("spreadscope:painted", ({ detail }) => {
    const links = document.querySelectorAll(".menu [data-analysis]");
    const names = [...links].map((link) => link.dataset.page);
    round += 1;
    document.body.classList.remove("filled");
    if (detail.page !== "overview") return names.forEach((name) => app.forget(`tile-${name}`));
    fill(names, detail.query, round).catch(() =>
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
