// Selecting a route: by a click in any chart or list, or through the search box.
"use strict";

const highlighters = [highlightRows, showStops];
let selectedTrip = null;
let pendingSearch;

function select(trip) {
  if (trip !== selectedTrip) highlighters.forEach((highlight) => highlight(trip));
  selectedTrip = trip;
  announce(trip === null ? [] : [DATA.trips[trip].name, ...DATA.trips[trip].about]);
}

const toggle = (trip) => select(trip === selectedTrip ? null : trip);

function announce(words) {
  const bar = document.getElementById("selection");
  bar.hidden = !words.length;
  bar.querySelector("p").textContent = words.join(" · ");
}

function highlightRows(trip) {
  for (const row of document.querySelectorAll("[data-trip].selected")) row.classList.remove("selected");
  for (const row of document.querySelectorAll(`[data-trip="${trip}"]`)) {
    row.classList.add("selected");
    reveal(row);
  }
}

// Scrolls the row's own pane, and leaves the page where it is.
function reveal(row) {
  const pane = row.closest(".pane");
  const top = row.offsetTop - pane.querySelector("thead").offsetHeight;
  const hidden = top < pane.scrollTop || row.offsetTop + row.offsetHeight > pane.scrollTop + pane.clientHeight;
  if (hidden) pane.scrollTop = top - pane.clientHeight / 3;
}

function showStops(trip) {
  const figure = document.getElementById("stops");
  figure.hidden = trip === null;
  if (trip === null) return;
  figure.querySelector("h3").textContent = `Stops of ${DATA.trips[trip].name}`;
  const headers = figure.querySelectorAll("[data-key]");
  const body = figure.querySelector("tbody");
  body.replaceChildren();
  for (const stop of DATA.trips[trip].stops) {
    const row = body.insertRow();
    row.classList.toggle("alarming", Boolean(stop.outside));
    for (const { dataset, className } of headers) {
      Object.assign(row.insertCell(), { textContent: stop[dataset.key] ?? "", className });
    }
  }
}

const folded = (text) => text.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase();

// Whole matches come before partial ones, and vehicles before orders.
function search(query) {
  const entry = (trip) => ({ order, name }) => ({ trip, texts: [order, name ?? ""], found: `Order ${order}` });
  const entries = [
    ...DATA.trips.map(({ name }, trip) => ({ trip, texts: [name] })),
    ...DATA.trips.flatMap(({ stops }, trip) => stops.filter((stop) => stop.order).map(entry(trip))),
    ...DATA.unserved.map(entry(null)),
  ];
  const first = (matches) => entries.find(({ texts }) => texts.some((text) => matches(folded(text))));
  return first((text) => text === query) ?? first((text) => text.includes(query));
}

function find(text) {
  const query = folded(text.trim());
  const match = query ? search(query) : undefined;
  select(match?.trip ?? null);
  if (query && !match) announce([`No vehicle or order matches “${text}”.`]);
  if (!match?.found) return;
  const trip = DATA.trips[match.trip];
  announce(trip ? [`${match.found} is on ${trip.name}`, ...trip.about] : [`${match.found} is not served.`]);
}

function clearSelection() {
  document.getElementById("find").value = "";
  select(null);
}

for (const container of document.querySelectorAll("[data-docks]")) {
  if (container.dataset.docks === "plan") highlighters.push(drawDocks(container, toggle));
  else drawDocks(container);
}
if (DATA.map) highlighters.push(drawMap(document.getElementById("map"), DATA.map, toggle));

document.addEventListener("click", ({ target }) => {
  const row = target.closest("[data-trip]");
  if (row) toggle(Number(row.dataset.trip));
});
document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") clearSelection();
});
document.querySelector("#selection button").addEventListener("click", clearSelection);
document.getElementById("find").addEventListener("input", ({ target }) => {
  cancelAnimationFrame(pendingSearch); // keys that pile up while a large plan redraws make one search
  pendingSearch = requestAnimationFrame(() => find(target.value));
});
