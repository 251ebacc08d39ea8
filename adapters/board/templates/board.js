// Selecting, finding and dragging. Every change is sent to Python, which answers with new HTML.
"use strict";

const DRAG_PIXELS = 5; // a shorter move is a click
const SNAP_SECONDS = 300;

const numberOf = (element, key) => {
  const holder = element?.closest(`[data-${key}]`);
  return holder ? JSON.parse(holder.dataset[key]) : null;
};

const board = {
  task: null, vehicle: null,

  show({ drawing, ...parts }, facts = {}) {
    if (facts.inputs && facts.inputs !== board.inputs) board.task = board.vehicle = chosenView = null;
    Object.assign(board, facts, drawing !== undefined && { drawing });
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

const query = () => folded(one("#search")?.value.trim() ?? "");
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
  const best = all(".found").find((each) => folded(each.title).startsWith(`${query()} `)) ?? one(".found");
  if (best) pick(best);
  one("#search").classList.toggle("alarming", Boolean(query()) && !best);
}

function highlight() {
  for (const each of all(".charts :is(.selected, .found), .line.selected")) each.classList.remove("selected", "found");
  if (board.task !== null) board.vehicle = numberOf(chipOf(board.task), "vehicle");
  const own = `:is(.truck, #doors .booking)[data-vehicle="${board.vehicle}"], [data-task="${board.task}"]`;
  for (const each of all(own)) each.classList.add("selected");
  for (const each of query() ? all(".truck .name, .stop, .left") : []) {
    if (folded(each.title).includes(query())) each.classList.add("found");
  }
  showWindows(chipOf(board.task));
  clearTimeout(board.mapping);
  board.mapping = setTimeout(() => requestAnimationFrame(() => setTimeout(updateMap)), 60); // after the charts are on the screen
}

function showWindows(chip) {
  const boxes = chip?.dataset.windows.split("|").filter(Boolean) ?? [];
  one("#trucks .bands")?.replaceChildren(...boxes.map((style) => Object.assign(document.createElement("i"), { style })));
}

// It keeps its view until the day changes.
function updateMap() {
  if (!one("#map")) return;
  if (board.drawing !== board.drawn) one("#drawing").innerHTML = board.drawn = board.drawing;
  for (const each of all("#map .selected")) each.classList.remove("selected");
  for (const each of all(`#map :is([data-vehicle="${board.vehicle}"], [data-goto="${board.task}"])`)) each.classList.add("selected");
  one("#map").dataset.tiles = board.tiles;
  raiseRoute();
  showMap();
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
  const perPixel = board.seconds / track.width;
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
  if (target.closest("[data-task], [data-goto], :is(#notices, .lanes, #map) [data-vehicle]")) pick(target);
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
addEventListener("wheel", ({ target, deltaY }) => target.closest("#map") && zoomMap(deltaY > 0 ? 1.25 : 0.8));
