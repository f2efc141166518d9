/* Downloads, the Export menu, and the institution's slide template. */
(() => {
  const app = window.spreadscope;
  const POLL_MS = 700;
  const NOTICEABLE_MS = 200;

  /* Ask one of our routes for JSON. A refusal is thrown with the server's own words. */
  app.request = async (url, options) => {
    const response = await fetch(url, options);
    if (!response.ok) throw new Error(await app.refusal(response));
    return app.parse(await response.text());
  };

  async function receive(response) {
    if (!response.ok) return app.toast(await app.refusal(response));
    const header = response.headers.get("Content-Disposition") ?? "";
    const encoded = header.match(/filename\*=UTF-8''([^;]+)/)?.[1];
    const name = encoded ? decodeURIComponent(encoded) : header.match(/filename="?([^";]+)/)?.[1];
    app.save(await response.blob(), name ?? "download");
  }

  /* Download from one of our routes, or say why it refuses. While a job that the file needs goes
   * on, the server answers 202 with the progress. A job cancelled earlier is started again, once. */
  app.download = async (url, options = {}) => {
    const request = new AbortController();
    const asking = { ...options, headers: { ...app.seenHeader(app.seen()), ...options.headers, Prefer: "respond-async" }, signal: request.signal };
    const seen = new Set();
    const progress = app.make("span");
    let work;
    const report = (text) => {
      progress.textContent = text;
      if (progress.isConnected) return; // so that Cancel keeps the focus
      app.toast(progress, { label: "Cancel", run: () => request.abort() });
    };
    const slow = setTimeout(() => work || report("Preparing the file…"), NOTICEABLE_MS);
    try {
      for (;;) {
        const response = await fetch(url, asking);
        if (response.status !== 202) return await receive(response);
        work = await response.json();
        if (work.done !== null) report(`Preparing the file. ${work.message}: ${Math.round(100 * work.done)}%`);
        else if (seen.has(work.job)) return app.toast(`There is no file. ${work.message}`);
        else await app.steerJob("restart", work.job);
        seen.add(work.job);
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      }
    } catch (error) {
      if (!request.signal.aborted) throw error;
      if (work) await app.steerJob("cancel", work.job);
    } finally {
      clearTimeout(slow);
      if (progress.isConnected) app.dismissLastingToast();
    }
  };

  function exportView(suffix, extra = {}) {
    const { page, query } = app.address();
    return app.download(`download/${page}.${suffix}${app.search({ ...query, ...extra })}`);
  }

  async function changeTemplate(url, body, message) {
    try {
      await app.request(url, { method: "POST", body });
    } catch (error) {
      return app.toast(error.message);
    }
    app.toast(message);
    if (app.address().page === "briefing") app.refresh();
  }

  Object.assign(app.actions, {
    exportView: (suffix) => exportView(suffix),
    exportAnnex: (suffix) => exportView(suffix, { annex: "true" }),
    exportTab: (suffix) => exportView(suffix, { only: app.address().query.tab ?? "" }),

    chooseTemplate() {
      const input = app.make("input", { type: "file", accept: ".potx,.pptx" });
      input.addEventListener("change", () => {
        const [file] = input.files;
        const url = "briefing/template" + app.search({ name: file.name });
        changeTemplate(url, file, `Every deck is now built on ${file.name}.`);
      });
      input.click();
    },
    removeTemplate: () => changeTemplate("briefing/template/remove", null, "Decks use Spreadscope's own look again."),
  });
})();
