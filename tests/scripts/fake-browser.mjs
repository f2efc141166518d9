/* The patcher and the request queue, run against a stand-in for Dash, the page and the network.
 * Time passes and replies arrive only when a test says so. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";

const SCRIPTS = ["00-patch.js", "00-private-apis.js", "01-screen.js"];

export const div = (id, children, props = {}) => ({
  namespace: "dash_html_components",
  type: "Div",
  props: { ...(id && { id }), children, ...props },
});

export const live = (name, of) => ({
  namespace: "spreadscope",
  type: "Live",
  props: { id: { type: "live", name }, of },
});

/** Whole numbers below a bound, the same for the same seed (the Park–Miller generator). */
export function seeded(seed) {
  let state = seed * 7919;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
}

const promisesSettled = () => new Promise(setImmediate);

/** Dash's store: the tree on screen, and each update in the order received. */
class FakeDash {
  roots = new Map();
  updates = [];

  find(id, node = [...this.roots.values()]) {
    if (Array.isArray(node)) return node.map((x) => this.find(id, x ?? null)).find(Boolean);
    if (!node?.props) return undefined;
    if (JSON.stringify(node.props.id) === JSON.stringify(id)) return node.props;
    return this.find(id, node.props.children ?? null);
  }

  setProps(id, props) {
    if (typeof id === "string" && !this.find(id)) this.roots.set(id, div(id, null));
    assert.ok(this.find(id), `${JSON.stringify(id)} was updated, but is not on screen`);
    this.updates.push([id, structuredClone(props)]);
    Object.assign(this.find(id), props);
  }

  /** A region's words, in order. */
  text(region) {
    const words = (node) => {
      if (Array.isArray(node)) return node.flatMap(words);
      return node?.props ? words(node.props.children ?? node.props.of) : (node ?? []);
    };
    return words(this.roots.get(region)).toString();
  }
}

/** One call of `fetch`, which stays open until the test answers it or the script aborts it. */
class FakeRequest {
  open = true;

  constructor(url, { headers, signal }) {
    Object.assign(this, { url, signal, inParts: headers.Accept === "application/jsonl" });
    this.reply = Promise.withResolvers();
    signal.addEventListener("abort", () => this.fail());
  }

  async send(text) {
    if (!this.open) return;
    if (!this.stream) {
      const start = (stream) => Object.assign(this, { stream });
      this.reply.resolve(new Response(new ReadableStream({ start })));
    }
    this.stream.enqueue(typeof text === "string" ? new TextEncoder().encode(text) : text);
    await promisesSettled();
  }

  async end() {
    if (this.open) this.stream.close();
    this.open = false;
    await promisesSettled();
  }

  async refuse(status, text, type = "text/plain") {
    this.open = false;
    this.reply.resolve(new Response(text, { status, headers: { "Content-Type": type } }));
    await promisesSettled();
  }

  async fail() {
    const error = new Error("the connection was lost");
    if (this.open) this.stream ? this.stream.error(error) : this.reply.reject(error);
    this.open = false;
    await promisesSettled();
  }
}

/** A fresh page with the scripts loaded. `t` is the test's context, whose clock it takes over. */
export function openPage(t) {
  t.mock.timers.reset();
  t.mock.timers.enable({ apis: ["setTimeout", "Date"] });
  const page = { dash: new FakeDash(), requests: [], scripts: [], cards: [], classes: new Set() };
  const { dash, classes } = page;

  const location = Object.assign(new URL("http://localhost/"), { reload: t.mock.fn() });
  const entries = [location.href];
  const visit = (url) => {
    location.href = new URL(url, location).href;
    entries.push(location.href);
  };
  const window = Object.assign(new EventTarget(), {
    scrollTo() {},
    dash_clientside: { set_props: (id, props) => dash.setProps(id, props) },
  });
  const document = Object.assign(new EventTarget(), {
    createElement: () => ({}),
    querySelectorAll: (selector) => (selector === "#cards .card" ? page.cards : []),
    body: {
      dataset: {},
      append: (script) => page.scripts.push(script),
      classList: {
        add: (name) => classes.add(name),
        remove: (...names) => names.map((name) => classes.delete(name)),
        toggle: (name, on) => classes[on ? "add" : "delete"](name),
      },
    },
  });
  const globals = {
    window,
    document,
    location,
    innerHeight: 768,
    performance: { now: () => Date.now() },
    setTimeout: (run, ms = 0) => setTimeout(run, ms), // the mock clock has no default
    requestAnimationFrame: (run) => setTimeout(run, 10),
    history: {
      pushState: (_state, _title, url) => visit(url),
      replaceState: (_state, _title, url) => entries.pop() && visit(url),
    },
    fetch(url, options) {
      page.requests.push(new FakeRequest(url, options));
      return page.requests.at(-1).reply.promise;
    },
  };
  for (const name of SCRIPTS) {
    const filename = fileURLToPath(new URL(`../../assets/${name}`, import.meta.url));
    const run = compileFunction(readFileSync(filename, "utf8"), Object.keys(globals), { filename });
    run(...Object.values(globals));
  }

  const app = Object.assign(window.spreadscope, {
    redrawLive: (id) => dash.setProps(id, { of: structuredClone(app.propsOf(id).of) }),
    toast: (text, button) => Object.assign(page, { toast: { text, ...button } }),
    dismissLastingToast: () => delete page.toast,
  });
  return Object.assign(page, {
    app,
    location,
    entries,
    scroll: () => window.dispatchEvent(new Event("scroll")),
    back() {
      if (entries.length < 2) return;
      entries.pop();
      location.href = entries.at(-1);
      window.dispatchEvent(new Event("popstate"));
    },
    async wait(ms) {
      for (let left = ms; left > 0; left -= 20) {
        t.mock.timers.tick(Math.min(left, 20));
        await promisesSettled();
      }
    },
  });
}
