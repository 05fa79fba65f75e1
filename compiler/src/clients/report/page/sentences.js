// Each sentence with its tree, and the actions that built it.

const FATES = {
  rejected: ["bad", "No parse"],
  gardenPath: ["warn", "Garden path"],
  strayed: ["warn", "Another tree"],
};

function sentencesSection() {
  const decisions = new Map(data.decisions.shown.map(({ state }, index) => [state, index]));
  const text = ({ words, length }) => `${words.join(" ")}${words.length < length ? " …" : ""}` || "(empty)";
  const fate = (entry) => entry.fate in FATES && badge(...FATES[entry.fate]);
  const origin = (entry) => `${entry.origin[0].toUpperCase()}${entry.origin.slice(1)} · ${entry.place}`;
  const from = (wanted) => (entry) => entry.origin === wanted;
  const step = (entry) => ([taken, position, lookahead, state], index) => [
    index + 1,
    decisions.has(state) ? link("decisions", decisions.get(state), state) : state,
    position < entry.length ? code(entry.words[position] ?? "…") : html("span.faint", "end"),
    html(lookahead ? "b" : "span.faint", lookahead),
    action(taken),
  ];
  return browser("sentences", data.sentences, {
    noun: "sentence",
    text: (entry) => `${text(entry)}\n${entry.place}`,
    filters: {
      input: ["Inputs", from("input")],
      example: ["Examples", from("example")],
      ...Object.fromEntries(Object.entries(FATES).map(([key, [, label]]) => [key, [label, (entry) => entry.fate === key]])),
    },
    row: (entry) => [code(clipped(text(entry), 80)), html("small", fate(entry), html("span", origin(entry).replace(/ · .*[\\/]/, " · ")))],
    detail: (entry) => [
      html("h3", code(clipped(text(entry), 140)), fate(entry)),
      note(origin(entry), ` · ${counted(entry.length, "token")}`, entry.actions > 0 && ` · ${(entry.tokensRead / entry.actions).toFixed(2)} read for each action`),
      entry.failure && failure(entry),
      entry.heads?.length > 0 && part("Dependencies", picture(dependencyArcs(entry.words, entry.heads))),
      entry.tree && treePart(entry),
      entry.chosen && part("The tree that learning chose", picture(entry.chosen)),
      entry.actions > 0 && part(entry.failure ? "Actions, until it failed" : "Actions",
        table([["", "figure faint minor"], ["State", "figure"], ["Next", ""], ["Read", "figure"], ["Action", "wide"]], entry.steps.map(step(entry))),
        entry.steps.length < entry.actions && note(`${number(entry.actions - entry.steps.length)} more are left out.`)),
    ],
  });
}

function treePart({ tree, fate, words, length }) {
  const [title, caption] =
    data.summary.undecided ? ["The chart's best tree"]
    : fate === "gardenPath" ? ["The fallback's tree"]
    : ["Tree", "Under each word: the most tokens that an action looked at while that word was next."];
  return part(title, picture(tree), caption && note(caption), words.length < length && note(`Only the phrases within the first ${words.length} tokens are drawn.`));
}

function failure({ fate, failure: { place, before, from, unknown, expected, more } }) {
  const [wrong, ...after] = from;
  return part(fate === "gardenPath" ? "Where the parser failed" : "Where it fails",
    html("p.failure", code(`${before.join(" ")} `), html("mark", wrong ?? "end of input"), code(` ${after.join(" ")}`)),
    note(`At ${place}. `, unknown && "The grammar has no such token. ",
      expected.length > 0 && ["Expected ", expected.map((token, at) => [at > 0 && ", ", token === "<end>" ? "the end" : code(token)]), more > 0 && ` or ${number(more)} more`]));
}
