/* Where a figure's panels stand. Margins and gutters widen until they hold the labels, which depend
 * in turn on the room that is left. */
(() => {
  const { drawing } = window.spreadscope;
  const MAX_ROUNDS = 5;
  const LEAST_PANEL_PX = 30;
  const APART_PX = 6;
  const MAX_HEADING_LINES = 3;

  /** @param {Axis[]} axes @returns {number[]} each one's column, or its row from the bottom */
  function ranks(axes) {
    const starts = axes.map(({ layout }) => layout.domain?.[0] ?? 0);
    const distinct = [...new Set(starts)].sort((a, b) => a - b);
    return starts.map((start) => distinct.indexOf(start));
  }

  /** @param {Annotation | undefined} heading @param {number} width */
  function headed(heading, width) {
    if (!heading) return { text: "", height: 0 };
    const { font } = heading;
    const lines = drawing.wrap(heading.text, width, font).split("<br>");
    const kept = [...lines.splice(0, MAX_HEADING_LINES - 1), lines.join(" ")].filter(Boolean);
    const text = kept.map((line) => drawing.shorten(line, width, font)).join("<br>");
    return { text, height: drawing.measure(text, font).height + (heading.yshift ?? 0) };
  }

  drawing.layOut = (panels, least, size) => {
    const [columns, rows] = [ranks(panels.map(({ x }) => x)), ranks(panels.map(({ y }) => y))];
    const [lastColumn, lastRow] = [Math.max(...columns), Math.max(...rows)];
    /** The margins, and what is added between columns and between rows. */
    const room = { ...least, x: 0, y: 0 };
    const width = () => size.width - room.l - room.r - lastColumn * room.x;
    const height = () => size.height - room.t - room.b - lastRow * room.y;
    /** @param {number} at @param {number} right @param {number} up */
    const beside = (at, right, up) =>
      panels.findIndex((_, i) => columns[i] === columns[at] + right && rows[i] === rows[at] + up);

    for (let round = 1; ; round++) {
      panels.forEach(({ x, y }, at) => {
        const [left, right] = (x.layout.domain ?? [0, 1]).map(
          (share) => room.l + columns[at] * room.x + share * Math.max(width(), 1),
        );
        const [bottom, top] = (y.layout.domain ?? [0, 1]).map(
          (share) => size.height - room.b - rows[at] * room.y - share * Math.max(height(), 1),
        );
        x.fit(left, right);
        y.fit(bottom, top);
      });
      const frames = panels.map((panel) => drawing.frame(panel, size));
      const short = { l: 0, r: 0, t: 0, b: 0, x: 0, y: 0 };
      /** @param {keyof typeof short} side @param {number} pixels */
      const lacks = (side, pixels) => {
        short[side] = Math.max(short[side], Math.ceil(pixels));
      };

      const around = panels.map((panel, at) => {
        const { x, y } = panel;
        const [left, right, above] = [beside(at, -1, 0), beside(at, 1, 0), beside(at, 0, 1)];
        const { needs, under, over } = frames[at];
        const cells = panel.traces.find(({ type }) => type === "heatmap");
        const key = cells && drawing.colourBar(/** @type {HeatTrace} */ (cells), panel);
        const heading = headed(
          panel.heading,
          (panels[right]?.x.start ?? size.width) - x.start - 2 * APART_PX,
        );
        if (left < 0) lacks("l", -needs.left);
        else lacks("x", panels[left].x.end + APART_PX - needs.left);
        if (above < 0) lacks("t", heading.height - y.end);
        else lacks("y", frames[above].needs.bottom + heading.height - y.end);
        lacks("r", x.end + (key?.width ?? 0) - size.width);
        lacks("b", needs.bottom - size.height);

        const words = () =>
          drawing.label(
            heading.text,
            x.start,
            y.end - (panel.heading?.yshift ?? 0),
            panel.heading?.font,
            {
              anchor: "start",
              level: "bottom",
            },
          );
        return {
          under,
          over: [over, ...(key ? [key.mark] : []), ...(heading.text ? [words] : [])],
        };
      });

      if (round === MAX_ROUNDS || !Object.values(short).some(Boolean)) return around;
      for (const side of /** @type {(keyof typeof short)[]} */ (Object.keys(short))) {
        const [length, last] = "lrx".includes(side) ? [width(), lastColumn] : [height(), lastRow];
        const spare =
          (length - LEAST_PANEL_PX * (last + 1)) / ("xy".includes(side) ? last || 1 : 1);
        room[side] += Math.max(0, Math.min(short[side], spare));
      }
    }
  };
})();
