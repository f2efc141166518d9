/* Escape closes a key figure's arithmetic, before it can end a presentation. */
(() => {
  const app = window.spreadscope;

  window.addEventListener(
    "keydown",
    (event) => {
      const figure = document.querySelector('.key-figure[aria-expanded="true"]');
      if (event.key !== "Escape" || !(figure instanceof HTMLElement) || !figure.offsetParent)
        return;
      if (event.target instanceof Element && event.target.closest("dialog, [role=dialog]")) return;
      event.stopPropagation();
      app.change({ explain: null });
      figure.focus();
    },
    true,
  );

  // The Close button vanishes with the focus, which belongs on the figure that opened it.
  document.addEventListener("click", ({ target }) => {
    const figure = document.querySelector('.key-figure[aria-expanded="true"]');
    if (
      target instanceof Element &&
      target.closest(".arithmetic button") &&
      figure instanceof HTMLElement
    )
      figure.focus();
  });
})();
