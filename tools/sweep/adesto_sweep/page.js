// SPDX-License-Identifier: GPL-2.0-or-later
// The picture of writes against tears. All text goes in through textContent.
"use strict";

const LABEL_WIDTH = 94, CELL_WIDTH = 18, WIDEST_CELL = 36;
// The worst comes first, and stands for all the cuts that share a place.
const VERDICTS = ["failed", "unjudged", "survived", "untried"];
const WORDS = ["failed", "was not judged", "survived", "was not tried"];
const [FAILED, UNJUDGED, SURVIVED, UNTRIED] = VERDICTS.keys();

const $ = id => document.getElementById(id);
const {writes, tears, cuts, batch, batches} = JSON.parse($("data").textContent);

function make(tag, className, text = "") {
  return Object.assign(document.createElement(tag),
                       {className, textContent: text});
}

// For each write and each tear its cuts, the worst first
const cells = writes.map(() => []);
for (const [write, tear, verdict, name, finding, detail] of cuts) {
  (cells[write][tears.indexOf(tear)] ??= []).push(
    {write, row: tears.indexOf(tear), verdict, name, finding, detail});
}
for (const cell of cells.flat()) {
  cell.sort((one, other) => one.verdict - other.verdict);
}
const verdictAt = (write, row) => cells[write][row]?.[0].verdict ?? UNTRIED;
const troubles = cells.flat().map(cell => cell[0])
  .filter(cut => cut.verdict < SURVIVED);

let columns = [...writes.keys()];  // the writes that are not hidden
let first = 0, shown = 0, chosen = null;

function drawWhole() {
  const canvas = $("whole").firstElementChild, scale = devicePixelRatio;
  const style = getComputedStyle(document.body);
  const height = Math.max(5, Math.floor(24 / tears.length));
  canvas.width = $("whole").clientWidth * scale;
  canvas.height = tears.length * height * scale;
  const pen = canvas.getContext("2d"), step = canvas.width / columns.length;
  for (const verdict of [UNTRIED, SURVIVED, UNJUDGED, FAILED]) {
    pen.fillStyle = style.getPropertyValue(`--${VERDICTS[verdict]}`);
    // One failure among thousands must still be seen.
    const width = Math.ceil(Math.max(step, verdict < SURVIVED ? 2 * scale : 1));
    columns.forEach((write, column) => tears.forEach((_, row) => {
      if (verdictAt(write, row) === verdict) {
        pen.fillRect(Math.min(Math.floor(column * step), canvas.width - width),
                     row * height * scale, width, (height - 1) * scale);
      }
    }));
  }
}

function cellButton(write, row) {
  const cut = cells[write][row]?.[0]
    ?? {write, row, verdict: UNTRIED, name: `cut ${writes[write].name}`};
  const button = make("button", VERDICTS[cut.verdict],
                      cut.finding || (cut.verdict === UNJUDGED ? "?" : ""));
  button.title = `${cut.name} ${WORDS[cut.verdict]}\n`
    + writes[write].description;
  button.onclick = () => choose(cut);
  if (chosen?.write === write && chosen.row === row) {
    button.setAttribute("aria-current", "true");
  }
  return button;
}

function drawGrid() {
  first = Math.max(0, Math.min(first, columns.length - shown));
  const part = columns.slice(first, first + shown);
  const longest = Math.max(...part.map(write => writes[write].name.length));
  const every = longest < 3 ? 1 : longest < 6 ? 5 : 10;
  const hadFocus = $("grid").contains(document.activeElement);
  $("grid").style.gridTemplateColumns =
    `${LABEL_WIDTH}px repeat(${shown}, minmax(0, ${WIDEST_CELL}px))`;
  $("grid").replaceChildren(
    make("div", "label", "write"),
    ...part.map((write, column) => make(
      "div", "tick",
      (first + column + 1) % every ? "" : writes[write].name)),
    make("div", "label", "kind"),
    ...part.map(write => Object.assign(
      make("div", writes[write].erases ? "erase" : "program"),
      {title: writes[write].description})),
    ...tears.flatMap((tear, row) => [
      make("div", "label", tear),
      ...part.map(write => cellButton(write, row))]));
  $("window").style.left = `${100 * first / columns.length}%`;
  $("window").style.width = `${100 * shown / columns.length}%`;
  if (hadFocus) {
    $("grid").querySelector("[aria-current]")?.focus({preventScroll: true});
  }
}

