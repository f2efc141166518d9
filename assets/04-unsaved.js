/* Changes to a view that are not saved: marked, and kept while this browser tab stays open.
 * The menu leads back to them. A link opens what it says, and they are then offered. */
(() => {
  const app = window.spreadscope;

  /**
   * The addresses that hold changes, one for each view. One is `left` for another view of its page.
   * @type {(Address & { left?: boolean })[]}
   */
  let drafts = [];
  /** @type {Address | null} */
  let last = null;
  try {
    const stored = JSON.parse(sessionStorage.getItem(app.draftKey("changes")) ?? "[]");
    if (Array.isArray(stored)) drafts = stored.filter((x) => x?.page && x.query?.view);
  } catch {
    // They then last until the page is reloaded.
  }

  /** @param {Address} address */
  const isChanged = ({ query }) => Object.keys(app.viewChanges(query)).length > 0;
  /** @param {Address} a @param {Address | null} b */
  const sameView = (a, b) => a.page === b?.page && a.query.view === b.query.view;
  /** Whether it is the view last painted, with other settings. @param {Address} address */
  const isEdit = (address) =>
    sameView(address, last) &&
    !app.same(app.viewChanges(address.query), app.viewChanges(last?.query ?? {}));
  /** @param {Address} address */
  const draftOf = (address) => drafts.find((draft) => sameView(draft, address));
  /** @param {Address} address */
  const urlOf = ({ page, query }) => page + app.search(query);
  /** @param {string} page */
  const linkTo = (page) =>
    document.querySelector(`.menu [data-analysis][data-page="${CSS.escape(page)}"]`);

  /** Keeps the address if it holds changes, and otherwise forgets its view's. @param {Address} address */
  function record(address) {
    // What is tried in a presentation is no draft, and the pins bring settings of their own.
    if (!address.query.view || !linkTo(address.page)) return;
    if (document.body.classList.contains("presenting")) return;
    const others = drafts.filter((draft) => !sameView(draft, address));
    drafts = isChanged(address) ? [{ ...address }, ...others] : others;
    store();
  }

  function store() {
    try {
      sessionStorage.setItem(app.draftKey("changes"), JSON.stringify(drafts));
    } catch {
      // As above.
    }
  }

  /** @param {Element} element @param {string} name @param {string} value */
  function set(element, name, value) {
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  }

  /** @param {Address} address */
  function mark(address) {
    for (const link of document.querySelectorAll(".menu [data-analysis]")) {
      const page = link.getAttribute("data-page") ?? "";
      const draft = drafts.find((x) => x.page === page && !x.left);
      set(link, "href", draft ? urlOf(draft) : page);
      link.classList.toggle("unsaved", Boolean(draft));
      set(link, "aria-description", draft ? "Has unsaved changes" : "");
    }
    const [draft, changed] = [draftOf(address), isChanged(address)];
    const elsewhere =
      draft && !app.same(app.viewChanges(draft.query), app.viewChanges(address.query));
    const toolbar = document.getElementById("toolbar");
    if (toolbar) set(toolbar, "data-changes", elsewhere ? "kept" : changed ? "unsaved" : "");
  }

  // At once, since the user may leave before the server has answered.
  document.addEventListener("spreadscope:changed", ({ detail }) => {
    if (isEdit(detail)) record(detail);
  });

  document.addEventListener("spreadscope:painted", ({ detail }) => {
    if (!app.same(detail, app.address())) return; // in mid-drag
    const [draft, changes] = [draftOf(detail), app.viewChanges(detail.query)];
    if (!draft || isEdit(detail) || app.same(changes, app.viewChanges(draft.query))) record(detail);
    if (!document.body.classList.contains("presenting")) {
      for (const x of drafts) if (x.page === detail.page) x.left = !sameView(x, detail);
      store();
    }
    last = detail;
    mark(detail);
  });

  app.forgetChanges = ({ page, query }) => record({ page, query: { view: query.view } });

  app.actions.restoreChanges = () => {
    const draft = draftOf(app.address());
    if (draft) app.go(urlOf(draft));
  };
})();
