/* Bringing a region of the shell up to date with the fewest changes to its Dash components.
 * Dash loads scripts in alphabetical order; the numbered ones are what the others build on. */
window.spreadscope = { actions: {} };

(() => {
  const shown = new Map(); // region → the components that it holds
  const isComponent = (node) => Boolean(node && node.namespace && node.props);

  function same(a, b) {
    if (a === b) return true;
    if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
    if (Array.isArray(a)) return a.length === b.length && a.every((item, i) => same(item, b[i]));
    const keys = Object.keys({ ...a, ...b });
    return !Array.isArray(b) && keys.every((key) => same(a[key], b[key]));
  }

  function set(id, props) {
    if (id.type === "live") window.spreadscope.redrawLive(id);
    else window.dash_clientside.set_props(id, structuredClone(props));
  }

  const CATCH_UP_MS = 200;
  const waiting = new Map(); // updates to what is out of sight, kept until the user pauses
  let timer;

  function postpone(id, props) {
    const key = JSON.stringify(id);
    waiting.set(key, [id, { ...waiting.get(key)?.[1], ...props }]);
  }

  function catchUp() {
    const updates = [...waiting.values()];
    waiting.clear();
    updates.forEach(([id, props]) => set(id, props));
  }
  window.addEventListener("scroll", catchUp, { passive: true });

  /* Collect the [id, props] updates that turn one tree into the other.
   * False means that it cannot be done from here, and an ancestor with an id must replace it. */
  function differences(old, fresh, updates) {
    if (Array.isArray(old) && Array.isArray(fresh)) {
      return old.length === fresh.length && old.every((x, i) => differences(x, fresh[i], updates));
    }
    if (!isComponent(old) || !isComponent(fresh)) return same(old, fresh);
    if (old.type !== fresh.type || !same(old.props.id, fresh.props.id)) return false;
    const changed = {};
    for (const key of new Set([...Object.keys(old.props), ...Object.keys(fresh.props)])) {
      const [before, after, inner] = [old.props[key], fresh.props[key], []];
      if (key === "children" ? differences(before, after, inner) : same(before, after)) {
        updates.push(...inner);
      } else {
        changed[key] = after ?? null;
      }
    }
    if (!Object.keys(changed).length) return true;
    updates.push([fresh.props.id, changed]);
    return Boolean(fresh.props.id);
  }

  function find(node, id) {
    if (Array.isArray(node)) return node.reduce((found, x) => found ?? find(x, id), undefined);
    if (!isComponent(node)) return undefined;
    const own = node.props.id;
    const match = own && Object.keys(id).every((key) => own[key] === id[key]);
    return match ? node.props : find(node.props.children ?? node.props.of, id);
  }

  const scripts = new Map();
  /* Plotly and AG Grid are large, so the first chart or table brings its own script. */
  function loadScript(src) {
    const load = (onload, reject) => {
      const onerror = () => {
        scripts.delete(src);
        reject(new Error("a script did not load"));
      };
      document.body.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    };
    if (!scripts.has(src)) scripts.set(src, new Promise(load));
    return scripts.get(src);
  }

  Object.assign(window.spreadscope, {
    same,
    loadScript,

    /* A JSON reply, once the components in it can be drawn. */
    async parse(text) {
      const { agGrid } = window.spreadscope.privateApis;
      if (agGrid.isIn(text)) await loadScript(agGrid.script);
      return JSON.parse(text);
    },

    /* `canWait(id)` picks the updates that need not hold up the rest. */
    patch(region, children, canWait = () => false) {
      const updates = [];
      const patchable = differences(shown.get(region), children, updates);
      shown.set(region, children);
      const parents = updates.filter(([, props]) => props.children && typeof props.children === "object");
      const rebuilt = !patchable || parents.length > 0;
      const now = updates.filter(([id]) => rebuilt || !canWait(id));
      if (rebuilt || now.some(([id]) => waiting.has(JSON.stringify(id)))) catchUp();
      if (!patchable) return set(region, { children });
      // Dash loses a component that arrives in one parent before it has left another.
      if (parents.length > 1) parents.forEach(([id]) => set(id, { children: null }));
      for (const update of updates) (now.includes(update) ? set : postpone)(...update);
      clearTimeout(timer);
      timer = setTimeout(catchUp, CATCH_UP_MS);
    },

    /* Redraw the Live parts of a tree that are on screen already, ahead of its patch.
     * Gives the [id, props] that undo it. */
    preview(node) {
      if (Array.isArray(node)) return node.flatMap((item) => this.preview(item));
      if (!isComponent(node)) return [];
      const { id, of, children } = node.props;
      if (node.type !== "Live") return this.preview(children);
      const before = this.propsOf(id)?.of;
      if (same(before, of)) return [];
      this.setProps(id, { of });
      return [[id, { of: before }]];
    },

    caughtUp: () => !waiting.size,

    /* For a region that has left the screen, or whose contents something else has replaced. */
    forget: (region) => shown.delete(region),

    /* The props that a component was last given. Writing to them records a user's own change. */
    propsOf: (id) => find([...shown.values()], id),

    setProps(id, props) {
      const known = this.propsOf(id);
      if (!known) return;
      Object.assign(known, props);
      set(id, props);
    },
  });
})();
