/* Files dropped on any page, or chosen: sent in pieces with progress, then shown on the Data page. */
(() => {
  const app = window.spreadscope;
  const PIECE = 4 * 2 ** 20;
  const { make } = app;

  const chooser = make("input", { type: "file", multiple: true, hidden: true, id: "file-chooser" });
  const words = make("span");
  const bar = make("progress", { title: "Progress of the upload" });
  const cancel = make("button", { className: "plain", textContent: "Cancel" });
  const panel = make("div", { id: "uploading", hidden: true, role: "status" });
  panel.append(words, bar, cancel);
  document.body.append(chooser, panel);

  let queue = Promise.resolve();

  async function sendFile(file, signal, sent) {
    const { token, error } = await app.post("begin", { field: file.name, value: file.size }, signal);
    if (error) return error;
    try {
      for (let offset = 0; offset < file.size; offset += PIECE) {
        const piece = file.slice(offset, offset + PIECE);
        const reply = await app.post(`piece/${token}?offset=${offset}`, piece, signal);
        if (reply.error) return reply.error;
        sent(piece.size);
      }
    } catch (fault) {
      if (signal.aborted) await app.post(`upload/${token}`, { field: "discard" });
      throw fault;
    }
  }

  async function upload(files) {
    const abort = new AbortController();
    const refusals = [];
    cancel.onclick = () => abort.abort();
    Object.assign(bar, { max: files.reduce((total, file) => total + file.size, 1), value: 0 });
    panel.hidden = false;
    for (const [at, file] of files.entries()) {
      if (abort.signal.aborted) break;
      words.textContent = `Sending ${file.name}` + (files.length > 1 ? ` (${at + 1} of ${files.length})` : "");
      const refusal = await sendFile(file, abort.signal, (size) => (bar.value += size)).catch(() =>
        abort.signal.aborted
          ? "The upload is cancelled."
          : `${file.name} could not be sent. Is it a file, and is Spreadscope still running?`,
      );
      if (refusal) refusals.push(refusal);
    }
    const say = () => {
      panel.hidden = true;
      if (refusals.length) app.toast([...new Set(refusals)].join(" "), { label: "Close", run: app.dismissLastingToast });
    };
    if (refusals.length === files.length) return say();
    panel.hidden = true;
    document.addEventListener("spreadscope:painted", say, { once: true });
    app.showUploads();
  }

  function receive(list) {
    const files = [...list];
    if (files.length) queue = queue.then(() => upload(files));
  }

  chooser.addEventListener("change", () => {
    receive(chooser.files);
    chooser.value = "";
  });
  document.addEventListener("click", ({ target }) => target.closest(".choose-files") && chooser.click());

  let leaving;
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files") && !event.defaultPrevented;
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
    clearTimeout(leaving);
    leaving = setTimeout(() => document.body.classList.remove("dropping"), 400);
  });
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    receive(event.dataTransfer.files);
  });
})();
