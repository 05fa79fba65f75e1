// CCG derivations with their meanings, and the derived rules.

function categorialSection() {
  const { shown, rules, totalRules } = data.categorial;
  const derivations = (counts) => (counts ? number(BigInt(counts.derivations)) : "too many");
  const tile = (label, value, unit) => html("div.tile", html("dt", label), html("dd", html("b", value), html("span", unit)));
  const counts = (label, set) => tile(label, derivations(set), set && `${set.derivations === "1" ? "derivation" : "derivations"}, from ${counted(set.edges, "edge")}`);
  const sentences = () => browser("categorial", data.categorial, {
    noun: "sentence",
    text: ({ words }) => words.join(" "),
    row: ({ words, base, predictive }) => [code(words.join(" ")), html("small", `${derivations(base)} base · ${derivations(predictive)} predictive`)],
    detail: ({ words, base, predictive, readings, derivations }) => [
      html("h3", code(words.join(" "))),
      html("dl.tiles.inset", counts("Base rules", base), counts("Predictive rules", predictive), tile("Readings", readings ?? "too many", readings === 1 ? "meaning" : "distinct meanings")),
      derivations.map((lines, index) => part(`Reading ${index + 1}`, html("p.meaning", code(lines.at(-1)[4])), picture(derivation(words, lines)))),
      derivations.length < readings && note(`${counted(readings - derivations.length, "more reading is", "more readings are")} left out.`),
    ],
  });
  const rule = ([name, text, meaning, origin, instances]) => [badge("example", name), code(text), code(meaning), html("span.faint", origin), number(instances)];
  return [
    shown.length > 0 && sentences(),
    html("div.card.padded", part("Derived rules",
      table([["Name", ""], ["Rule", "unbroken"], ["Meaning", "unbroken"], ["Origin", "prose"], ["Instances", "figure"]], rules.map(rule)),
      rules.length < totalRules && note(`${number(totalRules - rules.length)} more are left out.`))),
  ];
}

/** Each step underlines the words that it covers, in the first row that is free of them. */
function derivation(words, lines) {
  const rows = words.map(() => 1);
  const step = ([start, end, category, rule, meaning]) => {
    const row = 1 + Math.max(...rows.slice(start, end));
    rows.fill(row, start, end);
    return html("div.step", { style: `grid-area:${row}/${start + 1}/auto/${end + 1}` }, html("span.rule", rule), code(category), html("small", meaning));
  };
  return html("div.derivation", words.map((word, at) => html("b", { style: `grid-area:1/${at + 1}` }, word)), lines.map(step));
}
