/* Freezing the briefing as an edition, and an edition's own page. */
(() => {
  const app = window.spreadscope;
  const POLL_MS = 700;
  let freezing = false;

  /** @returns {Promise<{name: string, day: string}>} */
  async function freeze() {
    for (;;) {
      /** @type {{name: string, day: string, pending?: string}} */
      const reply = await app.request("briefing/freeze", app.briefingAsSeen());
      if (!reply.pending) return reply;
      app.toast(reply.pending);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }

  // The saved briefing is what an edition is later compared with, so the two start out alike.
  app.actions.freezeBriefing = async () => {
    if (freezing) return;
    freezing = true;
    try {
      if (!(await app.saveBriefing())) return;
      const { name, day } = await freeze();
      app.go(`edition${app.search({ name })}`);
      app.toast(`Frozen as the edition of ${day}.`);
    } finally {
      freezing = false;
    }
  };

  app.actions.deleteEdition = async (name) => {
    if (!confirm("Delete this edition? It can be brought back from the bin on the Data page."))
      return;
    await app.request(`briefing/edition/delete${app.search({ name })}`, { method: "POST" });
    await app.refresh();
  };

  document.addEventListener("spreadscope:painted", ({ detail }) => {
    if (detail.page !== "edition") return;
    document.querySelector('.menu [data-page="briefing"]')?.setAttribute("aria-current", "true");
  });

  app.actions.exportEdition = (suffix, button) => {
    const headers = app.seenHeader({ revision: Number(button.dataset.revision) });
    return app.download(`download/edition.${suffix}${app.search(app.address().query)}`, {
      headers,
    });
  };
})();
