// Cost and unserved orders against the setting, with one line for each combination of the other settings.
"use strict";

const NUMERIC = DATA.points.every((point) => typeof point.setting === "number");
const SERIES = [...new Set(DATA.points.map((point) => point.series))];
const position = (point) => (NUMERIC ? point.setting : plain(point.setting));

function curve(key, name, index) {
  const points = DATA.points.filter((point) => point.series === name);
  if (NUMERIC) points.sort((a, b) => a.setting - b.setting);
  const color = PALETTE[index % PALETTE.length];
  const fill = points.map((point) => (key === "cost" && point.unassigned ? "#fff" : color));
  return {
    x: points.map(position), y: points.map((point) => point[key]), cliponaxis: false,
    name: plain(name), showlegend: Boolean(name), hoverinfo: name ? "x+y+name" : "x+y",
    mode: "lines+markers", line: { color }, marker: { size: 9, color: fill, line: { color, width: 2 } },
  };
}

function referenceLine(key) {
  const level = DATA.reference[key];
  return {
    type: "line", xref: "paper", x0: 0, x1: 1, y0: level, y1: level,
    line: { color: colour("muted"), width: 1.5, dash: "dash" },
    name: plain(DATA.reference.setting), showlegend: true, layer: "below",
  };
}

function drawSweep(key, yaxis) {
  const axis = { gridcolor: colour("rule"), zeroline: false, fixedrange: true, automargin: true, ticklabelstandoff: 6 };
  const scale = NUMERIC ? { tickvals: [...new Set(DATA.points.map(position))] } : { type: "category" };
  plot(document.getElementById(key), SERIES.map((name, index) => curve(key, name, index)), {
    height: 340, margin: { l: 56, r: 12, t: 12, b: 44 },
    showlegend: true, legend: { itemclick: false, itemdoubleclick: false, orientation: "h", y: 1, yanchor: "bottom" },
    xaxis: { ...axis, ...scale, title: { text: plain(DATA.axis) } }, yaxis: { ...axis, ...yaxis },
    shapes: DATA.reference ? [referenceLine(key)] : [],
  });
}

const mostUnserved = Math.max(1, DATA.reference?.unassigned ?? 0, ...DATA.points.map((point) => point.unassigned));
drawSweep("cost", { tickformat: ",.10~r", hoverformat: ",.2~f" });
drawSweep("unassigned", { range: [0, mostUnserved * 1.1], ...(mostUnserved < 6 && { dtick: 1 }) });
