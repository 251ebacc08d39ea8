// Selecting a route by a click in any chart or list or through the search box, zooming, and printing.

const DRAG_PIXELS = 10; // a shorter move is a click
let selected = null; // a vehicle

// `words` take the place of the vehicle's name in the bar at the bottom.
function select(vehicle, words) {
  selected = vehicle;
  for (const each of all(".selected")) each.classList.remove("selected");
  for (const each of all(`[data-vehicle="${vehicle}"]`)) each.classList.add("selected");
  all(".pane").forEach(reveal);
  raiseRoute();
  for (const pane of all(".docks")) {
    const bands = all(".selected", pane).map((bar) => Object.assign(document.createElement("i"), { style: bar.style.cssText }));
    pane.querySelector(".bands").replaceChildren(...bands);
  }
  const lane = one("#timelines .selected");
  one("#selection p").textContent = [words ?? lane?.firstElementChild.title, lane?.title].filter(Boolean).join(" · ");
  one("#selection").hidden = !words && !lane;
}

// Scrolls a pane to what is selected in it, and leaves the page where it is.
function reveal(pane) {
  const [own, { top, height }] = [pane.querySelector(".selected"), pane].map((each) => each?.getBoundingClientRect());
  const heading = pane.querySelector("thead, .axis").offsetHeight;
  if (own && (own.top < top + heading || own.bottom > top + height)) pane.scrollTop += own.top - top - height / 3;
}

// Whole matches come before partial ones, and vehicles before orders.
function find(text) {
  const query = folded(text.trim());
  const texts = query ? all("#timelines bdi, [data-found] :is(b, bdi:not(.label), .detail.label)") : [];
  const first = (matches) => texts.find((each) => matches(folded(each.textContent)));
  const match = first((own) => own === query) ?? first((own) => own.includes(query));
  const words = match ? match.closest("[data-found]")?.dataset.found : query && `No vehicle or order matches “${text}”.`;
  select(match?.closest("[data-vehicle]")?.dataset.vehicle ?? null, words);
}

const clearSelection = () => find((one("#find").value = ""));

// A drag across a plan's dock charts widens that period to the whole pane.
function zoomOnDrag(pane) {
  const backdrop = pane.querySelector(".backdrop");
  const share = ({ x }) => Math.max(0, (x - backdrop.getBoundingClientRect().left) / backdrop.offsetWidth);
  const zoom = (start, end) => {
    pane.style.setProperty("--zoom", 1 / (end - start));
    pane.scrollLeft = start * backdrop.offsetWidth;
  };
  pane.ondblclick = () => zoom(0, 1);
  pane.firstElementChild.onmousedown = (down) => {
    const period = (event) => [share(down), share(event)].sort((a, b) => a - b);
    onmousemove = (move) => (backdrop.style = `--from: ${period(move)[0]}; --to: ${period(move)[1]}`);
    onmouseup = (up) => {
      [onmousemove, onmouseup, backdrop.style] = [null, null, ""];
      if (period(up)[1] - period(up)[0] > DRAG_PIXELS / backdrop.offsetWidth) zoom(...period(up));
    };
  };
}

function printAs(...classes) {
  document.body.classList.add(...classes);
  addEventListener("afterprint", () => document.body.classList.remove(...classes), { once: true });
  print();
}

showMap();
all(".docks").forEach(zoomOnDrag);
addEventListener("click", ({ target }) => {
  const vehicle = target.closest("[data-vehicle]:not(.driver)")?.dataset.vehicle;
  if (vehicle) select(vehicle === selected ? null : vehicle);
});
addEventListener("keydown", ({ key }) => key === "Escape" && clearSelection());
one("#print-drivers")?.addEventListener("click", () => printAs("drivers-only"));
one("#print-changed")?.addEventListener("click", () => printAs("drivers-only", "changed-only"));
one("#selection button").addEventListener("click", clearSelection);
one("#find").addEventListener("input", ({ target }) => find(target.value));
