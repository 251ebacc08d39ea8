// Selecting, finding and dragging. Every change is sent to Python, which answers with new HTML.
"use strict";

const DRAG_PIXELS = 5; // a shorter move is a click
const SNAP_SECONDS = 300;

const one = (selector) => document.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const numberOf = (element, key) => {
  const holder = element?.closest(`[data-${key}]`);
  return holder ? JSON.parse(holder.dataset[key]) : null;
};
const plainText = (text) => text.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase();

const board = {
  task: null, vehicle: null, map: null,

  show(parts, facts = {}) {
    if (facts.inputs && facts.inputs !== board.inputs) board.task = board.vehicle = null;
    Object.assign(board, facts);
    for (const [id, html] of Object.entries(parts)) document.getElementById(id).innerHTML = html;
    if (!parts.figures || parts.trucks) highlight();
    if (parts.trucks) emitEvent("pick", { task: board.task, vehicle: board.vehicle });
  },

  print(path) {
    one("#printed")?.remove();
    const frame = Object.assign(document.createElement("iframe"), { id: "printed", src: path });
    frame.onload = () => frame.contentWindow.print();
    document.body.append(frame);
  },
};

const query = () => plainText(one("#search")?.value.trim() ?? "");
const chipOf = (task) => one(`:is(#trucks, #tray) [data-task="${task}"]`);

