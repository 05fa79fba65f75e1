// The page: a bar of links, then each section that has something to show.

const sections = [
  ["summary", "Summary", null, summarySection],
  data.categorial && ["categorial", "Derivations", "Each meaning once, with how many derivations the two rule sets give.", categorialSection],
  ["rules", "Rules", "What was kept, what was dropped and why.", rulesSection],
  data.decisions.total > 0 && ["decisions", "Decisions", "Every state with a choice, and who made it. Those that most need a look come first.", decisionsSection],
  data.sentences.total > 0 && ["sentences", "Sentences", "The tree of each, and the actions that built it.", sentencesSection],
  data.stepper.shown.length > 0 && ["chart", "Chart", "The chart parser at work on the whole grammar, one edge at a time.", stepperSection],
].filter(Boolean);

const tabs = sections.map(([id, title]) => html("a", { href: `#${id}` }, title));
const bodies = sections.map(([id, title, lead, content]) =>
  html("section", { id }, lead ? html("header", html("h2", title), html("p", lead)) : html("h1", data.name), content()));
const hint = data.sentences.total === 0 && "To see trees and step through a chart, give the report some inputs or a corpus. ";
document.body.append(html("nav", html("div", html("b", "mal"), tabs)), html("main", bodies), html("footer", hint, `Written by mal-compile ${data.version}.`));

function markTab() {
  const current = Math.max(0, bodies.findLastIndex((body) => body.getBoundingClientRect().top < innerHeight / 3));
  tabs.forEach((tab, index) => tab.setAttribute("aria-current", index === current));
}
addEventListener("scroll", markTab, { passive: true });
markTab();
