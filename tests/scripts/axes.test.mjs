/* assets/01-chart-axes.js: a range holds its marks, and each tick says where it stands. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { seeded } from "./fake-browser.mjs";

const window = { spreadscope: {} };
const script = new URL("../../assets/01-chart-axes.js", import.meta.url);
runInNewContext(readFileSync(script, "utf8"), { window });

function fitted(layout, data, room = {}, length = 400) {
  const axis = window.spreadscope.drawing.axis(layout, "x");
  axis.include(
    data.map((datum) => axis.number(datum)),
    room,
  );
  axis.fit(0, length);
  return axis;
}
const labels = (...given) => Array.from(fitted(...given).ticks(), ({ text }) => text);

test("at any scale there are two ticks or more, and each reads as its own value", () => {
  const random = seeded(1);
  for (let trial = 0; trial < 2000; trial++) {
    const unit = 10 ** (random(20) - 10);
    const low = (random(2001) - 1000) * unit;
    const data = [low, low + random(1000) * unit];
    const axis = fitted({ separatethousands: true }, data, { padded: true }, 30 + random(1500));
    const ticks = axis.ticks();
    assert.ok(axis.range[0] < data[0] && data[1] < axis.range[1], String(data));
    assert.ok(ticks.length >= 2 && ticks.length <= 11, String(data));
    for (const { at, text } of ticks) {
      const read = Number(text.replace("−", "-").replaceAll(",", ""));
      assert.ok(Math.abs(read - at) < 1e-6 * (ticks[1].at - ticks[0].at), `${text} at ${at}`);
    }
  }
});

test("values have separators and a true minus, and years along an axis have none", () => {
  assert.deepEqual(labels({ separatethousands: true }, [-1000, 3000]).slice(0, 3), [
    "−1,000",
    "0",
    "1,000",
  ]);
  assert.deepEqual(labels({}, [2000, 2020]), ["2000", "2005", "2010", "2015", "2020"]);
});

test("no tick falls inside one of the data's periods", () => {
  const year = ["2020-01-01", "2021-01-01"];
  const quarterly = { type: "date", tickformatstops: [{ value: "%YQ%q" }] };
  assert.deepEqual(labels(quarterly, year, {}, 2000), [
    "2020Q1",
    "2020Q2",
    "2020Q3",
    "2020Q4",
    "2021Q1",
  ]);
  assert.deepEqual(labels({ type: "date", tickformat: "%Y" }, year), ["2020", "2021"]);
  assert.deepEqual(labels({ type: "date" }, ["1959-07-01", "2009-07-01"]).slice(0, 2), [
    "1960",
    "1970",
  ]);
  assert.deepEqual(labels({ type: "date" }, ["2020-02-28", "2020-03-01"]), [
    "28 Feb 2020",
    "29 Feb 2020",
    "1 Mar 2020",
  ]);
});

test("bars stand on zero, and a label gets its room in pixels", () => {
  assert.equal(fitted({}, [0, 0.01, 9], { padded: true, standing: true }).range[0], 0);
  const axis = fitted({ rangemode: "tozero" }, [3, 9], { above: 40, text: true });
  assert.equal(axis.pixel(0), 0);
  assert.ok(Math.abs(axis.pixel(9) - 360) < 0.1);
});

test("gaps alone, or one value, still give a scale", () => {
  assert.deepEqual(labels({}, [null]), ["−1.0", "−0.5", "0", "0.5", "1.0"]);
  assert.equal(fitted({}, [7, null]).pixel(7), 200);
});
