/* assets/01-screen.js: one request at a time, and a screen that ends up as its URL says. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { div, live, openPage, seeded } from "./fake-browser.mjs";

const PAINT_MS = 40; // enough for the frame in which a reply's top is drawn

/** The server's reply: the top, the rest and the control each name the address that they are for. */
function screenFor(url) {
  const { pathname, searchParams } = new URL(url, "http://localhost/");
  const query = Object.fromEntries(searchParams);
  const name = [pathname.split("/").pop(), query.tab, query.size].filter(Boolean).join(" ");
  const regions = {
    controls: [div({ name: "size" }, name)],
    problem: [],
    cards: [live("top", name), div({ card: "rest" }, name)],
  };
  return { title: name, query, regions, failed: false, faults: {}, retry: null };
}

const topOf = ({ url }) => `${JSON.stringify({ top: screenFor(url).regions.cards[0] })}\n`;

async function answer(page, request = page.requests.at(-1), changes = {}) {
  if (request.inParts && !request.stream) await request.send(topOf(request));
  await request.send(`${JSON.stringify({ ...screenFor(request.url), ...changes })}\n`);
  await request.end();
  await page.wait(PAINT_MS);
}

/** A page that shows stress?size=1, with no request yet recorded. */
async function showing(t) {
  const page = openPage(t);
  page.app.go("stress?size=1");
  await answer(page);
  await page.wait(100);
  page.requests.length = 0;
  return page;
}

const drag = (page, size) => page.app.change({ size: String(size) }, { dragged: true });
const asked = (page) => page.requests.map((request) => request.url.replace("screen/", ""));
const assertShows = (page, top, rest = top, message = undefined) =>
  assert.deepEqual(page.dash.text("cards").split(","), [top, rest], message);

test("a drag has one request in flight, skips values that it has passed and ends on the last", async (t) => {
  const page = await showing(t);
  for (const size of [2, 3, 4]) drag(page, size);
  assert.deepEqual(asked(page), ["stress?size=2"]);

  await answer(page);
  assertShows(page, "stress 2");
  assert.equal(page.dash.text("controls"), "stress 1", "the slider is not pulled back to 2");
  assert.deepEqual(asked(page), ["stress?size=2", "stress?size=4"]);
  assert.deepEqual([...page.classes], ["busy"]);
  assert.equal(page.location.search, "?size=1");

  await answer(page);
  await page.wait(100);
  assertShows(page, "stress 4");
  assert.deepEqual([...page.classes], []);
  assert.equal(page.location.search, "?size=4");
  assert.equal(page.entries.length, 1, "a drag adds nothing to the history");
});

for (const [when, before, after] of [
  ["before", 0, 1000],
  ["after", 1020, 0],
]) {
  test(`a slow request gives way to a change made ${when} its first second is up`, async (t) => {
    const page = await showing(t);
    drag(page, 2);
    await page.wait(before);
    drag(page, 3);
    await page.wait(after);
    assert.deepEqual(asked(page), ["stress?size=2", "stress?size=3"]);
    assert.ok(page.requests[0].signal.aborted);
    await answer(page);
    assertShows(page, "stress 3");
    assert.deepEqual([...page.classes], []);
  });
}

test("a reply that was read but is held up never overwrites a newer one", async (t) => {
  const page = await showing(t);
  drag(page, 2);
  await answer(page, page.requests[0], { table: { namespace: "dash_ag_grid" } });
  page.app.go("stress?size=3");
  await answer(page);
  page.scripts[0].onload();
  await page.wait(PAINT_MS);
  assertShows(page, "stress 3");
  assert.equal(page.requests.length, 2);
});

test("a reply for a page that Back has left is not painted", async (t) => {
  const page = await showing(t);
  page.app.go("margins");
  page.back();
  await answer(page);
  assertShows(page, "stress 1");
  assert.deepEqual(asked(page), ["margins", "stress?size=1"]);
});

test("a control of a page that is being left changes nothing", async (t) => {
  const page = await showing(t);
  page.app.go("margins");
  drag(page, 2);
  assert.deepEqual(page.app.address(), { page: "margins", query: {} });
  assert.equal(page.app.paintedAddress(), null);
});

for (const [fate, interrupt] of Object.entries({
  "is cut short": (page) => page.requests[0].end(),
  "loses its connection": (page) => page.requests[0].fail(),
  "gives way to a link": (page) => page.app.go("margins"),
})) {
  test(`the top is drawn ahead of the rest, and taken back if the reply ${fate}`, async (t) => {
    const page = await showing(t);
    drag(page, 2);
    await page.requests[0].send(topOf(page.requests[0]));
    await page.wait(PAINT_MS);
    assertShows(page, "stress 2", "stress 1");
    await interrupt(page);
    assertShows(page, "stress 1");
  });
}

test("the top is taken back if Back leaves the page before the rest comes", async (t) => {
  const page = await showing(t);
  page.entries.unshift("http://localhost/margins");
  drag(page, 2);
  await page.requests[0].send(topOf(page.requests[0]));
  page.back();
  assertShows(page, "stress 2", "stress 1");
  await answer(page);
  assertShows(page, "stress 1");
});