function draw() {
  const room = ($("grid").clientWidth - LABEL_WIDTH) / (CELL_WIDTH + 2);
  shown = Math.min(columns.length, Math.max(1, Math.floor(room)));
  $("whole").hidden = shown === columns.length;
  if (!$("whole").hidden) {
    drawWhole();
  }
  drawGrid();
}

// Like failures print much the same, so they are packed in batches.
async function detailOf(cut) {
  const bytes = Uint8Array.from(atob(batches[Math.floor(cut.detail / batch)]),
                                letter => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream()
    .pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(stream).json())[cut.detail % batch];
}

function showChoices(cut) {
  const alike = cells[cut.write][cut.row] ?? [];
  $("choices").hidden = alike.length < 2;
  $("choices").replaceChildren(...alike.map(each => {
    const button = make("button", VERDICTS[each.verdict], each.name);
    button.onclick = () => choose(each);
    if (each === cut) {
      button.setAttribute("aria-current", "true");
    }
    return button;
  }));
}

async function choose(cut) {
  const column = columns.indexOf(cut.write), write = writes[cut.write];
  chosen = cut;
  if (column < first || column >= first + shown) {
    first = column - (shown >> 1);
  }
  drawGrid();
  const detail = cut.detail === undefined ? {} : await detailOf(cut);
  if (chosen !== cut) {
    return;
  }
  $("cut").hidden = false;
  $("name").textContent = `${cut.name} ${WORDS[cut.verdict]}`;
  $("write").textContent = `in ${detail.during ?? write.description}`;
  $("finding").textContent = cut.finding ? `Finding ${cut.finding}` : "";
  $("finding").href = `#finding-${cut.finding}`;
  showChoices(cut);
  $("trace").replaceChildren(
    $(`site-${detail.site ?? write.site}`).content.cloneNode(true));
  for (const place of $("cut").querySelectorAll("[data-shows]")) {
    const text = detail[place.dataset.shows];
    place.hidden = !text;
    place.lastElementChild.textContent = text ?? "";
    if (place.dataset.shows === "output") {
      place.lastElementChild.scrollTop = place.lastElementChild.scrollHeight;
    }
  }
}

function step(way) {
  const beyond = cut => way * (cut.write - chosen.write || cut.row - chosen.row);
  const order = way > 0 ? troubles : [...troubles].reverse();
  choose(order.find(cut => beyond(cut) > 0) ?? order[0]);
}

$("whole").onpointerdown = $("whole").onpointermove = event => {
  if (event.buttons === 1) {
    const share = event.offsetX / $("whole").clientWidth;
    first = Math.round(share * columns.length - shown / 2);
    drawGrid();
  }
};
$("previous").onclick = () => step(-1);
$("next").onclick = () => step(1);
$("previous").hidden = $("next").hidden = !troubles.length;
$("only").parentElement.hidden = cells.every(cell => cell.length);
$("only").onchange = () => {
  columns = [...writes.keys()].filter(
    write => !$("only").checked || cells[write].length);
  first = columns.indexOf(chosen?.write) - (shown >> 1);
  draw();
};
for (const link of document.querySelectorAll("[data-cut]")) {
  link.onclick = () => {
    choose(cells.flat(2).find(cut => cut.name === link.dataset.cut) ?? chosen);
  };
}
$("finding").onclick = () => { $(`finding-${chosen.finding}`).open = true; };
onresize = matchMedia("(prefers-color-scheme: dark)").onchange = draw;

$("picture").hidden = false;
draw();
if (troubles.length) {
  choose(troubles[0]);
}
