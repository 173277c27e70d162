// Draws the slots. Text reaches the page through textContent alone.
"use strict";

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const canvas = element("grid");
const LEFT = 64;
const TOP = 20;
const NARROWEST = 24;

// `first` and `span` are in subcarriers.
const view = { index: 0, first: 0, span: Infinity, pointed: null };
const slot = () => data.slots[view.index];
const subcarriers = () => 12 * slot().symbols[0].length;
const useAt = (symbol, k) => slot().uses[slot().shapes[slot().symbols[symbol][Math.floor(k / 12)]][k % 12]];
const columnWidth = () => (canvas.clientWidth - LEFT) / view.span;
const rowHeight = () => (canvas.clientHeight - TOP) / slot().symbols.length;

function add(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function draw() {
  view.span = Math.min(Math.max(view.span, NARROWEST), subcarriers());
  view.first = Math.min(Math.max(view.first, 0), subcarriers() - view.span);
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "11px system-ui, sans-serif";

  const [width, height] = [columnWidth(), rowHeight()];
  // Whole pixels, so that no two colours blend.
  const x = (k) => LEFT + Math.round((k - view.first) * width * devicePixelRatio) / devicePixelRatio;
  const end = Math.min(Math.ceil(view.first + view.span), subcarriers());
  const tick = Math.ceil(44 / (12 * width));
  for (let k = Math.floor(view.first); k < end; k++) {
    slot().symbols.forEach((_, symbol) => {
      pen.fillStyle = data.colours[useAt(symbol, k)[0]];
      pen.fillRect(x(k), TOP + symbol * height, x(k + 1) - x(k) - (width > 5), height - 1);
    });
    const crb = slot().firstCrb + k / 12;
    if (k % 12 === 0 && crb % tick === 0) {
      pen.fillStyle = "#444";
      pen.fillText(crb, x(k) + 3, TOP - 6);
      pen.fillRect(x(k) - 1, TOP - 14, 1, width > 2 ? canvas.clientHeight : 14);
    }
  }
  if (view.pointed) {
    pen.lineWidth = 2;
    pen.strokeRect(x(view.pointed.k), TOP + view.pointed.symbol * height, width, height - 1);
  }
  pen.clearRect(0, 0, LEFT - 1, canvas.clientHeight);
  pen.fillStyle = "#444";
  pen.textAlign = "right";
  pen.fillText("CRB", LEFT - 8, TOP - 6);
  slot().symbols.forEach((_, symbol) => {
    pen.fillText(symbol || "symbol 0", LEFT - 8, TOP + (symbol + 0.5) * height + 4);
  });
}

function point(symbol, k) {
  if (symbol < 0 || symbol >= slot().symbols.length || k < 0 || k >= subcarriers()) return;
  view.pointed = { symbol, k };
  const place = `CRB ${slot().firstCrb + Math.floor(k / 12)}, symbol ${symbol}, subcarrier ${k % 12}`;
  element("reason").textContent = `${place}\n${useAt(symbol, k)[1]}`;
}

function showSlot(index) {
  view.index = Math.min(Math.max(index, 0), data.slots.length - 1);
  element("slot").selectedIndex = view.index;
  element("previous").disabled = view.index === 0;
  element("next").disabled = view.index === data.slots.length - 1;

  element("legend").replaceChildren();
  for (const [style, text] of slot().legend) {
    const item = add(element("legend"), "li");
    add(item, "i").style.background = data.colours[style];
    add(item, "span", text);
  }
  element("grants").replaceChildren();
  const heading = add(element("grants"), "tr");
  [...data.columns, "notes"].forEach((name) => add(heading, "th", name));
  for (const [cells, note] of slot().rows) {
    const row = add(element("grants"), "tr");
    [...cells, note].forEach((cell) => add(row, "td", cell));
  }
  if (view.pointed) point(view.pointed.symbol, view.pointed.k);
  draw();
}

// `anchor` is the share of the width that stays where it is.
function zoom(factor, anchor = 0.5) {
  const span = Math.min(Math.max(view.span * factor, NARROWEST), subcarriers());
  view.first += (view.span - span) * anchor;
  view.span = span;
  draw();
}

function position(event) {
  const box = canvas.getBoundingClientRect();
  return { x: event.clientX - box.left - LEFT, y: event.clientY - box.top - TOP };
}

canvas.onpointermove = canvas.onpointerdown = (event) => {
  const { x, y } = position(event);
  if (event.buttons) view.first -= event.movementX / columnWidth();
  if (x >= 0) point(Math.floor(y / rowHeight()), Math.floor(view.first + x / columnWidth()));
  draw();
};
canvas.onwheel = (event) => {
  event.preventDefault();
  zoom(event.deltaY > 0 ? 1.25 : 0.8, position(event).x / (canvas.clientWidth - LEFT));
};
element("previous").onclick = () => showSlot(view.index - 1);
element("next").onclick = () => showSlot(view.index + 1);
element("slot").onchange = () => showSlot(element("slot").selectedIndex);
element("in").onclick = () => zoom(0.5);
element("out").onclick = () => zoom(2);
element("all").onclick = () => zoom(Infinity);
window.onresize = draw;
window.onkeydown = (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (step && event.target !== element("slot")) showSlot(view.index + step);
};

document.title = element("files").textContent = `nrgrid: ${data.files.join(" + ")}`;
data.slots.forEach(({ title }) => add(element("slot"), "option", title));
showSlot(0);
