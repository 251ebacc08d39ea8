// Selecting a route: by a click in any chart or list, or through the search box.
"use strict";

const highlighters = [highlightRows, showDriver];
let selectedRoute = null;
let pendingSearch;

function select(route) {
  if (route !== selectedRoute) highlighters.forEach((highlight) => highlight(route));
  selectedRoute = route;
  announce(route === null ? [] : [DATA.routes[route].name, ...DATA.routes[route].about]);
}

const toggle = (route) => select(route === selectedRoute ? null : route);

function announce(words) {
  const bar = document.getElementById("selection");
  bar.hidden = !words.length;
  bar.querySelector("p").textContent = words.join(" · ");
}

function highlightRows(route) {
  for (const row of document.querySelectorAll("[data-route].selected")) row.classList.remove("selected");
  for (const row of document.querySelectorAll(`[data-route="${route}"]`)) {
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

function showDriver(route) {
  document.querySelectorAll(".driver").forEach((list, index) => list.classList.toggle("shown", index === route));
}

function printAs(...classes) {
  document.body.classList.add(...classes);
  addEventListener("afterprint", () => document.body.classList.remove(...classes), { once: true });
  print();
}

const folded = (text) => text.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase();

// Whole matches come before partial ones, and vehicles before orders.
function search(query) {
  const entries = [
    ...DATA.routes.map(({ name }, route) => ({ route, texts: [name] })),
    ...DATA.routes.flatMap(({ orders }, route) => orders.map((order) => ({ ...order, route }))),
    ...DATA.unserved.map((order) => ({ ...order, route: null })),
  ];
  const first = (matches) => entries.find(({ texts }) => texts.some((text) => matches(folded(text))));
  return first((text) => text === query) ?? first((text) => text.includes(query));
}

function find(text) {
  const query = folded(text.trim());
  const match = query ? search(query) : undefined;
  select(match?.route ?? null);
  if (query && !match) announce([`No vehicle or order matches “${text}”.`]);
  if (match?.on) announce([`Order ${match.texts[0]} is on ${match.on}`, ...DATA.routes[match.route].about]);
  if (match?.route === null) announce([`Order ${match.texts[0]} ${match.state}.`]);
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
  const row = target.closest("[data-route]");
  if (row) toggle(Number(row.dataset.route));
});
document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") clearSelection();
});
document.getElementById("print-drivers")?.addEventListener("click", () => printAs("drivers-only"));
document.getElementById("print-changed")?.addEventListener("click", () => printAs("drivers-only", "changed-only"));
document.querySelector("#selection button").addEventListener("click", clearSelection);
document.getElementById("find").addEventListener("input", ({ target }) => {
  cancelAnimationFrame(pendingSearch); // keys that pile up while a large plan redraws make one search
  pendingSearch = requestAnimationFrame(() => find(target.value));
});
