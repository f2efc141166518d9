/* The Data page's fetch section: sending an order, and showing its progress and outcome. */
(() => {
  const app = window.spreadscope;
  const { make } = app;
  const POLL_MS = 300;
  let running = null; // {job, cancelled} while an order is under way
  let status = null; // the element that says how it is going, kept across redraws of the page

  function show(element = status) {
    status = element;
    document.getElementById("fetch-status")?.replaceChildren(...(status ? [status] : []));
  }

  /* A line that starts with an address is a file to download. */
  function line(text) {
    const [, url, rest] = text.match(/^(https:\/\/\S+)(.*)$/) ?? [];
    if (!url) return make("div", {}, text);
    return make("div", {}, make("a", { href: url, target: "_blank", rel: "noreferrer" }, url), rest);
  }

  function finish({ done, failed }) {
    const className = `notice ${failed ? "notice-error" : "notice-prompt"}`;
    show(make("div", { className }, make("span", {}, ...(failed ?? done).map(line))));
    status.scrollIntoView({ block: "nearest" });
    if (done && app.address().page === "data") app.refresh();
    else if (!status.isConnected) app.toast(failed?.[0] ?? "The fetch has finished.");
  }

  async function post(url, fields) {
    const body = new FormData();
    for (const [key, value] of Object.entries(fields)) body.append(key, value);
    try {
      const response = await fetch(url, { method: "POST", body });
      return response.ok ? await response.json() : { failed: [await app.refusal(response)] };
    } catch {}
    return { failed: ["The server stopped answering. Reload to see what was stored."] };
  }

  async function order(url, fields) {
    if (running) return app.toast("Wait for the fetch that is under way, or cancel it.");
    running = { cancelled: false };
    const bar = make("progress", { max: 1, title: "Progress" });
    const cancel = make("button", { className: "remedy", hidden: true }, "Cancel");
    cancel.onclick = () => (running.cancelled = cancel.disabled = true);
    show(make("div", { className: "notice notice-progress" }, make("span", {}, "Working…"), bar, cancel));
    const ticket = `${Date.now()}-${Math.random()}`;
    let reply = await post(url, { ...fields, ticket });
    while (reply.job) {
      cancel.hidden = false;
      if (reply.fraction) bar.value = reply.fraction;
      await new Promise((wake) => setTimeout(wake, POLL_MS));
      reply = await post(url, { ...fields, ticket, cancel: running.cancelled ? reply.job : "" });
    }
    running = null;
    finish(reply);
  }

  const valueOf = (id) => document.getElementById(id).value;

  Object.assign(app.actions, {
    fetchCodes: () => order("fetch", { source: valueOf("fetch-source"), codes: valueOf("fetch-codes") }),
    fetchRecipe: (recipe) => order("fetch", { recipe }),
    buildRecipe: (recipe) => order("fetch", { recipe, offline: true }),
    recipeFile(recipe) {
      const chooser = make("input", { type: "file" });
      chooser.onchange = () => order("fetch/file", { recipe, file: chooser.files[0] });
      chooser.click();
    },
  });

  document.addEventListener("change", ({ target }) => {
    if (target.id !== "fetch-source") return;
    const placeholder = `Codes, such as ${target.selectedOptions[0].dataset.example}`;
    window.dash_clientside.set_props("fetch-codes", { placeholder });
  });
  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.id === "fetch-codes") app.actions.fetchCodes();
  });
  document.addEventListener("spreadscope:painted", ({ detail }) => {
    if (detail.page === "data") setTimeout(show, 200); // once Dash has drawn the page
    else if (!running) status = null;
  });
})();
