/* Readying the page for A4: charts redrawn at the paper's width, scrolling grids as plain
 * tables, and the assumptions and origin that the hidden controls would have shown. */
(() => {
  const app = window.spreadscope;
  const PAPER = { width: 850, height: 330, tallest: 900 }; // in pixels; 07-print.css reduces this to 180 mm
  const charts = () => [...document.querySelectorAll(".figure")].filter((chart) => chart.querySelector(".drawing"));
  const added = [];

  function printed(tag, className, ...children) {
    const element = app.make(tag, { className: `print-only ${className}` }, ...children);
    added.push(element);
    return element;
  }

  const removeAdded = () => added.splice(0).forEach((element) => element.remove());

  function plainTable({ columnDefs, rowData }) {
    const table = printed("table", "plain-table");
    const addRow = (section, tag, textOf) => {
      const cells = columnDefs.map((column) => {
        const className = column.type === "rightAligned" ? "number" : "";
        return app.make(tag, { className }, textOf(column));
      });
      section.insertRow().append(...cells);
    };
    addRow(table.createTHead(), "th", (column) => column.headerName);
    const body = table.createTBody();
    for (const row of rowData) addRow(body, "td", (column) => cellText(row[column.field], column));
    return table;
  }

  function cellText(value, column) {
    if (typeof value !== "number") return value ?? "";
    const digits = Number(column.valueFormatter?.function.match(/\.(\d+)f/)?.[1] ?? 2);
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: "negative" };
    // By itself, toLocaleString would make 4.14 of the 4.135 that the screen shows as 4.13.
    return Number(value.toFixed(digits)).toLocaleString("en-GB", options).replace("-", "−");
  }

  function annotateAnalysis() {
    const { title, assumptions, stamp, badges } = app.origin;
    document.querySelector("#heading").append(printed("span", "print-view", title));
    document.querySelector("#key-figures").after(printed("p", "card-credit", assumptions));
    for (const card of document.querySelectorAll("#cards .card")) {
      const grid = app.propsOf({ type: "grid", card: card.dataset.card });
      if (grid) card.querySelector(".card-body").prepend(plainTable(grid));
      card.append(printed("p", "card-credit", [...badges, stamp].join(" · ")));
    }
  }

  function annotateBriefing() {
    const { title, pins } = app.briefing();
    document.querySelector(".briefing").prepend(printed("h1", "", title || "Briefing"));
    document.querySelectorAll(".pin-exhibit").forEach((exhibit, at) => {
      if (pins[at].title) exhibit.firstChild.after(printed("h2", "present-title", pins[at].title));
      if (pins[at].note) exhibit.append(printed("p", "present-note", pins[at].note));
    });
  }

  function restore() {
    removeAdded();
    for (const chart of charts()) app.fitChart(chart);
  }

  window.addEventListener("beforeprint", () => {
    removeAdded();
    if (app.address().page === "briefing") annotateBriefing();
    else if (!document.getElementById("workspace").hidden && app.origin) annotateAnalysis();
    const today = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
    document.getElementById("main").prepend(printed("p", "card-credit print-date", `Printed from Spreadscope on ${today}`));
    for (const chart of charts()) {
      const holder = chart.closest(".chart");
      // A small chart is scaled into whatever room the paper gives it.
      if (!holder?.closest("#cards, .pin")) continue;
      const height = Math.min(Math.max(app.leastHeight(holder), PAPER.height), PAPER.tallest);
      holder.style.setProperty("--print-height", `${height}px`);
      app.fitChart(chart, { width: PAPER.width, height });
    }
  });
  window.addEventListener("afterprint", restore);

  app.actions.print = () => setTimeout(window.print, 200); // once the menu has closed
})();
