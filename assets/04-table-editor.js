/* The dialog in which a table setting is typed, pasted or loaded from a file.
 * It stays open until the server has accepted the table, so that no typing is lost. */
(() => {
  const app = window.spreadscope;
  const { make } = app;
  const MAX_ROWS = 1000;

  const button = (text, className, onclick) =>
    make("button", { type: "button", className, onclick }, text);

  class Editor {
    constructor(name, table) {
      Object.assign(this, { name, table, body: make("tbody"), before: app.address().query[name] });
      this.message = make("p", { className: "table-message", role: "alert" });
      this.dialog = this.layOut();
      this.show(app.cells.fromValue(table, this.latestValue()));
      document.body.append(this.dialog);
      this.dialog.showModal();
      this.input(0, 0).focus();
    }

    /* After a refusal the control still shows the last good table, and the URL the newer one. */
    latestValue() {
      try {
        const value = JSON.parse(app.address().query[this.name]);
        app.cells.fromValue(this.table, value);
        return this.fault() ? value : this.table.value;
      } catch {
        return this.table.value;
      }
    }

    fault() {
      return app.propsOf({ type: "fault", name: this.name })?.children;
    }

    layOut() {
      const { label, help, columns } = this.table;
      const headings = columns.map(({ label }) => make("th", { scope: "col" }, label));
      const head = make("thead", {}, make("tr", {}, make("td"), ...headings, make("td")));
      const lists = columns.map(({ options }, c) =>
        make("datalist", { id: `table-options-${c}` }, ...options.map((x) => new Option(x))),
      );
      const chooser = make("input", { type: "file", hidden: true });
      chooser.onchange = () => this.attempt(() => this.load(chooser));
      const dialog = make(
        "dialog",
        { className: "table-editor", ariaLabel: label, onclose: () => this.closed() },
        make("h2", {}, label),
        make("p", {}, `${help} Type, paste from a spreadsheet, or load a file.`),
        make("div", { className: "table-scroll" }, make("table", {}, head, this.body), ...lists),
        this.message,
        make(
          "div",
          { className: "table-buttons" },
          button("Load a file…", "plain", () => chooser.click()),
          button("Download", "quiet", () => this.download()),
          button("Clear", "quiet", () => this.show([])),
          make("span", {}, chooser),
          button("Cancel", "plain", () => dialog.close()),
          button("Apply", "primary", () => this.attempt(() => this.apply())),
        ),
      );
      dialog.style.setProperty("--columns", columns.length);
      // The page's own shortcuts, such as the arrows of Present, must not hear the typing.
      dialog.onkeydown = (event) => event.stopPropagation();
      this.body.onkeydown = (event) => this.move(event);
      this.body.onpaste = (event) => this.attempt(() => this.paste(event));
      this.body.oninput = () => app.cells.filled(this.cells().at(-1)) && this.addRow([]);
      return dialog;
    }

    /* There is always an empty row at the end, to type into. */
    show(rows, note = "") {
      if (rows.length > MAX_ROWS) throw new Error(`A table here holds at most ${MAX_ROWS} rows.`);
      this.body.replaceChildren();
      [...rows, []].forEach((row) => this.addRow(row));
      this.say(note);
    }

    addRow(row) {
      const number = this.body.rows.length + 1;
      const cells = this.table.columns.map(({ label, kind, options }, c) => {
        const input = make("input", { value: row[c] ?? "", ariaLabel: `${label}, row ${number}` });
        Object.assign(input, { autocomplete: "off", spellcheck: false });
        if (options.length) input.setAttribute("list", `table-options-${c}`);
        return make("td", { className: options.length ? "option" : kind }, input);
      });
      const remove = button("×", "quiet", () => {
        this.show(this.cells().filter((x, n) => n !== number - 1 && app.cells.filled(x)));
        (this.input(number - 1, 0) ?? this.input(0, 0)).focus();
      });
      remove.ariaLabel = `Remove row ${number}`;
      const heading = make("th", { scope: "row" }, String(number));
      this.body.append(make("tr", {}, heading, ...cells, make("td", {}, remove)));
    }

    cells() {
      return [...this.body.rows].map((row) => [...row.querySelectorAll("input")].map((x) => x.value));
    }

    input(row, column) {
      return this.body.rows[row]?.querySelectorAll("input")[column];
    }

    place({ target }) {
      return [target.closest("tr").sectionRowIndex, target.closest("td").cellIndex - 1];
    }

    move(event) {
      if (event.target.tagName !== "INPUT") return;
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
        return void this.attempt(() => this.apply());
      }
      const arrows = event.target.list ? {} : { ArrowDown: 1, ArrowUp: -1 };
      const step = { Enter: 1, ...arrows }[event.key];
      if (!step) return;
      event.preventDefault();
      const [row, column] = this.place(event);
      this.input(row + step, column)?.select();
    }

    /* A block with headings replaces the table. Any other lands at the cursor. */
    paste(event) {
      const text = event.clipboardData.getData("text/plain");
      if (!/[\t\n]/.test(text.trim())) return;
      event.preventDefault();
      const { columns } = this.table;
      const block = app.cells.fromText(text);
      const [top, left] = this.place(event);
      if (block[0].length > 1 && app.cells.isHeadings(columns.slice(left), block[0])) {
        return this.replace(block);
      }
      if (block.some((row) => app.cells.filled(row.slice(columns.length - left)))) {
        throw new Error("That has more columns than fit here. Paste it with its headings.");
      }
      const rows = this.cells().slice(0, -1);
      block.forEach((row, n) => {
        rows[top + n] ??= columns.map(() => "");
        rows[top + n].splice(left, row.length, ...row);
      });
      const below = rows.length - top - block.length;
      this.show(rows, below ? "The rows below the pasted ones were kept." : "");
      this.input(top, left).focus();
    }

    async load(chooser) {
      const [file] = chooser.files;
      if (!file) return;
      chooser.value = "";
      await this.read(file, {});
    }

    async read(file, answers) {
      const body = new FormData();
      body.append("file", file);
      this.table.columns.forEach(({ label }) => body.append("heading", label));
      Object.entries(answers).forEach(([field, answer]) => body.append(field, answer));
      const response = await fetch("table-file", { method: "POST", body });
      if (!response.ok) throw new Error(await app.refusal(response));
      const { rows, notes, question, field, choices } = await response.json();
      if (!question) return this.replace(rows, notes);
      this.say(`${question} Choose: `);
      for (const [label, answer] of choices) {
        const again = () => this.attempt(() => this.read(file, { ...answers, [field]: answer }));
        this.message.append(button(label, "remedy", again), " ");
      }
    }

    replace(grid, notes = []) {
      const { rows, note } = app.cells.arrange(this.table.columns, grid);
      const count = `${rows.length} ${rows.length === 1 ? "row" : "rows"} read.`;
      this.show(rows, [count, note, ...notes].join(" "));
      this.input(0, 0).focus();
    }

    download() {
      // A spreadsheet would run text that starts as a formula does.
      const safe = (x) => (/^[=+@-]/.test(x) && Number.isNaN(Number(x)) ? `'${x}` : x);
      const quoted = (x) => (/[",\n]/.test(x) ? `"${x.replaceAll('"', '""')}"` : x);
      const rows = [this.table.columns.map(({ name }) => name), ...this.cells().filter(app.cells.filled)];
      const text = rows.map((row) => row.map(safe).map(quoted).join(",") + "\r\n").join("");
      app.save(new Blob(["\uFEFF", text], { type: "text/csv" }), `${this.name}.csv`);
    }

    async apply() {
      // Empty rows go first, so that a message's row number is the one on screen.
      const rows = this.cells().filter(app.cells.filled);
      this.show(rows);
      app.change({ [this.name]: JSON.stringify(app.cells.toValue(this.table, rows)) });
      await new Promise((painted) => {
        const check = () => (document.body.matches(".busy") ? wait() : painted());
        const wait = () => document.addEventListener("spreadscope:painted", check, { once: true });
        wait();
      });
      if (this.fault()) throw new Error(this.fault());
      this.dialog.close();
    }

    /* Giving up after a refusal goes back to the table that was there. */
    closed() {
      this.dialog.remove();
      const changed = app.address().query[this.name] !== this.before;
      if (changed && this.fault()) app.change({ [this.name]: this.before ?? null });
    }

    async attempt(work) {
      try {
        await work();
      } catch (error) {
        this.say(error.message, true);
      }
    }

    say(text, wrong = false) {
      this.message.textContent = text;
      this.message.classList.toggle("wrong", wrong);
    }
  }

  app.actions.editTable = (name, opener) => new Editor(name, JSON.parse(opener.dataset.table));
})();
