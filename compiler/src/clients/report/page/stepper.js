// A chart that fills one edge at a time.

function stepperSection() {
  const { strategies, shown, total } = data.stepper;
  const choice = (label, options) => html("select", { "aria-label": label, onchange: () => load() }, options.map((text) => html("option", text)));
  const sentenceChoice = choice("Sentence", shown.map(({ words }) => clipped(words.join(" "), 48)));
  const strategyChoice = choice("Strategy", strategies);
  const slider = html("input", { type: "range", min: 0, "aria-label": "Edges made", oninput: () => go(slider.valueAsNumber) });
  const button = (label, glyph, onclick) =>
    html("button.icon", { "aria-label": label, title: label, onclick }, svg("svg", { viewBox: "0 0 16 16", width: 16, height: 16 }, svg("path", { d: glyph })));
  const moves = {
    Home: ["First", "M4 3v10M12 3 7 8l5 5", () => go(0)],
    ArrowLeft: ["Back", "M10 3 5 8l5 5", () => go(made - 1)],
    ArrowRight: ["Forward", "m6 3 5 5-5 5", () => go(made + 1)],
    End: ["Last", "M12 3v10M4 3l5 5-5 5", () => go(edges.length)],
  };
  const play = html("button.play", { onclick: () => (timer ? pause() : start()) }, "Play");
  const [status, arcs, matrix, log, notes] = [html("p.edge", { role: "status" }), picture(), picture(), html("ol.log"), html("div")];
  let [sentence, edges, made, timer] = [null, [], 0, null];

  function load() {
    sentence = shown[sentenceChoice.selectedIndex];
    const trace = sentence.traces[strategyChoice.selectedIndex];
    edges = Array.from({ length: trace ? trace.edges.length / 5 : 0 }, (_, index) => {
      const [rule, dot, start, end, cause] = trace.edges.slice(5 * index, 5 * index + 5);
      const [name, ...symbols] = sentence.rules[rule];
      const text = [name, "->", ...symbols.slice(0, dot), "•", ...symbols.slice(dot)].join(" ");
      return { name, text, start, end, isComplete: dot === symbols.length, cause: sentence.causes[cause] };
    });
    slider.max = edges.length;
    card.classList.toggle("long", sentence.words.length > 7);
    show(notes,
      !trace && note("This chart is too large to record."),
      trace?.total > edges.length && note(`These are the first ${number(edges.length)} of ${number(trace.total)} edges.`),
      sentence.words.length < sentence.length && note(`These are the first ${sentence.words.length} of ${number(sentence.length)} tokens.`),
      shown.length < total && note(`${counted(shown.length, "sentence")} of ${number(total)} can be stepped through. To see another, give it as an input.`));
    go(Math.min(1, edges.length));
  }

  function go(count) {
    pause();
    draw(count);
  }

  function pause() {
    clearInterval(timer);
    [timer, play.textContent] = [null, "Play"];
  }

  function start() {
    if (made === edges.length) draw(0);
    play.textContent = "Pause";
    timer = setInterval(() => (made < edges.length ? draw(made + 1) : pause()), 350);
  }

  function draw(count) {
    slider.value = made = Math.max(0, Math.min(count, edges.length));
    const [newest, cells] = [edges[made - 1], new Map()];
    for (const { name, start, end, isComplete } of edges.slice(0, made)) {
      const cell = cells.get(`${start} ${end}`) ?? { start, end, complete: [], active: 0 };
      cells.set(`${start} ${end}`, cell);
      if (isComplete) cell.complete = [...cell.complete.filter((other) => other !== name), name];
      else cell.active += 1;
    }
    const line = ({ cause, text, start, end }) => [badge("example", cause), code(text), html("span.faint", `${start}–${end}`)];
    show(status, html("span.count", `Edge ${number(made)} of ${number(edges.length)}`), newest && line(newest));
    const coming = new Map(edges.slice(made).map((edge) => [`${edge.start} ${edge.end}`, edge]));
    const spans = [...coming].filter(([key, { start, end }]) => start < end && !cells.has(key)).map(([, edge]) => edge);
    follow(show(arcs, chartArcs(sentence.words, cells, spans, newest)));
    follow(show(matrix, triangle(sentence.words, cells, newest)));
    const first = Math.max(0, Math.min(made - 7, edges.length - 9));
    show(log, edges.slice(first, first + 9).map(({ cause, text, start, end }, offset) => {
      const index = first + offset + 1;
      const cells = [html("span.faint", index), html("span.faint", `${start}–${end}`), html("code", { title: text }, text), html("span.faint", cause)];
      return html("li", { class: index > made ? "ahead" : null, "aria-current": index === made, onclick: () => go(index) }, cells);
    }));
  }

  const controls = html("div.controls", sentenceChoice, strategyChoice, html("div.buttons", Object.values(moves).map((move) => button(...move)), play), slider);
  const card = html("div.card.stepper", controls, status, arcs,
    note("Solid arcs are complete edges, and dashed ones are still active. The arrow keys, Home and End step too."),
    html("div.halves", part("Matrix", matrix), part("Edges", log)), notes);

  // The keys work while the chart is in view, unless a control has its own use for them.
  addEventListener("keydown", (event) => {
    const { top, bottom } = card.getBoundingClientRect();
    const mine = card.contains(event.target) || (top < innerHeight / 2 && bottom > innerHeight / 2);
    if (!mine || !(event.key in moves) || event.altKey || event.metaKey || event.target.matches("input, select")) return;
    event.preventDefault();
    moves[event.key][2]();
  });
  // Start with a strategy whose chart is all here.
  strategyChoice.selectedIndex = Math.max(0, shown[0].traces.findIndex((trace) => trace && 5 * trace.total === trace.edges.length));
  load();
  return card;
}

/** Scrolls a picture, but not the page, until its newest edge is in view. */
function follow(box) {
  const [inner, outer] = [box.querySelector(".new")?.getBoundingClientRect(), box.getBoundingClientRect()];
  if (!inner) return;
  const overhang = (low, high) => Math.max(inner[high] - outer[high] + 24, 0) || Math.min(inner[low] - outer[low] - 24, 0);
  box.scrollBy(overhang("left", "right"), overhang("top", "bottom"));
}

/** Rows are where edges start, and columns where they end. */
function triangle(words, cells, newest) {
  const MOST = 3;
  const places = [...Array(words.length + 1).keys()];
  const cell = (start, end) => {
    if (end < start) return html("td.void");
    const { complete, active } = cells.get(`${start} ${end}`) ?? { complete: [], active: 0 };
    const kind = newest?.start === start && newest.end === end ? "new" : complete.length ? "whole" : null;
    return html("td", { class: kind, title: complete.join(" ") || null },
      complete.slice(-MOST).map((name) => code(clipped(name, 12))),
      complete.length > MOST && html("small", `+${complete.length - MOST}`),
      active > 0 && html("small", `${number(active)} active`));
  };
  const head = html("tr", html("th"), places.map((end) => html("th", end > 0 && code(clipped(words[end - 1], 12)), html("small", end))));
  return html("table.matrix", head, places.map((start) => html("tr", html("th", html("small", start)), places.map((end) => cell(start, end)))));
}
