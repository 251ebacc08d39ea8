// What every page's charts share. Colours come from the style sheet.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const PALETTE = ["#2468ac", "#e07b1a", "#1e8a68", "#9a5fc7", "#8a5a44", "#1aa3b8", "#d667a8", "#7d8a1e"];
const PRINT_WIDTH = 700;
const TOUCH = matchMedia("(pointer: coarse)").matches;

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

// Plotly reads tags and entities in any text that it is given.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const shortened = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

function tooltip([heading, ...lines]) {
  const shown = (line) => plain(shortened(line, 90));
  return [`<b>${shown(heading)}</b>`, ...lines.filter(Boolean).map(shown)].join("<br>");
}

const charts = [];

function plot(element, traces, layout, config = {}) {
  charts.push(element);
  const defaults = {
    width: element.clientWidth,
    font: { family: getComputedStyle(element).fontFamily, size: 11, color: colour("muted") },
    hoverlabel: { bgcolor: "#fff", bordercolor: colour("driving"), font: { color: colour("ink") }, align: "left" },
    hovermode: "closest",
    showlegend: false,
  };
  const onTouch = TOUCH ? { dragmode: false } : {}; // a finger must be able to scroll past a chart
  const options = { displayModeBar: false, displaylogo: false, showTips: false, doubleClick: "reset", ...config };
  Plotly.newPlot(element, traces, { ...defaults, ...layout, ...onTouch }, options);
}

function fitCharts(fixedWidth) {
  for (const element of charts) {
    const width = fixedWidth ?? element.parentElement.clientWidth;
    if (width !== element.layout.width) Plotly.relayout(element, { width });
  }
}

// Plotly's own resizing waits for a timer, and printing does not.
let printing = false;
addEventListener("beforeprint", () => {
  printing = true;
  fitCharts(PRINT_WIDTH);
});
addEventListener("afterprint", () => {
  printing = false;
  requestAnimationFrame(() => fitCharts());
});
new ResizeObserver(() => requestAnimationFrame(() => printing || fitCharts())).observe(document.body);
