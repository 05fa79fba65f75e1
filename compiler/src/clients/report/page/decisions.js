// Each state with a choice, and both readings of its ambiguities.

const SOURCES = {
  open: ["bad", "Open"],
  corpus: ["warn", "Corpus"],
  race: ["example", "Unbounded lookahead"],
  example: ["example", "Marked example"],
  declaration: ["example", "Declaration"],
  grammar: ["good", "Grammar"],
};

function decisionsSection() {
  const sources = (entry) => entry.sources.map((source) => badge(...SOURCES[source]));
  const symbols = (node) => (node.test ? [node.arms.map((arm) => [arm.on, symbols(arm.then)]), symbols(node.otherwise)] : node.race ?? node.action);
  return browser("decisions", data.decisions, {
    noun: "decision",
    text: (entry) => [`state ${entry.state}`, entry.items, entry.sources, symbols(entry.tree)].flat(Infinity).join("\n"),
    filters: Object.fromEntries(Object.entries(SOURCES).map(([key, [, label]]) => [key, [label, (entry) => entry.sources.includes(key)]])),
    row: (entry) => [code(entry.items[0]), html("small", `State ${entry.state}`, sources(entry))],
    detail: (entry) => [
      html("h3", `State ${entry.state}`, sources(entry)),
      entry.witnesses?.map(witness),
      !entry.witnesses?.length && entry.sources[0] !== "grammar" && note(entry.witnesses ? "The search for an input with two readings found none within its budget." : "Inputs with two readings were sought only for the decisions above."),
      entry.marks.length > 0 && part("Settled by", html("ul.plain", entry.marks.map(([place, text]) => html("li", code(text), " ", html("span.faint", place))))),
      part("Items", html("ul.plain.items", entry.items.map((item) => html("li", code(item)))), entry.moreItems > 0 && note(`and ${number(entry.moreItems)} more`)),
      part("Lookahead tree", html("div.lookahead", { tabindex: 0 }, branches(entry.tree)), probeNote(entry.tree)),
      entry.sentences > 0 && part(`${counted(entry.sentences, "sentence comes", "sentences come")} here`, sightings(entry)),
    ],
  });
}

function probeNote(tree) {
  const probe = (node) => node.probe ?? (node.test && [...node.arms.map((arm) => arm.then), node.otherwise].map(probe).find(Boolean));
  const tokens = probe(tree);
  return tokens && note(`An action is possible if the parser could go on from it for ${counted(tokens, "token")}. If it is not, the commonest that is takes its place.`);
}

function branches(node) {
  if (node.probe) return node.action ? [action(node.action), html("span.faint", " if possible")] : html("span.verb", "the commonest possible");
  if (node.race) return [html("span.faint", "the first that leads to a parse: "), node.race.map((rival, at) => [at > 0 && ", ", action(rival)])];
  if (!node.test) return action(node.action);
  const { ahead, behind } = node.test;
  const test = ahead === 1 ? "the next token" : ahead ? `token ${ahead}` : `the symbol ${behind} under the top of the stack`;
  const arm = (on, then) => html("li", html("span.on", on), html("span.faint", " → "), branches(then));
  return [
    html("span.test", `look at ${test}`),
    html("ul",
      node.arms.map(({ on, more, then }) => arm([on.map((symbol) => [code(symbol), " "]), more > 0 && html("span.faint", `and ${number(more)} more`)], then)),
      node.more > 0 && html("li.faint", `${counted(node.more, "more branch", "more branches")} left out`),
      arm(html("span.faint", "otherwise"), node.otherwise)),
  ];
}

function witness({ ambiguous, source, readings }) {
  const pictures = readings.map(({ tree }) => picture(tree));
  // They stand side by side as long as both trees fit.
  const least = Math.max(220, ...pictures.map((box) => parseFloat(box.firstElementChild.style.minWidth))) + 36;
  const reading = ({ text, action: taken, taken: wins, paste }, side) =>
    html(wins ? "div.reading.wins" : "div.reading", { style: `flex-basis:${least}px` },
      html("p", html("b", `${ambiguous ? "Reading" : "Input"} ${side + 1}`), wins && badge(SOURCES[source][0], source === "corpus" ? "first guess" : "taken")),
      html("p", ambiguous ? action(taken) : code(text)),
      pictures[side],
      paste && copyable(paste));
  const title = ambiguous ? ["Two readings of ", code(readings[0].text)] : "Two inputs that look alike for too long";
  return part(title, html("div.readings", readings.map(reading)));
}

function sightings({ sightings }) {
  if (!sightings.length) return note("None of them is among those in this report.");
  const row = ({ index, before, after, action: taken }) => [link("sentences", index, code(`${before.join(" ")} • ${after.join(" ")}`)), action(taken)];
  return table([["At the choice", "wide"], ["Action", "prose"]], sightings.map(row));
}
