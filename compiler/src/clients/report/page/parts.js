// What every section is built from. Strings become text nodes, never markup.

const data = JSON.parse(document.getElementById("data").textContent);

/** Fills an element. Attributes that start with `on` are listeners, and children that are false or null are skipped. */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter((child) => child !== false && child != null));
  return element;
}

/** An HTML element from `tag.class.class`, optional attributes and children. */
function html(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  return fill(document.createElement(tag), { class: classes.join(" ") || null, ...attributes }, children);
}

function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function show(element, ...children) {
  element.replaceChildren();
  return fill(element, {}, children);
}

/** How far a picture may shrink to fit, before it scrolls. */
const LEAST_SCALE = 0.7;

/** Lets an SVG element shrink with its box. */
function fitted(element) {
  const { width } = element.viewBox.baseVal;
  element.style.cssText = `width:100%; height:auto; max-width:${width}px; min-width:${width * LEAST_SCALE}px`;
  return element;
}

/** A picture in a box that scrolls. A string is SVG that the compiler drew and escaped. */
function picture(content) {
  const box = html("div.picture", { tabindex: 0 });
  if (typeof content !== "string") return show(box, content);
  box.innerHTML = content;
  fitted(box.firstElementChild);
  return box;
}

const number = (value) => value.toLocaleString("en");
const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
const badge = (kind, text) => html(`span.badge.${kind}`, text);
const code = (text) => html("code", text);
const note = (...children) => html("p.note", children);
const part = (title, ...children) => html("div.part", html("h4", title), children);
const clipped = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);

/** A table from `[heading, class]` columns and rows of cells. A column with nothing in it is left out. */
function table(columns, rows) {
  const filled = columns.map((_, at) => rows.some((row) => row[at] != null));
  const cells = (tag, row) => html("tr", row.map((cell, at) => filled[at] && html(tag, { class: columns[at][1] }, cell)));
  const head = html("thead", cells("th", columns.map(([heading]) => heading)));
  return html("div.table", { tabindex: 0 }, html("table", head, html("tbody", rows.map((row) => cells("td", row)))));
}

/** `shift`, `accept`, `reject` or `reduce RULE`. */
function action(text) {
  const [verb] = text.split(" ", 1);
  return html("span.action", html(`span.verb.${verb}`, verb), text !== verb && [" ", code(text.slice(verb.length + 1))]);
}

function copyable(text) {
  const content = code(text);
  const copy = async ({ target }) => {
    getSelection().selectAllChildren(content);
    const copied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
    target.textContent = copied || document.execCommand("copy") ? "Copied" : "Selected";
    setTimeout(() => (target.textContent = "Copy"), 1500);
  };
  return html("div.copyable", content, html("button", { onclick: copy }, "Copy"));
}

const browsers = {};

/** A link that opens a section at one of its entries, or under one of its filters. */
function link(section, where, ...children) {
  return html("a", { href: `#${section}`, onclick: () => browsers[section].open(where) }, children);
}

/**
 * A searchable list beside the details of one entry. It draws rows a page at a time, so any length is quick.
 * `filters` maps a key to `[label, test]`, and those that no entry passes are not offered.
 */
function browser(name, { shown, total }, { noun, text, row, detail, filters = {} }) {
  const PAGE = 100;
  const texts = shown.map((entry) => text(entry).toLowerCase());
  const list = html("div.list", { onkeydown: move });
  const details = html("div.detail");
  const status = html("p.status", { role: "status" });
  const search = html("input", { type: "search", placeholder: `Search ${noun}s`, "aria-label": `Search ${noun}s`, oninput: () => update() });
  const offered = Object.entries(filters).filter(([, [, test]]) => shown.some(test));
  const chips = new Map(offered.map(([key, [label]]) => [key, html("button.chip", { onclick: () => toggle(key) }, label)]));
  let [filter, matches, drawn, current] = [null, [], 0, 0];

  function toggle(key) {
    filter = filter === key ? null : key;
    update();
  }

  function update(wanted = current) {
    const terms = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const passes = (index) => terms.every((term) => texts[index].includes(term)) && (!filter || filters[filter][1](shown[index]));
    matches = [...shown.keys()].filter(passes);
    chips.forEach((chip, key) => chip.setAttribute("aria-pressed", key === filter));
    const rest = total > shown.length ? `; ${number(total - shown.length)} more are left out of this report` : "";
    status.textContent = `${matches.length < shown.length ? `${number(matches.length)} of ` : ""}${counted(shown.length, noun)}${rest}`;
    [drawn, list.scrollTop] = [0, 0];
    list.replaceChildren();
    const at = Math.max(matches.indexOf(wanted), 0);
    draw(at + PAGE);
    if (matches.length) select(matches[at]);
    else show(details, html("p.empty", `No ${noun} matches.`));
  }

  function draw(count) {
    list.querySelector(".more")?.remove();
    for (const index of matches.slice(drawn, count)) {
      list.append(html("button.row", { "data-index": index, tabindex: -1, onclick: () => select(index) }, row(shown[index])));
    }
    drawn = Math.min(count, matches.length);
    if (drawn < matches.length) list.append(html("button.more", { onclick: () => draw(drawn + PAGE) }, "Show more"));
  }

  function select(index) {
    current = index;
    list.querySelector("[aria-current]")?.setAttribute("tabindex", -1);
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const button = fill(list.querySelector(`[data-index="${index}"]`), { "aria-current": true, tabindex: 0 }, []);
    list.scrollTop = Math.min(Math.max(list.scrollTop, button.offsetTop + button.offsetHeight - list.clientHeight), button.offsetTop);
    show(details, detail(shown[index]));
    return button;
  }

  function move(event) {
    const at = matches.indexOf(current) + ({ ArrowDown: 1, ArrowUp: -1 }[event.key] ?? NaN);
    if (!(at in matches)) return;
    event.preventDefault();
    if (at >= drawn) draw(drawn + PAGE);
    select(matches[at]).focus({ preventScroll: true });
  }

  browsers[name] = {
    open(where) {
      [search.value, filter] = ["", chips.has(where) ? where : null];
      update(where);
    },
  };
  update();
  const tools = html("div.tools", search, chips.size > 0 && html("div.chips", [...chips.values()]), status);
  return html("div.card.browser", html("div.master", tools, list), details);
}
