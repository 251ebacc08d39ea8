// The doors against time, and below them the vehicles at the docks against their limits.
"use strict";

const NAME_LENGTH = 22; // of a row, which may be a store's
const longestName = DATA.docks.plan.doors.reduce((most, door) => Math.max(most, door.name.length), 7);
const DOCK_MARGIN = { l: 16 + 6 * Math.min(longestName, NAME_LENGTH), r: 18, t: 4, b: 22 };

// A time as text, since Plotly would move a number to the browser's time zone.
const instant = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 19);

function timeAxis(span, labels) {
  const style = { showgrid: true, gridcolor: colour("rule"), tickangle: 0, ticklabelstandoff: 4 };
  const own = labels && {
    tickvals: labels.map(([time]) => instant(time)), ticktext: labels.map(([, text]) => text), hoverformat: " ",
  };
  return { type: "date", range: span.map(instant), tickformat: "%H:%M", hoverformat: "%H:%M", ...style, ...own };
}

function nowLine(now) {
  if (now === null) return [];
  const line = { color: colour("now"), width: 2 };
  return [{ type: "line", name: "now", x0: instant(now), x1: instant(now), yref: "paper", y0: 0, y1: 1, line }];
}

// The chart's rows, with a heading above each named group. Thin rows need blank ones around it.
function withHeadings(rows, rowHeight) {
  return rows.flatMap((door, index) => {
    const opensGroup = door.group && door.group !== rows[index - 1]?.group;
    const blank = { ...door, name: "", closed: [], changeovers: [], bars: [] };
    const padding = rowHeight < 14 ? [blank] : [];
    return opensGroup ? [...padding, { ...blank, heading: door.group }, ...padding, door] : [door];
  });
}

function bars(periods, style) {
  return {
    type: "bar", orientation: "h", y: periods.map((period) => period.row),
    base: periods.map((period) => instant(period.start)),
    x: periods.map((period) => (period.end - period.start) * 1000),
    ...style,
  };
}

function groupHeadings(rows) {
  return rows.flatMap(({ heading, overflow }, y) => (heading ? [{
    text: `<b>${plain(shortened(heading, 50))}</b>`, font: { color: colour(overflow ? "excess" : "ink") },
    xref: "paper", x: 0, xanchor: "left", xshift: -DOCK_MARGIN.l, y, showarrow: false, bgcolor: "#fff",
  }] : []));
}

function drawDoors(element, { doors, span, labels, now }) {
  const thinnest = doors.some((door) => door.name && !door.name.startsWith("Door")) ? 14 : 5; // stores keep their names
  const rowHeight = Math.max(thinnest, Math.min(24, Math.floor(700 / doors.length)));
  const rows = withHeadings(doors, rowHeight);
  const backdrop = (periods, paint, width) => bars(
    rows.flatMap((door, row) => door[periods].map(([start, end]) => ({ row, start, end }))),
    { width, marker: { color: colour(paint) }, hoverinfo: "skip" },
  );
  const bookings = rows.flatMap((door, row) => door.bars.map((each) => ({ ...each, row })));
  const bookingBars = bars(bookings, {
    width: 0.84, customdata: bookings.map((each) => each.route),
    hovertext: bookings.map((each) => tooltip(each.about)), hoverinfo: "text",
    text: rowHeight < 14 ? [] : bookings.map((each) => plain(shortened(each.label, 24))),
    textposition: "inside", insidetextanchor: "middle", textangle: 0, textfont: { color: "#fff", size: 10 },
    marker: {
      color: bookings.map((each) => colour(each.colour)),
      line: { color: "#fff", width: rowHeight < 14 ? 0.5 : 1 },
    },
    unselected: { marker: { opacity: 0.3 }, textfont: { color: "#fff" } },
  });
  const named = [...rows.keys()].filter((row) => rows[row].name && row % Math.ceil(12 / rowHeight) === 0);
  plot(element, [backdrop("closed", "closed", 1), bookingBars, backdrop("changeovers", "changeover", 0.4)], {
    height: rows.length * rowHeight + DOCK_MARGIN.t + DOCK_MARGIN.b, margin: DOCK_MARGIN,
    barmode: "overlay", uniformtext: { mode: "hide", minsize: 8 }, xaxis: timeAxis(span, labels),
    yaxis: {
      range: [rows.length - 0.5, -0.5], fixedrange: true, showgrid: false, zeroline: false,
      tickmode: "array", tickvals: named, ticktext: named.map((row) => plain(shortened(rows[row].name, NAME_LENGTH))),
      ticklabelstandoff: 4,
    },
    annotations: groupHeadings(rows), shapes: nowLine(now),
  });
  return bookings;
}

