/* assets/00-patch.js: the screen ends up as the reply says, by the fewest updates. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { div, live, openPage, seeded } from "./fake-browser.mjs";

const [A, B] = [{ card: "a" }, { card: "b" }];
const cards = (a, b) => [div(A, a), div(B, b)];
const onlyB = (id) => id.card === "b";

/** A page whose region "cards" shows this tree, with no update yet recorded. */
function showing(t, tree) {
  const page = openPage(t);
  page.app.patch("cards", tree);
  page.dash.updates.length = 0;
  return page;
}

test("only the props that differ are set, and one that has gone is cleared", (t) => {
  const first = () => [div(A, "1", { title: "old", style: { top: 1 } }), div(B, "2")];
  const { app, dash } = showing(t, first());
  app.patch("cards", first());
  assert.deepEqual(dash.updates, []);
  app.patch("cards", [div(A, "3", { style: { top: 1 } }), div(B, "2")]);
  assert.deepEqual(dash.updates, [[A, { children: "3", title: null }]]);
});

test("a change in a component with no id is made by the nearest ancestor with one", (t) => {
  const { app, dash } = showing(t, cards(div(null, "1"), "2"));
  app.patch("cards", cards(div(null, "3"), "2"));
  assert.deepEqual(dash.updates, [[A, { children: div(null, "3") }]]);
});

for (const [change, tree] of Object.entries({
  length: [div(A, "1")],
  order: cards("1", "2").reverse(),
  type: [{ ...div(A, "1"), type: "Span" }, div(B, "2")],
})) {
  test(`a region whose children change in ${change} is replaced whole`, (t) => {
    const { app, dash } = showing(t, cards("1", "2"));
    app.patch("cards", tree);
    assert.deepEqual(dash.updates, [["cards", { children: tree }]]);
  });
}

test("a component leaves one parent before it arrives in another", (t) => {
  const moving = () => [div({ name: "moving" }, "x")];
  const { app, dash } = showing(t, cards([], moving()));
  app.patch("cards", cards(moving(), []));
  assert.deepEqual(dash.updates.slice(0, 3), [
    [A, { children: null }],
    [B, { children: null }],
    [A, { children: moving() }],
  ]);
});

test("what is out of sight waits for a pause, and then gets all its changes at once", async (t) => {
  const { app, dash, wait } = showing(t, cards("1", "1"));
  app.patch("cards", [div(A, "2"), div(B, "2", { title: "new" })], onlyB);
  await wait(150);
  app.patch("cards", [div(A, "3"), div(B, "3", { title: "new" })], onlyB);
  await wait(150);
  assert.equal(dash.text("cards"), "3,1");
  assert.equal(app.caughtUp(), false);
  await wait(50);
  assert.deepEqual(dash.updates.slice(2), [[B, { children: "3", title: "new" }]]);
  assert.equal(app.caughtUp(), true);
});

test("scrolling brings on what was waiting", (t) => {
  const { app, dash, scroll } = showing(t, cards("1", "1"));
  app.patch("cards", cards("2", "2"), onlyB);
  scroll();
  assert.equal(dash.text("cards"), "2,2");
});

test("an update that waited never lands on a newer one", async (t) => {
  const { app, dash, wait } = showing(t, cards("1", "1"));
  app.patch("cards", cards("2", "2"), onlyB);
  app.patch("cards", cards("3", "3"));
  await wait(200);
  assert.equal(dash.text("cards"), "3,3");
});

test("an update that waited never lands on a region drawn afresh", async (t) => {
  const { app, dash, wait } = showing(t, cards("1", "1"));
  app.patch("cards", cards("2", "2"), onlyB);
  app.patch("cards", [div(B, "3")]);
  await wait(200);
  assert.equal(dash.text("cards"), "3");
});

test("a previewed top is drawn once, and can be taken back", (t) => {
  const { app, dash } = showing(t, cards(live("top", "1"), "1"));
  const undo = app.preview([div(A, live("top", "2")), live("not on screen", "2")]);
  assert.equal(dash.text("cards"), "2,1");
  for (const [id, props] of undo) app.setProps(id, props);
  assert.equal(dash.text("cards"), "1,1");

  app.preview(live("top", "3"));
  dash.updates.length = 0;
  app.patch("cards", cards(live("top", "3"), "3"));
  assert.deepEqual(dash.updates, [[B, { children: "3" }]]);
});

test("a user's own change is put back by a reply that does not have it", (t) => {
  const control = () => [div(A, null, { value: 1 })];
  const { app, dash } = showing(t, control());
  app.propsOf(A).value = 2;
  app.patch("cards", control());
  assert.deepEqual(dash.updates, [[A, { value: 1 }]]);
});

test("Dash gets a copy, so what it writes is not taken for the reply", (t) => {
  const { app, dash } = showing(t, cards("1", "2"));
  dash.find(A).children = "written by Dash";
  assert.equal(app.propsOf(A).children, "1");
});

test("a forgotten region is drawn afresh", (t) => {
  const { app, dash } = showing(t, cards("1", "2"));
  app.forget("cards");
  app.patch("cards", cards("1", "2"));
  assert.deepEqual(dash.updates, [["cards", { children: cards("1", "2") }]]);
});

test("a reply with a table waits for the grid's script, which is fetched until it loads", async (t) => {
  const { app, scripts } = openPage(t);
  const table = '{"namespace":"dash_ag_grid"}';
  await app.parse("{}");
  assert.equal(scripts.length, 0);
  const failed = app.parse(table);
  scripts[0].onerror();
  await assert.rejects(failed, /did not load/);
  const replies = [app.parse(table), app.parse(table)];
  assert.equal(scripts.length, 2);
  scripts[1].onload();
  assert.deepEqual(await Promise.all(replies), [JSON.parse(table), JSON.parse(table)]);
});

test("after any run of replies the screen equals the last", async (t) => {
  for (let seed = 1; seed <= 200; seed++) {
    const below = seeded(seed);
    // Most replies keep their shape, as in a drag, so that they are patched and not replaced.
    const tree = (path) => {
      if (path.length === 3 || !below(30)) return `text ${below(2)}`;
      const children = ["a", "b"].slice(below(30) ? 0 : 1).map((x) => tree(path + x));
      return div(below(30) ? { path } : null, children, { title: below(2) });
    };
    const { app, dash, wait } = openPage(t);
    let last;
    for (let reply = 0; reply < 8; reply++) {
      last = [tree("a"), tree("b")];
      const hidden = ["a", "b", "neither"][below(3)];
      app.patch("cards", structuredClone(last), (id) => id.path.startsWith(hidden));
    }
    await wait(200);
    assert.deepEqual(dash.find("cards").children, last, `seed ${seed}`);
  }
});
