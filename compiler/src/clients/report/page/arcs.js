// Arcs over a line of words: dependencies, and the edges of a chart.

/** The width of a character in the monospaced text of pictures. */
const CHARACTER = 8;

/** The boundaries of a column for each word, from `left` on. */
function columns(words, least, left) {
  const bounds = [left];
  for (const word of words) bounds.push(bounds.at(-1) + Math.max(least, [...word].length * CHARACTER + 28));
  return bounds;
}

function canvas(kind, label, width, height, ...children) {
  return fitted(svg("svg", { class: kind, role: "img", "aria-label": label, viewBox: `0 0 ${width} ${height}` }, children));
}

const arcPath = (from, to, base, rise) => `M${from} ${base}A${Math.abs(to - from) / 2} ${rise} 0 0 ${from < to ? 1 : 0} ${to} ${base}`;

/** An arrow from each head to its dependent. An arc rises above those within it. */
function dependencyArcs(words, heads) {
  const bounds = columns(words, 64, 8);
  const middle = (word) => (bounds[word] + bounds[word + 1]) / 2;
  const arcs = heads.flatMap((head, word) => (head === null ? [] : [{ head, word, low: Math.min(head, word), high: Math.max(head, word) }]));
  arcs.sort((a, b) => a.high - a.low - (b.high - b.low));
  for (const arc of arcs) {
    arc.level = 1 + Math.max(0, ...arcs.filter((inner) => inner.level && inner.low >= arc.low && inner.high <= arc.high).map((inner) => inner.level));
  }
  const base = 36 + 24 * Math.max(1, ...arcs.map((arc) => arc.level));
  const tip = (x) => svg("path", { class: "tip", d: `M${x - 4} ${base - 6}h8l-4 8z` });
  const root = middle(heads.indexOf(null));
  return canvas("arcs dependencies", "dependency arcs", bounds.at(-1) + 8, base + 32,
    arcs.map(({ head, word, level }) => [
      svg("path", { class: "whole", d: arcPath(middle(head) + Math.sign(word - head) * 8, middle(word), base - 2, level * 24) }),
      tip(middle(word)),
    ]),
    svg("path", { class: "whole", d: `M${root} 22V${base - 2}` }), tip(root), svg("text", { class: "small", x: root, y: 16 }, "root"),
    words.map((word, at) => svg("text", { class: "w", x: middle(at), y: base + 20 }, word)));
}

/**
 * One arc for each span of `cells` that has an edge: solid and named if one is complete, and a loop if it is empty.
 * The spans of `coming` are traced faintly.
 */
function chartArcs(words, cells, coming, newest) {
  const least = Math.max(72, Math.min(128, Math.floor(1040 / words.length)));
  const bounds = columns(words, least, 28);
  const level = Math.min(36, Math.max(22, 220 / words.length));
  const base = 30 + level * words.length;
  const [lines, labels] = [[], []];
  for (const { start, end, complete } of cells.values()) {
    const [from, to, rise] = [bounds[start], bounds[end], level * (end - start)];
    const isNew = newest?.start === start && newest.end === end;
    const kind = `${complete.length && (!isNew || newest.isComplete) ? "whole" : "partial"}${isNew ? " new" : ""}`;
    const line = start === end ? svg("circle", { class: kind, cx: from, cy: base + 19, r: 8 }) : svg("path", { class: kind, d: arcPath(from, to, base, rise) });
    if (isNew) lines.push(line);
    else lines.unshift(line);
    if (start < end && complete.length) {
      const more = complete.length > 1 ? ` +${complete.length - 1}` : "";
      const name = clipped(complete.at(-1), Math.floor(least / CHARACTER) - more.length) + more;
      labels.push(svg("text", { class: isNew && newest.isComplete ? "label new" : "label", x: (from + to) / 2, y: base - rise - 5 }, name, svg("title", {}, complete.join(" "))));
    }
  }
  return canvas(cells.size > 45 ? "arcs dense" : "arcs", "the chart's edges as arcs", bounds.at(-1) + 28, base + 36,
    coming.map(({ start, end }) => svg("path", { class: "coming", d: arcPath(bounds[start], bounds[end], base, level * (end - start)) })),
    lines, labels,
    bounds.map((x, at) => [svg("circle", { class: "vertex", cx: x, cy: base, r: 10 }), svg("text", { class: "small", x, y: base + 4 }, at)]),
    words.map((word, at) => svg("text", { class: "w", x: (bounds[at] + bounds[at + 1]) / 2, y: base + 5 }, word)));
}