test("a reply may be split anywhere, even inside a character", async (t) => {
  const page = await showing(t);
  drag(page, "−2");
  const [request] = page.requests;
  const text = `${topOf(request)}${JSON.stringify(screenFor(request.url))}\n`;
  for (const byte of new TextEncoder().encode(text)) await request.send(Uint8Array.of(byte));
  await request.end();
  await page.wait(PAINT_MS);
  assertShows(page, "stress −2");
});

for (const [refusal, message] of [
  [[400, "Too long."], /^Too long\.$/],
  [[502, "<h1>Bad gateway</h1>", "text/html"], /not answering/],
]) {
  test(`after a ${refusal[0]} the results are marked stale until another try works`, async (t) => {
    const page = await showing(t);
    drag(page, 2);
    await page.requests[0].refuse(...refusal);
    assertShows(page, "stress 1");
    assert.deepEqual([...page.classes], ["stale"]);
    assert.match(page.toast.text, message);
    page.toast.run();
    await answer(page);
    assertShows(page, "stress 2");
    assert.deepEqual([[...page.classes], page.toast], [[], undefined]);
  });
}

test("a sign-in that has lapsed reloads the page", async (t) => {
  const page = await showing(t);
  drag(page, 2);
  await page.requests[0].refuse(401, "Sign in.");
  assert.equal(page.location.reload.mock.callCount(), 1);
});

test("a failed analysis keeps the last good results, but not under another tab", async (t) => {
  const page = await showing(t);
  const failure = { failed: true, regions: { cards: [], problem: ["Too large."] } };
  drag(page, 2);
  await page.requests[0].send('{"top":[]}\n');
  await answer(page, page.requests[0], failure);
  assertShows(page, "stress 1");
  assert.deepEqual([page.dash.text("problem"), ...page.classes], ["Too large.", "stale"]);
  assert.deepEqual(page.app.paintedAddress().query, { size: "1" });

  page.app.change({ tab: "impact" });
  await answer(page, page.requests[1], failure);
  assert.equal(page.dash.text("cards"), "");
});

test("a job is polled until the user moves on", async (t) => {
  const page = await showing(t);
  page.app.refresh();
  await answer(page, page.requests[0], { retry: 500 });
  await page.wait(500);
  await answer(page, page.requests[1], { retry: 500 });
  page.app.go("margins");
  await answer(page);
  await page.wait(1000);
  assert.deepEqual(asked(page), ["stress?size=1", "stress?size=1", "margins"]);
});

test("a long wait can be cancelled, back to the results on screen", async (t) => {
  const page = await showing(t);
  drag(page, 2);
  await page.wait(5000);
  assert.deepEqual([page.toast.label, ...page.classes], ["Cancel", "busy", "slow"]);
  page.toast.run();
  assert.deepEqual(asked(page), ["stress?size=2", "stress?size=1"]);
});

test("a card below the window is painted after the rest", async (t) => {
  const page = await showing(t);
  page.cards.push({ dataset: { card: "rest" }, getBoundingClientRect: () => ({ top: 900 }) });
  drag(page, 2);
  await answer(page);
  assertShows(page, "stress 2", "stress 1");
  await page.wait(200);
  assertShows(page, "stress 2");
});

test("after an impatient user on a bad line, the screen is that of its URL", async (t) => {
  for (let seed = 1; seed <= 100; seed++) {
    const [page, below] = [await showing(t), seeded(seed)];
    const open = () => page.requests.filter((request) => request.open);
    const acts = [
      () => drag(page, below(9) + 1),
      () => page.app.change({ size: String(below(9) + 1) }),
      () => page.app.change({ tab: `tab${below(2)}` }),
      () => page.app.go(["stress", "margins"][below(2)]),
      () => page.back(),
      () => page.wait([20, 100, 1100][below(3)]),
    ];
    const mishaps = [
      (request) => answer(page, request),
      (request) => request.fail(),
      (request) => request.inParts && !request.stream && request.send(topOf(request)),
      (request) => request.stream && request.end(),
    ];
    for (let step = 0; step < 12; step++) {
      await acts[below(acts.length)]();
      assert.ok(open().length <= 1, `seed ${seed}: two requests in flight`);
      for (const request of open()) await mishaps[below(mishaps.length)](request);
    }
    const wanted = structuredClone(page.app.address());
    for (let turn = 0; turn < 4; turn++) {
      await page.wait(100);
      if (!open().length) page.toast?.run();
      for (const request of open()) await answer(page, request);
    }
    const { title, query } = screenFor(page.location.href);
    assert.deepEqual([page.app.address(), query], [wanted, wanted.query], `seed ${seed}`);
    assertShows(page, title, title, `seed ${seed}`);
    assert.deepEqual([page.dash.text("controls"), ...page.classes], [title], `seed ${seed}`);
  }
});