function pick(element) {
  board.task = numberOf(element, "task") ?? numberOf(element, "goto");
  board.vehicle = numberOf(element, "vehicle");
  highlight();
  for (const each of [one("#doors .selected"), chipOf(board.task) ?? one(".truck.selected .name")]) {
    each?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
  emitEvent("pick", { task: board.task, vehicle: board.vehicle });
}

// Selects a whole match, or else the first of those that are marked.
function search() {
  highlight();
  const best = all(".found").find((each) => plainText(each.title).startsWith(`${query()} `)) ?? one(".found");
  if (best) pick(best);
  one("#search").classList.toggle("alarming", Boolean(query()) && !best);
}

function highlight() {
  for (const each of all(".selected, .found")) each.classList.remove("selected", "found");
  if (board.task !== null) board.vehicle = numberOf(chipOf(board.task), "vehicle");
  const own = `:is(.truck, #doors .booking)[data-vehicle="${board.vehicle}"], [data-task="${board.task}"]`;
  for (const each of all(own)) each.classList.add("selected");
  for (const each of query() ? all(".truck .name, .stop, .left") : []) {
    if (plainText(each.title).includes(query())) each.classList.add("found");
  }
  showWindows(chipOf(board.task));
  clearTimeout(board.mapping);
  board.mapping = setTimeout(() => requestAnimationFrame(() => setTimeout(showMap)), 60); // after the charts are on the screen
}

function showWindows(chip) {
  const boxes = chip?.dataset.windows.split("|").filter(Boolean) ?? [];
  one("#windows")?.replaceChildren(...boxes.map((style) => Object.assign(document.createElement("i"), { style })));
}

// The report's map. It keeps its view until the day or the background changes.
function showMap() {
  const [element, map] = [one("#map"), board.map];
  if (!element?.clientHeight || !window.Plotly) return;
  if (!map || element.key !== board.inputs + map.tiles) Plotly.purge(element);
  if (!map) return;
  const route = board.vehicles.indexOf(board.vehicle);
  const places = [...map.stops, ...map.unserved];
  const isChosen = (place) => place.about[0] === chipOf(board.task)?.dataset.label && (place.route ?? -1) === route;
  const ring = { symbol: "circle-open", size: 26, color: colour("now"), line: { width: 2.5 } };
  const traces = [
    ...routeTraces(map).map((trace) => ({ ...trace, opacity: route < 0 ? 0.85 : 0.2 })),
    ...selectedTraces(map.paths[route] ?? [], map.stops.filter((stop) => stop.route === route)), ...landmarks(map),
    { ...coordinates((board.task === null ? [] : places.filter(isChosen)).map(({ at }) => at)), marker: ring, hoverinfo: "skip" },
  ];
  if (!map.paths.length) traces.at(-3).marker = { color: colour("muted") }; // nothing has failed before the first plan
  const size = { width: element.clientWidth, height: element.clientHeight };
  if (element.layout) return Plotly.react(element, traces, { ...element.layout, ...size });
  element.key = board.inputs + map.tiles;
  plot(element, traces, { ...mapLayout(), ...size }, { scrollZoom: true, doubleClick: "autosize" });
  if (map.radius) followView(element, map);
  element.on("plotly_click", ({ points: [{ x, y }] }) => {
    const place = [...board.map.stops, ...board.map.unserved].find(({ at }) => at[0] === x && at[1] === y);
    const chip = place && all(".stop, .left").find((each) => each.dataset.label === place.about[0]);
    if (chip) pick(chip);
  });
}

// Where an order would go if it were dropped here, and the edge at which to say so.
function placeAt(x, y) {
  const under = document.elementFromPoint(x, y);
  const [lane, line, vehicle] = [under?.closest(".truck"), under?.closest(".stops [data-task]"), numberOf(under, "vehicle")];
  if (under?.closest("#tray")) return { place: null, box: one("#tray").getBoundingClientRect() };
  if (line) {
    const { left, top, bottom, width } = line.getBoundingClientRect();
    const isAfter = y > (top + bottom) / 2;
    const next = all(`[data-trip="${line.dataset.trip}"]`, line.parentElement).find((each, at, own) => own[at - isAfter] === line);
    const box = { left, width, top: (isAfter ? bottom : top) - 1, height: 2 };
    return { place: [vehicle, numberOf(line, "trip"), numberOf(next, "task")], box };
  }
  if (!lane) return null;
  const [row, loadings] = [lane.getBoundingClientRect(), all(".loading.booking", lane)];
  if (under.closest(".name") || !loadings.length) return { place: [vehicle], box: row };
  const edge = (element, side = "left") => element.getBoundingClientRect()[side];
  const caret = (left) => ({ left: left - 1, top: row.top, width: 3, height: row.height });
  const trip = loadings.filter((each) => edge(each) <= x).length - 1;
  const isOutside = trip < 0 || x > edge(lane.querySelector(".end"));
  if (isOutside && loadings.length < numberOf(lane, "most")) {
    return { place: [vehicle, trip + 1, null, true], box: caret(x), text: "new trip" };
  }
  const stops = all(`.stop[data-trip="${Math.max(trip, 0)}"]`, lane);
  const next = stops.find((each) => (edge(each) + edge(each, "right")) / 2 > x);
  return { place: [vehicle, Math.max(trip, 0), numberOf(next, "task")], box: caret(next ? edge(next) - 2 : edge(stops.at(-1), "right") + 2) };
}

// The time that a loading would get.
function startAt(booking, pixels) {
  const [own, track] = [booking, booking.parentElement].map((each) => each.getBoundingClientRect());
  const perPixel = (board.span[1] - board.span[0]) / track.width;
  const clock = Math.round((numberOf(booking, "clock") + pixels * perPixel) / SNAP_SECONDS) * SNAP_SECONDS;
  const later = clock - numberOf(booking, "clock");
  const box = { left: own.left + later / perPixel, width: own.width, top: own.top, height: own.height };
  return { later, box, text: new Date(clock * 1000).toISOString().slice(11, 16) };
}

function shift(element, later) {
  const [vehicle, step, start] = ["vehicle", "step", "start"].map((key) => numberOf(element, key));
  emitEvent("shift", [vehicle, step, start + later]);
}

function drag(source, down) {
  const task = numberOf(source, "task");
  const [ghost, aim] = ["ghost", "aim"].map((id) => Object.assign(document.createElement("div"), { id }));
  const listening = new AbortController();
  const on = (type, listener) => addEventListener(type, listener, { signal: listening.signal });
  const end = () => [listening.abort(), ghost.remove(), aim.remove(), showWindows(chipOf(board.task))];
  let target;
  on("pointermove", ({ clientX: x, clientY: y }) => {
    if (!ghost.isConnected && Math.hypot(x - down.clientX, y - down.clientY) < DRAG_PIXELS) return;
    if (!ghost.isConnected) [document.body.append(aim, ghost), showWindows(chipOf(task))];
    target = task === null ? startAt(source, x - down.clientX) : placeAt(x, y);
    const { left = 0, top = 0, width = 0, height = 0 } = target?.box ?? {};
    aim.style = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`;
    ghost.style = `left:${x + 12}px;top:${y + 12}px`;
    ghost.textContent = [source.dataset.label, target?.text].filter(Boolean).join(": ");
  });
  on("pointerup", () => {
    end();
    if (!target) return;
    pick(source);
    task === null ? shift(source, target.later) : emitEvent("move", { task, place: target.place });
  });
  on("pointercancel", end);
  on("keydown", ({ key }) => key === "Escape" && end());
}

addEventListener("pointerdown", (event) => {
  const source = event.target.closest("[data-task], .booking");
  if (source && event.button === 0) drag(source, event);
});
addEventListener("click", ({ target }) => {
  if (target.closest("[data-task], :is(#notices, .lanes) [data-vehicle]")) pick(target);
});
addEventListener("submit", (event) => {
  const form = event.target.closest("[data-step]");
  if (!form) return;
  event.preventDefault();
  const [hours, minutes] = form.time.value.split(":").map(Number);
  const later = hours * 3600 + minutes * 60 - numberOf(form, "clock");
  shift(form, later - Math.round(later / 86400) * 86400); // on the nearest day
});
addEventListener("keydown", (event) => {
  if (event.target.closest("input, textarea, .q-dialog")) return;
  const key = event.key.toLowerCase();
  if (key === "escape") pick(document.body);
  if (key === "delete" && board.task !== null) emitEvent("move", { task: board.task, place: null });
  if ((event.ctrlKey || event.metaKey) && ["z", "y"].includes(key)) emitEvent("step", key === "z" && !event.shiftKey ? -1 : 1);
});
addEventListener("scroll", ({ target }) => {
  if (target.classList?.contains("lanes")) for (const pane of all(".lanes")) pane.scrollLeft = target.scrollLeft;
}, true);
addEventListener("input", ({ target }) => {
  if (target.id === "search") search();
  if (target.id === "zoom") one(".charts").style.setProperty("--zoom", target.value);
});
addEventListener("resize", highlight);
addEventListener("load", highlight);
