// The map's view, for the report and the board. Its units are Web Mercator metres, east and south.
"use strict";

const TILE_PIXELS = 256;
const DEEPEST_TILES = 19;
const MARGINS = 64; // pixels, which keep the stops clear of the map's controls

const one = (selector) => document.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const folded = (text) => text.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase();

let chosenView = null; // until the user pans or zooms, the view fits the drawing

// The centre, and the length of a pixel.
function mapView() {
  const [across, down] = [one("#map").clientWidth - MARGINS, one("#map").clientHeight - MARGINS];
  const { x, y, width, height } = all("#drawing path").length && one("#drawing").getBBox();
  return chosenView ?? { x: x + width / 2, y: y + height / 2, pixel: Math.max(width / across, height / down) || 1 };
}

function showMap(view = chosenView) {
  const map = one("#map");
  chosenView = view;
  if (!one("#ways") || !map.clientHeight) return;
  const { x, y, pixel } = mapView();
  const [width, height, radius] = [map.clientWidth * pixel, map.clientHeight * pixel, Number(one("#ways").dataset.radius)];
  map.setAttribute("viewBox", [x - width / 2, y - height / 2, width, height]);
  map.style.setProperty("--pixel", pixel);
  if (radius) showScale(map, pixel / Math.cosh(y / radius)); // Mercator stretches lengths away from the equator
  showTiles(map, radius && map.dataset.tiles ? [...tiles(map.viewBox.baseVal, 2 * Math.PI * radius, pixel)] : []);
}

// A round distance of at most a quarter of the view.
function showScale({ clientWidth, viewBox: { baseVal: box } }, metresPerPixel) {
  const most = (metresPerPixel * clientWidth) / 4;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * [5, 2, 1].find((factor) => factor * power <= most);
  one("#scale").style.translate = `${box.x + 0.04 * box.width}px ${box.y + 0.97 * box.height}px`;
  one("#scale path").setAttribute("d", `M0 0h${metres / metresPerPixel}`);
  one("#scale text").textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
}

function* tiles(box, world, pixel) {
  const z = Math.max(0, Math.min(DEEPEST_TILES, Math.round(Math.log2(world / TILE_PIXELS / pixel))));
  const size = world / 2 ** z;
  const index = (metres) => Math.max(0, Math.min(2 ** z - 1, Math.floor((metres + world / 2) / size)));
  for (let x = index(box.x); x <= index(box.x + box.width); x++) {
    for (let y = index(box.y); y <= index(box.y + box.height); y++) {
      const href = one("#map").dataset.tiles.replaceAll("{z}", z).replaceAll("{x}", x).replaceAll("{y}", y);
      yield { href, x: x * size - world / 2, y: y * size - world / 2, width: size, height: size };
    }
  }
}

// A tile that is already there stays, or panning would flicker.
function showTiles(map, wanted) {
  const shown = new Map(all("image", map).map((image) => [image.href.baseVal, image]));
  one("#tiles").replaceChildren(...wanted.map((tile) => {
    const image = shown.get(tile.href) ?? document.createElementNS(map.namespaceURI, "image");
    if (!shown.has(tile.href)) for (const attribute of Object.entries(tile)) image.setAttribute(...attribute);
    return image;
  }));
}

const zoomMap = (factor) => showMap({ ...mapView(), pixel: mapView().pixel * factor });

// Brings the selected route to the front.
const raiseRoute = () => one("#ways")?.append(...all("#ways > .selected"));

addEventListener("pointermove", ({ target, buttons, pointerId, pointerType, movementX, movementY }) => {
  if (buttons !== 1 || pointerType === "touch" || !target.closest("#map")) return; // a finger scrolls the page
  if (Math.hypot(movementX, movementY) > 2) one("#map").setPointerCapture(pointerId); // a trembling hand still clicks
  const { x, y, pixel } = mapView();
  showMap({ x: x - movementX * pixel, y: y - movementY * pixel, pixel });
});
addEventListener("click", ({ target }) => target.closest(".zoom") && zoomMap(target.value));
addEventListener("dblclick", ({ target }) => target.closest("#map") && showMap(null));
addEventListener("resize", () => showMap());
