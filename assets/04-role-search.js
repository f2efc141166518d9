/* Typing in a role's list of series (pages/data/role_form.py) finds what the library's search does. */
(() => {
  const app = window.spreadscope;
  const PAUSE_MS = 250;

  /** @typedef {{label: string, keywords?: string}} Option */

  /**
   * The options that have every word somewhere in their description, in their groups.
   * @param {{options: {group: string, items: Option[]}[], search: string}} list
   */
  function everyWord({ options, search }) {
    const words = search.toLowerCase().split(/\s+/);
    /** @param {Option} option */
    const fits = ({ label, keywords }) =>
      words.every((word) => `${label} ${keywords ?? ""}`.toLowerCase().includes(word));
    return options
      .map(({ group, items }) => ({ group, items: items.filter(fits) }))
      .filter(({ items }) => items.length);
  }
  Object.assign(window, { dashMantineFunctions: { everyWord } });

  // A large library is not listed whole, so the server is asked for the series that fit.
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  let narrowed = false;

  /**
   * @param {HTMLInputElement} box
   * @param {string} words
   */
  function narrow(box, words) {
    narrowed = Boolean(words);
    app.actions.send?.(JSON.stringify(["draft", "search", words]), box);
  }

  /** @param {Event} event */
  function shortList({ target }) {
    const isList = target instanceof HTMLInputElement && target.closest(".role .series-list");
    return isList && document.querySelector(".dialog .finder") ? target : null;
  }

  document.addEventListener("input", (event) => {
    const box = shortList(event);
    if (!box) return;
    clearTimeout(timer);
    timer = setTimeout(() => narrow(box, box.value), PAUSE_MS);
  });

  document.addEventListener("focusout", (event) => {
    const box = shortList(event);
    if (!box) return;
    clearTimeout(timer);
    if (narrowed) narrow(box, "");
  });
})();
