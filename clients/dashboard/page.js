// Users' text only ever reaches the page as text nodes.

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const WIDE = new Set(["rules", "islands", "alternations", "conditioning", "stem_rules", "two_level"]);
// To save width, the second column of each pair goes in small print under the first.
const TUCKED = {
  rules: ["rule", "examples"],
  islands: ["rule", "examples"],
  alternations: ["alternation", "morphemes"],
  classes: ["class", "members"],
};
const RTL = "[\\u0590-\\u08ff\\ufb1d-\\ufdff\\ufe70-\\ufefc\\u{10800}-\\u{10fff}\\u{1e800}-\\u{1efff}]";
const RTL_RUN = new RegExp(`(${RTL}(?:[\\p{M}\\u200c\\u200d]|[ \\u200c-]?${RTL})*)`, "u");
const UNBROKEN = /((?<=[[ ])-[a-z]{1,12}|__ #)/;
const REDRAW_MS = 150;

const $ = (id) => document.getElementById(id);
const figure = (number) => number.toLocaleString("en");

let socket;
let learner = decodeURIComponent(location.hash.slice(1)) || null;
let roster = { learners: [], online: true, first: "default" };
let at = null; // The count of words on show, or null to follow the learner.
let dragging = false;
let shown = null;
let loading = false;
let stale = false;
let asked = 0;
const waiting = new Map();

// Each run of right-to-left script is isolated, so that it reads its own way and a rule keeps its order.
function isolate(text) {
  return text.split(RTL_RUN).flatMap((part, place) => {
    if (place % 2 === 0) return part.split(UNBROKEN).map((piece, n) => (n % 2 ? unbroken(piece) : piece));
    const run = document.createElement("bdi");
    run.textContent = part;
    return run;
  });
}

function unbroken(text) {
  return Object.assign(document.createElement("span"), { className: "whole", textContent: text });
}

function make(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.flatMap((child) => (typeof child === "string" ? isolate(child) : child)));
  return node;
}

function shape(tag, attributes, text = "") {
  const node = document.createElementNS($("chart").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

function meter(share) {
  const fill = make("i");
  fill.style.width = `${100 * share}%`;
  return make("span", "meter", fill);
}

function connect() {
  socket = new WebSocket(`ws://${location.host}/socket`);
  socket.onopen = () => (shown = null);
  socket.onmessage = (event) => {
    const message = JSON.parse(event.data);
    if ("learners" in message) return takeRoster(message);
    waiting.get(message.id)?.(message);
    waiting.delete(message.id);
  };
  socket.onclose = () => {
    for (const settle of waiting.values()) settle({ error: "the dashboard has stopped" });
    waiting.clear();
    drawConnection();
    setTimeout(connect, 1000);
  };
}

function ask(request) {
  return new Promise((resolve, reject) => {
    if (socket.readyState !== WebSocket.OPEN) return reject(new Error("the dashboard has stopped"));
    waiting.set(++asked, (reply) => ("error" in reply ? reject(new Error(reply.error)) : resolve(reply.answer)));
    socket.send(JSON.stringify({ ...request, id: asked, learner: current() }));
  });
}

function current() {
  const names = roster.learners.map((entry) => entry.name);
  return learner ?? (names.includes(roster.first) || !names.length ? roster.first : names[0]);
}

function exists() {
  return roster.learners.some((entry) => entry.name === current());
}

function takeRoster(message) {
  roster = message;
  if (exists()) learner = current();
  drawConnection();
  drawLearners();
  if (exists() && (!shown || message.changed === learner)) load();
}

// One request at a time, so that a fast stream or a dragged slider never queues up old views.
async function load() {
  stale = true;
  if (loading) return;
  loading = true;
  while (stale) {
    stale = false;
    const name = current();
    const slow = setTimeout(() => document.body.classList.add("busy"), 300);
    try {
      const view = await ask({ ask: "view", at, exact: !dragging });
      if (name === current()) draw(view);
    } catch (error) {
      $("notice").replaceChildren(make("span", "error", error.message));
      $("notice").hidden = false;
    }
    clearTimeout(slow);
    document.body.classList.remove("busy");
    await new Promise((resume) => setTimeout(resume, dragging ? 30 : REDRAW_MS));
  }
  loading = false;
}

function drawConnection() {
  const open = socket.readyState === WebSocket.OPEN;
  $("connection").textContent = !open ? "dashboard stopped" : roster.online ? "connected" : "no daemon answers";
  $("connection").className = open && roster.online ? "up" : "down";
}

// Buttons are kept, not rebuilt, so that a click lands while the counts are running.
function drawLearners() {
  const nav = $("learners");
  const buttons = new Map([...nav.children].map((button) => [button.value, button]));
  roster.learners.forEach(({ name, words }, place) => {
    const button = buttons.get(name) ?? make("button", "", name, make("small"));
    buttons.delete(name);
    button.value = name;
    button.lastChild.textContent = figure(words);
    button.setAttribute("aria-pressed", name === current());
    button.onclick = () => choose(name);
    if (nav.children[place] !== button) nav.insertBefore(button, nav.children[place] ?? null);
  });
  for (const gone of buttons.values()) gone.remove();
}

function choose(name) {
  [learner, at, shown] = [name, null, null];
  history.replaceState(null, "", `#${encodeURIComponent(name)}`);
  for (const id of ["answers", "taught"]) $(id).replaceChildren();
  drawLearners();
  load();
}

function draw(view) {
  shown = view;
  document.title = `${current()} · wugd`;
  $("notice").hidden = true;
  $("headline").textContent = view.headline;
  $("summary").textContent = view.summary;
  $("slider").disabled = !view.latest;
  if (!dragging) Object.assign($("slider"), { max: view.latest, value: at ?? view.latest });
  $("live").disabled = at === null;
  $("live").textContent = at === null ? "Live" : "Back to now";
  if ([...$("cells").children].map((option) => option.value).join() !== view.cells.join()) {
    $("cells").replaceChildren(...view.cells.map((cell) => new Option(cell, cell)));
  }
  $("feed").replaceChildren(
    ...view.feed.map(({ words, changes }) =>
      make("li", "", make("b", "", figure(words)), make("div", "", ...changes.map((text) => make("p", "", text)))),
    ),
  );
  drawTables(view.tables);
  drawChart();
}

// Cards are kept too, so that each stays where it was scrolled to.
function drawTables(tables) {
  const cards = new Map([...document.querySelectorAll("[data-key]")].map((card) => [card.dataset.key, card]));
  const placed = { wide: 1, narrow: 0 }; // The chart comes first in the wide column.
  for (const table of tables) {
    const card = cards.get(table.key) ?? make("section", "", make("h2"), make("div", "scroll"));
    cards.delete(table.key);
    card.dataset.key = table.key;
    const more = table.omitted ? `${figure(table.omitted)} more not listed` : "";
    card.firstChild.replaceChildren(table.title, " ", make("small", "", more));
    card.lastChild.replaceChildren(grid(table));
    const column = WIDE.has(table.key) ? "wide" : "narrow";
    const there = $(column).children[placed[column]++] ?? null;
    if (there !== card) $(column).insertBefore(card, there);
  }
  for (const gone of cards.values()) gone.remove();
}

function grid({ key, columns, numeric, headed, rows }) {
  const [host, tucked] = (TUCKED[key] ?? []).map((name) => columns.indexOf(name));
  const places = [...columns.keys()].filter((place) => place !== tucked);
  const style = (place) => (numeric[place] ? "number" : columns[place] === "rules" ? "half" : "");
  const cell = (row, place) => {
    if (columns[place] === "confidence") return make("td", "number", meter(Number(row[place])), row[place]);
    const lines = row[place].split("\n").map((line) => make("div", "", line));
    if (place === host && tucked >= 0) lines.push(make("div", "note", row[tucked].replace("\n", "; ")));
    return make("td", style(place), ...lines);
  };
  const head = make("tr", "", ...places.map((place) => make("th", style(place), columns[place])));
  const body = rows.map((row) => make("tr", "", ...places.map((place) => cell(row, place))));
  return make("table", "", ...(headed ? [make("thead", "", head)] : []), make("tbody", "", ...body));
}

function drawChart() {
  $("confidence").hidden = !shown?.lines.length;
  if ($("confidence").hidden) return;
  const { width, height } = $("chart").getBoundingClientRect();
  const [left, right, top, bottom] = [32, width - 14, 8, height - 36];
  const x = (words) => left + ((right - left) * words) / Math.max(shown.latest, 1);
  const y = (score) => bottom - (bottom - top) * score;
  const parts = [shape("text", { x: (left + right) / 2, y: height - 2, "text-anchor": "middle" }, "words heard")];
  for (const score of [0, 0.25, 0.5, 0.75, 1]) {
    parts.push(shape("path", { class: "grid", d: `M${left} ${y(score)}H${right}` }));
    parts.push(shape("text", { x: left - 6, y: y(score) + 4, "text-anchor": "end" }, score.toFixed(2)));
  }
  const unit = 10 ** Math.floor(Math.log10(Math.max(shown.latest / 7, 1)));
  const step = unit * [1, 2, 5, 10].find((size) => shown.latest / (unit * size) <= 7);
  for (let words = 0; words <= shown.latest; words += step) {
    parts.push(shape("text", { x: x(words), y: bottom + 17, "text-anchor": "middle" }, figure(words)));
  }
  const keys = shown.lines.map(({ name, points }, place) => {
    const steps = points.map(([words, score], index) => {
      if (score === null) return "";
      return `${(points[index - 1]?.[1] ?? null) === null ? "M" : "L"}${x(words)} ${y(score)}h0`;
    });
    const weight = place < 3 ? "line" : "line faint";
    parts.push(shape("path", { class: weight, d: steps.join(""), stroke: COLOURS[place] }));
    const swatch = make("i");
    swatch.style.background = COLOURS[place];
    return make("span", "", swatch, name);
  });
  if (at !== null) parts.push(shape("path", { class: "cursor", d: `M${x(shown.words)} ${top}V${bottom}` }));
  $("chart").replaceChildren(...parts);
  $("legend").replaceChildren(...keys);
}

function onSubmit(name, output, describe) {
  const form = $(name);
  form.onsubmit = async (event) => {
    event.preventDefault();
    const button = form.querySelector("button");
    const fields = Object.fromEntries(new FormData(form));
    button.disabled = true;
    try {
      $(output).replaceChildren(...describe(await ask({ ask: name, ...fields }), fields));
    } catch (error) {
      $(output).replaceChildren(make("p", "error", error.message));
    }
    button.disabled = false;
  };
}

onSubmit("wug", "answers", ({ answers }) => {
  if (!answers.length) return [make("p", "note", "The grammar has no form for that yet.")];
  const rows = answers.map(({ form, score, why }, place) => {
    const head = make("summary", "", make("b", "", form), meter(score), score.toFixed(2));
    const row = make("details", "", head, ...why.map((line) => make("p", "note", line)));
    row.open = place === 0;
    return row;
  });
  return at === null ? rows : [make("p", "note", "Answered by the grammar as it is now."), ...rows];
});

onSubmit("teach", "taught", ({ words }, { form }) => {
  $("teach").elements.form.value = "";
  follow();
  return [make("p", "note", "Heard ", make("b", "", form), ` as word ${figure(words)}.`)];
});

function slide(held) {
  const { valueAsNumber, max } = $("slider");
  [dragging, at] = [held, valueAsNumber < Number(max) ? valueAsNumber : null];
  load();
}

function follow() {
  [dragging, at] = [false, null];
  load();
}

$("slider").oninput = () => slide(true);
// A drag that ends where it began gives no change event.
$("slider").onchange = $("slider").onpointerup = () => slide(false);
$("live").onclick = follow;
new ResizeObserver(drawChart).observe($("grammar"));
connect();
