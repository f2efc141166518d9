/* An axis of a chart on screen: the range that holds its marks, and its ticks. */
(() => {
  const DAY = 864e5;
  const PADDING = 0.05;
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
  const MONTH_STEPS = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000];
  /** The least room for a tick, in pixels. */
  const TICK_PX = { x: 80, y: 40 };

  /** @implements {Axis} */
  class Scale {
    range = [0, 1];
    start = 0;
    end = 1;
    /** @type {({ low: number, high: number } & Room)[]} */
    #extents = [];

    /** @param {AxisLayout} layout @param {Letter} letter */
    constructor(layout, letter) {
      this.layout = layout;
      this.letter = letter;
      this.names = new Map(layout.categoryarray?.map((name, at) => [name, at]));
      this.include(layout.autorangeoptions?.include ?? []);
      if (layout.rangemode === "tozero") this.include([0]);
    }

    /** @param {Datum | undefined} datum */
    number(datum) {
      if (typeof datum !== "string") return datum ?? Number.NaN;
      return this.layout.type === "date"
        ? Date.parse(datum)
        : (this.names.get(datum) ?? Number.NaN);
    }

    /** @param {number[]} values @param {Room} room */
    include(values, room = {}) {
      let [low, high] = [Infinity, -Infinity];
      for (const value of values) {
        if (value < low) low = value;
        if (value > high) high = value;
      }
      if (low <= high) this.#extents.push({ low, high, ...room });
    }

    /** @param {number} start @param {number} end */
    fit(start, end) {
      const { range, type, autorange } = this.layout;
      Object.assign(this, { start, end });
      if (range) this.range = range.map((datum) => this.number(datum));
      else if (type === "category") this.range = [-0.5, Math.max(this.names.size, 1) - 0.5];
      else this.range = this.#holdingAll(Math.abs(end - start));
      if (this.range[0] === this.range[1]) this.range = this.#around(this.range[0]);
      if (autorange === "reversed") this.range.reverse();
    }

    /** @param {number} value */
    #around(value) {
      const half = this.layout.type === "date" ? 30 * DAY : Math.max(Math.abs(value), 1);
      return [value === 0 && this.layout.rangemode === "tozero" ? 0 : value - half, value + half];
    }

    /**
     * Room in pixels is worth more of the values as the range grows, so this takes a few rounds.
     * @param {number} length
     */
    #holdingAll(length) {
      const extents = this.#extents;
      if (!extents.length) return [-1, 1];
      const least = Math.min(...extents.map((x) => x.low));
      const most = Math.max(...extents.map((x) => x.high));
      if (most - least <= 1e-12 + 1e-9 * Math.abs(most)) return this.#around(most);
      const fromZero = this.layout.rangemode === "tozero";
      let [low, high] = [least, most];
      for (let round = 0; round < 6; round++) {
        const span = high - low;
        const room = (pixels = 0, padded = false) =>
          span * Math.min(pixels / length + (padded ? PADDING : 0), 0.3);
        for (const { below, above, padded, standing, text, ...extent } of extents) {
          const under = room(below, padded && !(standing && extent.low === 0));
          const over = room(above, padded && !(standing && extent.high === 0));
          if (text || !(fromZero && least === 0)) low = Math.min(low, extent.low - under);
          if (text || !(fromZero && most === 0)) high = Math.max(high, extent.high + over);
        }
      }
      return [low, high];
    }

    /** @param {number} value */
    pixel(value) {
      const [first, last] = this.range;
      return this.start + ((value - first) * (this.end - this.start)) / (last - first);
    }

    ticks() {
      const { type, tickvals, ticktext, categoryarray, tickformat, nticks, dtick } = this.layout;
      const [low, high] = this.range.toSorted((a, b) => a - b);
      const listed = (tickvals ?? categoryarray)?.map((datum, i) => {
        const at = this.number(datum);
        return { at, text: type === "date" ? day(at, tickformat) : `${ticktext?.[i] ?? datum}` };
      });
      if (listed) return listed.filter(({ at }) => low <= at && at <= high);
      const room = Math.abs(this.end - this.start) / TICK_PX[this.letter];
      const rough = (high - low) / (nticks ?? Math.min(Math.max(room, 4), 9) + 1);
      if (type === "date") return dateTicks(low, high, rough, this.layout);
      const step = dtick && dtick > rough / 4 ? dtick : roundStep(rough, low, high);
      const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
      // Along an axis, four digits are likely to be a year.
      const grouped = this.layout.separatethousands || Math.max(-low, high) >= 1e4;
      return multiples(step, low, high).map((at) => ({ at, text: numeral(at, decimals, grouped) }));
    }
  }

  /** @param {number} step @param {number} low @param {number} high */
  function multiples(step, low, high) {
    const first = Math.ceil(low / step - 1e-9);
    const length = Math.floor(high / step + 1e-9) - first + 1;
    return Array.from({ length }, (_, i) => (first + i) * step);
  }

  /**
   * The first of 1, 2 or 5 times a power of ten that is no less than `rough`, or the one before
   * if that would leave a single tick, from which no scale can be read.
   * @param {number} rough @param {number} low @param {number} high
   */
  function roundStep(rough, low, high) {
    const steps = [0.5, 1, 2, 5, 10].map((x) => x * 10 ** Math.floor(Math.log10(rough)));
    const at = steps.findIndex((step) => step >= rough * (1 - 1e-9));
    return steps[multiples(steps[at], low, high).length > 1 ? at : at - 1];
  }

  /** @param {number} value @param {number} decimals @param {boolean} grouped */
  function numeral(value, decimals, grouped) {
    if (!value) return "0";
    const [whole, fraction] = Math.abs(value).toFixed(decimals).split(".");
    const digits = grouped ? whole.replace(/\B(?=(\d{3})+$)/g, ",") : whole;
    return `${value < 0 ? "−" : ""}${digits}${fraction ? `.${fraction}` : ""}`;
  }

  /**
   * On the first days of round months or years. No tick falls inside one of the data's periods.
   * @param {number} low @param {number} high @param {number} rough @param {AxisLayout} layout
   */
  function dateTicks(low, high, rough, { tickformat, tickformatstops }) {
    const own = tickformat ?? tickformatstops?.[0].value;
    const days = own ? undefined : [1, 2, 7, 14].find((step) => step * DAY >= rough);
    if (days) return multiples(days * DAY, low, high).map((at) => ({ at, text: day(at) }));
    const shortest = own === "%Y" ? 12 : own?.includes("%q") ? 3 : 1;
    const step = MONTH_STEPS.find((x) => x >= shortest && x * 30.5 * DAY >= rough) ?? 12000;
    const [first, last] = [low, high].map((time) => {
      const date = new Date(time);
      return 12 * date.getUTCFullYear() + date.getUTCMonth();
    });
    return multiples(step, first, last)
      .map((month) => Date.UTC(Math.floor(month / 12), month % 12))
      .filter((at) => at >= low)
      .map((at) => ({ at, text: day(at, step >= 12 ? "%Y" : (own ?? "%b %Y")) }));
  }

  /** @param {number} time */
  function day(time, format = "%e %b %Y") {
    const date = new Date(time);
    const month = date.getUTCMonth();
    /** @type {Record<string, string | number>} */
    const parts = {
      e: date.getUTCDate(),
      b: MONTHS[month],
      q: Math.floor(month / 3) + 1,
      Y: date.getUTCFullYear(),
    };
    return format.replace(/%(\w)/g, (_, code) => String(parts[code]));
  }

  window.spreadscope.drawing = /** @type {Drawing} */ ({
    axis: (layout, letter) => /** @type {Axis} */ (new Scale(layout, letter)),
  });
})();
