// The rules of each nonterminal, with their railroad diagram.

function rulesSection() {
  const counts = data.summary.sentences > 0;
  return browser("rules", data.rules, {
    noun: "nonterminal",
    text: ({ rules }) => rules.map(([text]) => text).join("\n"),
    filters: { dropped: ["With dropped rules", ({ kept, total }) => kept < total] },
    row: ({ name, kept, total, uses }) => [
      code(name),
      html("small", kept < total ? `${number(kept)} of ${counted(total, "rule")} kept` : counted(total, "rule"), counts && ` · ${counted(uses, "use")}`),
    ],
    detail: ({ name, kept, total, rules, diagram }) => [
      html("h3", code(name)),
      diagram ? picture(diagram.svg) : kept > 0 && note("Its diagram is left out, to keep the report small."),
      diagram?.rules < kept && note(`The diagram has the first ${diagram.rules} of ${number(kept)} kept rules.`),
      table(
        [["Rule", "wide"], ["Line", "figure minor"], ["Uses", "figure"], ["Fate", "prose"]],
        rules.map(([text, uses, line, reason]) => [
          html(reason ? "code.faint" : "code", text),
          line,
          counts && !reason ? number(uses) : null,
          reason ? [badge("warn", "dropped"), " ", html("span.faint", reason)] : html("span.faint", "kept"),
        ])),
      rules.length < total && note(`${number(total - rules.length)} more are left out.`),
    ],
  });
}
