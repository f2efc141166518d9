/* A waiting file's sheet (pages/data/sheet_picture.py): drawing its cells, and pointing at them. */
(() => {
  const app = window.spreadscope;

  /**
   * @typedef {object} Cells
   * @property {string} form
   * @property {string} sheet
   * @property {number[]} rows
   * @property {[number, string][]} columns each one's place from 0, and its letter
   * @property {string[][]} cells
   * @property {string[]} shading a letter for each cell of each row
   */

  /** @type {Record<string, string>} */
  const HINTS = {
    headings: "Click the row of headings.",
    dates: "Click one of the dates.",
    values: "Click the first number, and then the last.",
  };
  /** @type {Record<string, [number, number]>} */
  const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
  const MAX_BLANK_ROWS = 3;

  /** @type {WeakMap<Element, string>} */
  const drawn = new WeakMap();
  /** @type {{picture: HTMLElement, what: string, corner?: HTMLTableCellElement} | null} */
  let pointing = null;

  /** @param {HTMLElement} box */
  const cellsOf = (box) => /** @type {Cells} */ (JSON.parse(box.dataset.cells ?? "{}"));

  /**
   * @param {"td" | "th"} tag
   * @param {string} text
   * @param {string} [place] as a spreadsheet writes it: B4, or B or 4 for a whole line
   * @param {string} [look]
   */
  function cell(tag, text, place, look) {
    const made = app.make(tag, { textContent: text, title: text.length > 14 ? text : "" });
    if (place) made.dataset.place = place;
    if (look) made.className = look;
    return made;
  }

  /** @param {HTMLElement} box */
  function draw(box) {
    const { sheet, rows, columns, cells, shading } = cellsOf(box);
    const cut = columns.map(([at], i) => (i && at - (columns[i - 1]?.[0] ?? 0) > 1 ? " cut" : ""));
    const letters = columns.map(([, name], i) => cell("th", name, name, cut[i]));
    const body = app.make("tbody");
    rows.forEach((number, i) => {
      const skipped = number - (rows[i - 1] ?? 0) - 1;
      const blanks = Array.from({ length: skipped }, (_, n) => `${number - skipped + n}`);
      for (const label of skipped > MAX_BLANK_ROWS ? ["⋮"] : blanks) {
        const empty = columns.map((_, j) => cell("td", "", "", cut[j]));
        body.append(app.make("tr", {}, cell("th", label), ...empty));
      }
      const own = columns.map(([, name], j) => {
        const shade = shading[i]?.[j]?.trim();
        const look = (shade ? `holds-${shade}` : "") + cut[j];
        return cell("td", cells[i]?.[j] ?? "", `${name}${number}`, look);
      });
      body.append(app.make("tr", {}, cell("th", `${number}`, `${number}`), ...own));
    });
    const head = app.make("thead", {}, app.make("tr", {}, cell("td", ""), ...letters));
    const table = app.make("table", { ariaLabel: `Cells of ${sheet || "the file"}` }, head, body);
    table.querySelector("td[data-place]")?.setAttribute("tabindex", "0");
    box.replaceChildren(table);
  }

  function drawAll() {
    for (const box of document.querySelectorAll("#data .sheet-cells")) {
      if (!(box instanceof HTMLElement) || drawn.get(box) === box.dataset.cells) continue;
      drawn.set(box, box.dataset.cells ?? "");
      draw(box);
    }
  }

  /** @param {string} text */
  function hint(text) {
    pointing?.picture.querySelector(".pointing-hint")?.replaceChildren(text);
  }

  function stop() {
    hint("");
    pointing?.picture
      .querySelector(".pointing [aria-pressed=true]")
      ?.setAttribute("aria-pressed", "false");
    pointing?.picture.querySelector("table")?.classList.remove("pointable");
    pointing?.corner?.classList.remove("corner");
    pointing = null;
  }

  /** @param {HTMLTableCellElement} target */
  function pick(target) {
    const box = target.closest(".sheet-cells");
    const place = target.dataset.place;
    if (!place || !pointing?.picture.contains(target) || !(box instanceof HTMLElement)) return;
    const { what, corner } = pointing;
    if (what === "values" && target.tagName !== "TD") return;
    if (what === "values" && !corner) {
      pointing.corner = target;
      target.classList.add("corner");
      return hint(`From ${place}. Now click the last number.`);
    }
    const { form, sheet } = cellsOf(box);
    const value = { sheet, place: corner ? `${corner.dataset.place}:${place}` : place };
    stop();
    app.actions.send?.(JSON.stringify([form, `point.${what}`, value]), box);
  }

  /** @param {Event} event */
  function cellUnder({ target }) {
    const found = target instanceof Element && target.closest(".sheet-cells :is(td, th)");
    return found instanceof HTMLTableCellElement ? found : null;
  }

  /** @param {HTMLTableCellElement} to */
  function moveFocus(to) {
    to.closest("table")?.querySelector("[tabindex]")?.removeAttribute("tabindex");
    to.tabIndex = 0;
    to.focus();
  }

  app.actions.pointAt = (what, button) => {
    const picture = button.closest(".sheet-picture");
    const again = pointing?.picture === picture && pointing.what === what;
    stop();
    if (again || !(picture instanceof HTMLElement)) return;
    pointing = { picture, what };
    button.setAttribute("aria-pressed", "true");
    picture.querySelector("table")?.classList.add("pointable");
    hint(HINTS[what] ?? "");
    const current = picture.querySelector("td[tabindex]");
    if (current instanceof HTMLElement) current.focus({ preventScroll: true });
  };

  document.addEventListener("click", (event) => {
    const target = cellUnder(event);
    if (target) pick(target);
  });

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") return stop();
    const from = cellUnder(event);
    const table = from?.closest("table");
    const step = STEPS[event.key];
    if (!from || !table || !(step || ["Enter", " ", "End"].includes(event.key))) return;
    event.preventDefault();
    if (!step && event.key !== "End") return pick(from);
    const row = /** @type {HTMLTableRowElement} */ (from.parentElement).rowIndex;
    const to = step
      ? table.rows[row + step[0]]?.cells[from.cellIndex + step[1]]
      : table.rows[table.rows.length - 1]?.cells[from.cellIndex];
    if (to) moveFocus(to);
  });

  // Dash draws a reply a moment after it is announced, so the Data page is watched.
  const watcher = new MutationObserver(drawAll);
  document.addEventListener("spreadscope:painted", ({ detail }) => {
    watcher.disconnect();
    if (detail.page !== "data") return;
    watcher.observe(document.body, {
      childList: true,
      subtree: true,
      attributeFilter: ["data-cells"],
    });
    drawAll();
  });
})();
