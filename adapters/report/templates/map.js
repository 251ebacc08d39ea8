// The routes in Web Mercator on equal axes. As SVG, the map prints sharply and needs no WebGL.
"use strict";

const TILE_PIXELS = 256;
const DEEPEST_TILES = 19;

const mapLayout = () => ({
  margin: { l: 0, r: 0, t: 0, b: 0 }, plot_bgcolor: "#fafbfc", dragmode: "pan",
  xaxis: { visible: false, type: "linear" }, yaxis: { visible: false, type: "linear", scaleanchor: "x" },
});
const coordinates = (points) => ({ x: points.map((point) => point[0]), y: points.map((point) => point[1]) });
const labelled = (items) => ({
  ...coordinates(items.map((item) => item.at)), hovertext: items.map((item) => tooltip(item.about)), hoverinfo: "text",
});

// Routes of one colour share a trace, which keeps a thousand routes quick.
function routeTraces({ paths, stops }) {
  const crowded = paths.length > 200;
  const lines = PALETTE.map((color, shade) => ({
    ...coordinates(paths.filter((_, route) => route % PALETTE.length === shade).flatMap((path) => [...path, [null, null]])),
    mode: "lines", line: { color, width: crowded ? 0.5 : paths.length > 40 ? 1 : 1.5 }, hoverinfo: "skip",
  }));
  const dots = PALETTE.map((color, shade) => {
    const own = stops.filter((stop) => stop.route % PALETTE.length === shade);
    const marker = { color, size: crowded ? 3 : 6 };
    return { ...labelled(own), customdata: own.map((stop) => stop.route), mode: "markers", marker };
  });
  return [...lines, ...dots];
}

function landmarks({ depots, unserved }) {
  const edge = { color: "#fff", width: 1 };
  return [
    { ...labelled(unserved), mode: "markers", marker: { symbol: "x", size: 11, color: colour("excess"), line: edge } },
    {
      ...coordinates(depots), mode: "markers", hovertext: "Depot", hoverinfo: "text",
      marker: { symbol: "square", size: 12, color: colour("ink"), line: edge },
    },
  ];
}

function selectedTraces(path, stops) {
  return [
    { ...coordinates(path), mode: "lines", line: { color: colour("ink"), width: 2.5 }, hoverinfo: "skip" },
    {
      ...labelled(stops), mode: "markers+text", text: stops.map((stop) => String(stop.number)),
      textfont: { color: colour("ink"), size: 10 },
      marker: { size: 17, color: colour("selected"), line: { color: colour("ink"), width: 1 } },
    },
  ];
}

// A round distance of at most a quarter of the view. Mercator stretches lengths away from the equator.
function scaleBar(radius, [west, east], [south, north]) {
  const across = (east - west) / Math.cosh((south + north) / 2 / radius);
  const power = 10 ** Math.floor(Math.log10(across / 4));
  const metres = power * [5, 2, 1].find((factor) => factor * power <= across / 4);
  return {
    type: "line", xref: "paper", yref: "paper", x0: 0.04, x1: 0.04 + metres / across, y0: 0.03, y1: 0.03,
    line: { color: colour("ink"), width: 2 }, label: { text: metres < 1000 ? `${metres} m` : `${metres / 1000} km` },
  };
}

function tileImages({ tiles, radius }, [west, east], [south, north], pixels) {
  const world = 2 * Math.PI * radius;
  const fitting = Math.round(Math.log2((world * pixels) / TILE_PIXELS / (east - west)));
  const z = Math.max(0, Math.min(DEEPEST_TILES, fitting));
  const size = world / 2 ** z;
  const index = (metres) => Math.max(0, Math.min(2 ** z - 1, Math.floor((metres + world / 2) / size)));
  const images = [];
  for (let x = index(west); x <= index(east); x++) {
    for (let y = index(-north); y <= index(-south); y++) {
      images.push({
        source: tiles.replaceAll("{z}", z).replaceAll("{x}", x).replaceAll("{y}", y),
        xref: "x", yref: "y", x: x * size - world / 2, y: world / 2 - y * size, sizex: size, sizey: size,
        sizing: "stretch", layer: "below", opacity: 0.7,
      });
    }
  }
  return images;
}

// Keeps the scale bar and the tiles in step with the view.
function followView(element, map) {
  let shown;
  const update = () => {
    const { xaxis, yaxis, width } = element.layout;
    const view = String([xaxis.range, yaxis.range, width]);
    if (view === shown) return;
    shown = view;
    const images = map.tiles ? tileImages(map, xaxis.range, yaxis.range, width) : [];
    Plotly.relayout(element, { shapes: [scaleBar(map.radius, xaxis.range, yaxis.range)], images });
  };
  element.on("plotly_relayout", update);
  update();
}

// Draws the map, and returns the function that highlights a route on it.
function drawMap(element, map, onPick) {
  const [routes, marks] = [routeTraces(map), landmarks(map)];
  const traces = (route) => [
    ...routes.map((trace) => ({ ...trace, opacity: route === null ? 0.85 : 0.2 })),
    ...selectedTraces(map.paths[route] ?? [], map.stops.filter((stop) => stop.route === route)),
    ...marks,
  ];
  plot(element, traces(null), { ...mapLayout(), height: innerWidth > 600 ? 560 : 380 }, {
    displayModeBar: true, modeBarButtons: [["zoomIn2d", "zoomOut2d", "autoScale2d"]], doubleClick: "autosize",
  });
  if (map.radius) followView(element, map);
  element.on("plotly_click", ({ points }) => points[0].customdata === undefined || onPick(points[0].customdata));
  return (route) => Plotly.react(element, traces(route), element.layout);
}