// The top of the scale: it shows the limits unless they are far above the peak.
function scaleTop({ demand, doors, crews }) {
  const most = (counts) => (counts ?? []).reduce((a, b) => Math.max(a, b), 1);
  return Math.max(most(demand), Math.min(Math.max(most(doors), most(crews)), 3 * most(demand) + 10));
}

function drawOccupancy(element, count, { span, labels, now }, top, height) {
  const x = count.times.map(instant);
  const steps = (name, y, line, more) => ({ name, x, y, mode: "lines", line: { shape: "hv", ...line }, ...more });
  const area = (fill) => ({ fill: "tozeroy", fillcolor: colour(fill) });
  const traces = [
    steps("Vehicles", count.demand, { width: 0 }, area("excess")),
    steps("", count.within, { width: 1, color: colour("loading-light") }, { ...area("loading-light"), hoverinfo: "skip" }),
    steps("Unloading", count.unloading, { width: 0 }, area("unloading-light")),
    steps("Doors open", count.doors, { width: 2, color: colour("ink") }),
    steps("Crews", count.crews, { width: 2, color: colour("crew"), dash: "dot" }),
  ];
  plot(element, traces.filter((trace) => trace.y), {
    height, margin: DOCK_MARGIN, hovermode: "x unified", xaxis: timeAxis(span, labels), shapes: nowLine(now),
    yaxis: {
      range: [0, top * 1.08], fixedrange: true, gridcolor: colour("rule"), ticklabelstandoff: 6,
      ...(top < 6 && { dtick: 1 }),
    },
  });
}

function zoomTogether(elements) {
  for (const source of elements) {
    source.on("plotly_relayout", () => {
      const range = source.layout.xaxis.range;
      const behind = elements.filter((other) => String(other.layout.xaxis.range) !== String(range));
      if (behind.length) Plotly.relayout(behind[0], { "xaxis.range": [...range] }); // which passes it on
    });
  }
}

// Draws one plan's charts, and returns the function that highlights a route in them.
function drawDocks(container, onPick) {
  const docks = DATA.docks[container.dataset.docks];
  const doors = container.querySelector(".doors");
  const counts = [...container.querySelectorAll(".occupancy")];
  const bookings = drawDoors(doors, docks);
  counts.forEach((element, index) => {
    const count = docks.counts[index];
    const alike = Object.values(DATA.docks).flatMap((plan) => plan.counts.filter(({ title }) => title === count.title));
    drawOccupancy(element, count, docks, Math.max(...alike.map(scaleTop)), index ? 110 : 170);
  });
  zoomTogether([doors, ...counts]);
  if (onPick) doors.on("plotly_click", ({ points }) => onPick(points[0].customdata));

  return (route) => {
    const own = [...bookings.keys()].filter((index) => bookings[index].route === route);
    Plotly.restyle(doors, { selectedpoints: [own.length ? own : null] }, 1);
    const shapes = own.map((index) => ({
      type: "rect", x0: instant(bookings[index].start), x1: instant(bookings[index].end),
      yref: "paper", y0: 0, y1: 1, fillcolor: `${colour("selected")}22`, line: { color: colour("selected"), width: 2 },
    }));
    for (const element of counts) Plotly.relayout(element, { shapes: [...shapes, ...nowLine(docks.now)] });
  };
}
