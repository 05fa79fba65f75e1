// The verdict, the figures, and what needs attention.

function summarySection() {
  const { summary } = data;
  const learned = summary.sentences > 0;
  const tiles = [
    learned && ["The corpus needs, k̂", summary.averageLookahead.toFixed(3), "tokens an action"],
    !summary.undecided && ["The parser reads at most", number(summary.maxLookahead), `${summary.maxLookahead === 1 ? "token" : "tokens"}${summary.races.length ? ", races aside" : ""}`],
    learned && ["Sentences learned", number(summary.learned), `of ${number(summary.sentences)}`],
    ["Rules kept", number(summary.rules - summary.dropped), `of ${number(summary.rules)}`],
    ["States", number(summary.states), `${number(data.decisions.total)} with a choice`],
  ];
  const tile = ([label, value, unit]) => html("div.tile", html("dt", label), html("dd", html("b", value), html("span", unit)));
  const figure = (title, caption, content) => html("figure.card", html("figcaption", html("h4", title), note(caption)), content);
  const { history, histogram } = summary;
  return [
    verdict(summary),
    html("dl.card.tiles", tiles.filter(Boolean).map(tile)),
    attention(summary),
    summary.races.length > 0 && figure("Unbounded lookahead", "The choices that may read any distance, and how far they did in the corpus", races(summary.races, learned)),
    summary.scored?.curve.length > 0 && figure("Accuracy for lookahead", "On sentences held out from training, for each value of --confidence", tradeoffs(summary.scored)),
    html("div.figures",
      histogram.length > 0 && figure("Lookahead", "Actions in the corpus, by the tokens that they need", bars(histogram)),
      history.length > 1 && [
        figure("k̂ while learning", "As priced when each sentence was read", curve(history.map(([x, , y]) => [x, y]))),
        figure("Rules while learning", "Those that the chosen parses use", curve(history.map(([x, y]) => [x, y]))),
      ]),
  ];
}

function verdict({ exact, undecided, conflicts, scored }) {
  const by = [
    conflicts.declaration > 0 && "declarations",
    conflicts.example > 0 && "marked examples",
    data.decisions.guessed > 0 && "the corpus",
    scored && "a network trained on the corpus",
  ].filter(Boolean);
  const [kind, word, text] =
    undecided ? ["bad", "Undecided", "Some conflicts are open and there is no corpus, so no parser can be built yet."]
    : exact ? ["good", "Exact", "No decision loses a sentence: the parser accepts just the language of the rules that it kept."]
    : [data.decisions.guessed ? "warn" : "example", "Not exact", `Some choices are made by ${new Intl.ListFormat("en-GB").format(by)}. The parser accepts nothing outside the grammar.`];
  return html("p.verdict", badge(kind, word), html("span", text));
}

function attention({ fates, dropped }) {
  const { open, guessed } = data.decisions;
  const points = [
    [open, "bad", "decisions", "open", "decision is open", "decisions are open", "Paste a marked example, or give a corpus."],
    [fates.rejected, "bad", "sentences", "rejected", "sentence has no parse", "sentences have no parse", "No tree exists under the whole grammar."],
    [fates.gardenPath, "warn", "sentences", "gardenPath", "sentence is a garden path", "sentences are garden paths", "Only the fallback finds a tree."],
    [fates.strayed, "warn", "sentences", "strayed", "sentence gets another tree", "sentences get another tree", "The parser departs from the parse that learning chose."],
    [guessed, "warn", "decisions", "corpus", "decision is a guess", "decisions are guesses", "The corpus chose a valid tree, which may not be the one that you mean."],
    [dropped, "plain", "rules", "dropped", "rule was dropped", "rules were dropped", "The parser does not accept what needs them."],
  ].filter(([count]) => count);
  const point = ([count, kind, section, filter, one, many, why]) => html(`li.${kind}`, link(section, filter, counted(count, one, many)), " ", html("span", why));
  return html("div.card.attention", html("h4", "Needs attention"), points.length ? html("ul", points.map(point)) : note("Nothing."));
}

function races(all, learned) {
  const row = ({ rivals, before, count, mean_tokens, max_tokens }) => [
    rivals.map((rival) => html("div", code(rival))),
    code(clipped(before.join(" "), 60)),
    learned ? number(count) : null,
    count ? mean_tokens.toFixed(1) : null,
    count ? number(max_tokens) : null,
  ];
  return table([["Between", "wide"], ["Before", "prose"], ["Times", "figure"], ["Mean tokens", "figure"], ["Most", "figure"]], all.map(row));
}

function tradeoffs({ confidence, curve }) {
  const row = ([nats, lookahead, agreement]) => [
    nats === confidence ? html("b", `${nats}, as here`) : `${nats}`,
    lookahead.toFixed(2),
    html("span.bar", { style: `width:${100 * agreement}%` }),
    `${(100 * agreement).toFixed(1)}%`,
  ];
  return table([["Confidence", "prose"], ["Tokens an action", "figure"], ["Phrases right", "wide"], ["F1", "figure"]], curve.map(row));
}

/** The longest lookaheads share the last bar. */
function bars(histogram) {
  const MOST = 7;
  const sum = (counts) => counts.reduce((a, b) => a + b, 0);
  const counts = histogram.length > MOST ? [...histogram.slice(0, MOST - 1), sum(histogram.slice(MOST - 1))] : histogram;
  const row = (count, tokens) => [
    html("span", `${tokens}${histogram.length > MOST && tokens === MOST - 1 ? "+" : ""}`),
    html("span.track", count > 0 && html("span.bar", { style: `width:${(100 * count) / Math.max(...counts)}%` })),
    html("span", number(count)),
    html("span.faint", `${((100 * count) / sum(counts)).toFixed(1)}%`),
  ];
  return html("div.bars", counts.map(row));
}

function curve(points) {
  const [width, height, left, right, top, bottom] = [340, 160, 42, 8, 10, 24];
  const [first, last, most] = [points[0][0], points.at(-1)[0], Math.max(...points.map(([, y]) => y)) || 1];
  const unit = 10 ** Math.floor(Math.log10(most / 2));
  const step = unit * [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].find((factor) => 2 * factor * unit >= most - 1e-9);
  const x = (value) => left + ((value - first) / (last - first)) * (width - left - right);
  const y = (value) => height - bottom - (value / (2 * step)) * (height - top - bottom);
  const line = points.map(([a, b]) => `${x(a).toFixed(1)} ${y(b).toFixed(1)}`).join("L");
  return svg("svg", { class: "curve", role: "img", "aria-label": `ends at ${points.at(-1)[1]}`, viewBox: `0 0 ${width} ${height}` },
    [0, step, 2 * step].map((value) => [
      svg("path", { class: "grid", d: `M${left} ${y(value)}H${width - right}` }),
      svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, number(value)),
    ]),
    svg("path", { class: "area", d: `M${left} ${y(0)}L${line}V${y(0)}z` }),
    svg("path", { class: "line", d: `M${line}` }),
    svg("circle", { cx: x(last), cy: y(points.at(-1)[1]), r: 3 }),
    svg("text", { x: left, y: height - 6 }, number(first)),
    svg("text", { x: width - right, y: height - 6, "text-anchor": "end" }, counted(last, "sentence")));
}
