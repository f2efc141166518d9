/* A card as a PNG, with its finding, source and badges, drawn in the browser. */
(() => {
  const app = window.spreadscope;
  const [WIDTH, MARGIN, SCALE] = [1100, 24, 2];

  function wrapped(context, text) {
    const lines = [];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && context.measureText(longer).width <= WIDTH) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  app.actions.png = async (key, button) => {
    const card = button.closest(".card");
    const plot = card.querySelector(".js-plotly-plot");
    const height = Math.max(480, plot.clientHeight);
    const chart = new Image();
    chart.src = await window.Plotly.toImage(plot, { width: WIDTH, height, scale: SCALE });
    await chart.decode();

    const canvas = document.createElement("canvas");
    const context = canvas.getContext("2d");
    const strokes = [];
    let top = MARGIN;
    const write = (elements) => {
      for (const element of elements) {
        const { fontWeight, fontSize, fontFamily, color } = getComputedStyle(element);
        const font = (context.font = `${fontWeight} ${fontSize} ${fontFamily}`);
        for (const line of wrapped(context, element.innerText)) {
          top += 1.4 * parseFloat(fontSize);
          strokes.push({ line, font, color, y: top });
        }
      }
    };
    write([...document.querySelectorAll(".badge"), ...card.querySelectorAll(".card-title, .card-subtitle")]);
    const chartTop = top + 12;
    top = chartTop + height;
    write([...document.querySelectorAll("#warnings .notice-warning > span"), card.querySelector(".card-credit")]);

    Object.assign(canvas, { width: (WIDTH + 2 * MARGIN) * SCALE, height: (top + MARGIN) * SCALE });
    context.fillStyle = "#fff";
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.scale(SCALE, SCALE);
    context.drawImage(chart, MARGIN, chartTop, WIDTH, height);
    for (const { line, font, color, y } of strokes) {
      Object.assign(context, { font, fillStyle: color }).fillText(line, MARGIN, y);
    }
    canvas.toBlob((blob) => app.save(blob, `${app.address().query.view}-${key}.png`));
  };
})();
