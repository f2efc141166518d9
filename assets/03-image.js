/* A card as an SVG or a PNG, with its finding, source, badges and origin, drawn in the browser. */
(() => {
  const app = window.spreadscope;
  const [WIDTH, MARGIN, SCALE] = [1100, 24, 2];
  const SVG = "http://www.w3.org/2000/svg";

  function element(name, attributes, ...children) {
    const node = document.createElementNS(SVG, name);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    node.append(...children);
    return node;
  }

  function wrapped(text, font) {
    const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font });
    const lines = [];
    for (const word of text.split(/\s+/).filter(Boolean)) {
      const longer = `${lines.at(-1)} ${word}`;
      // With room to spare, since another machine may have a wider font.
      if (lines.length && ruler.measureText(longer).width <= 0.96 * WIDTH) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  async function picture(card) {
    const { origin } = app;
    const plot = card.querySelector(".figure");
    const height = Math.max(480, plot.clientHeight);
    const figure = structuredClone(app.figureOf(plot));
    const url = await (await app.plotly()).toImage(figure, { format: "svg", width: WIDTH, height });
    const markup = decodeURIComponent(url.slice(url.indexOf(",") + 1));
    const chart = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;

    const style = getComputedStyle(card);
    const [navy, muted, adverse] = ["navy", "muted", "adverse"].map((name) => style.getPropertyValue(`--${name}`));
    const onPaper = (node) => !node.matches?.(".card-advice");
    const textOf = (name) => [...card.querySelector(`.card-${name}`).childNodes].filter(onPaper).map((x) => x.textContent).join("");
    const parts = [];
    let top = MARGIN - 6;
    const write = (text, size, fill, weight = 400) => {
      for (const line of wrapped(text, `${weight} ${size}px ${style.fontFamily}`)) {
        top += 1.4 * size;
        parts.push(element("text", { x: MARGIN, y: top, fill, "font-size": size, "font-weight": weight }, line));
      }
    };
    write(origin.badges.join(" · ").toUpperCase(), 12, adverse, 700);
    write(textOf("title"), 21, navy, 650);
    write(textOf("subtitle"), 14, muted);
    parts.push(element("g", { transform: `translate(${MARGIN} ${top + 14})` }, chart));
    top += height + 18;
    for (const warning of document.querySelectorAll("#warnings .notice-warning > span")) {
      write(warning.textContent, 12, adverse);
    }
    for (const text of [textOf("note"), origin.assumptions, textOf("credit"), origin.stamp]) write(text, 12, muted);

    const size = { width: WIDTH + 2 * MARGIN, height: Math.ceil(top + MARGIN) };
    const root = element(
      "svg",
      { ...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": style.fontFamily },
      element("title", {}, textOf("title")),
      element("metadata", {}, origin.view_file),
      element("rect", { ...size, fill: "#fff" }),
      ...parts,
    );
    // XML has no way to hold most control characters.
    const text = new XMLSerializer().serializeToString(root).replace(/[\0-\b\v\f\x0e-\x1f]/g, " ");
    return { ...size, blob: new Blob([text], { type: "image/svg+xml" }), viewFile: origin.view_file };
  }

  function crc32(bytes) {
    let crc = ~0;
    for (const byte of bytes) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    }
    return ~crc >>> 0;
  }

  /* The PNG with a UTF-8 comment (an iTXt chunk) after its header, which is 33 bytes long. */
  function commented(png, comment) {
    const word = (value) => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
    const chunk = new TextEncoder().encode(`iTXtComment\0\0\0\0\0${comment}`);
    const parts = [png.slice(0, 33), word(chunk.length - 4), chunk, word(crc32(chunk)), png.slice(33)];
    return new Blob(parts, { type: "image/png" });
  }

  const fileName = (key, suffix) => `${app.address().query.view}-${key}.${suffix}`;

  app.actions.svg = async (key, button) => {
    app.save((await picture(button.closest(".card"))).blob, fileName(key, "svg"));
  };

  app.actions.png = async (key, button) => {
    const { width, height, blob, viewFile } = await picture(button.closest(".card"));
    const image = Object.assign(new Image(), { src: URL.createObjectURL(blob) });
    await image.decode();
    const canvas = app.make("canvas", { width: width * SCALE, height: height * SCALE });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    URL.revokeObjectURL(image.src);
    canvas.toBlob((png) => app.save(commented(png, viewFile), fileName(key, "png")));
  };
})();
