"use strict";
// Shows what _report.py worked out. State 0 is the plan; state 1 + n is the best plan at n percent.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const map = byId("map");
const slider = byId("slider");
const INK = "#222";
let stateNumber = 0;

// Plotly reads its text as a subset of HTML.
const literal = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const GREY = "#9a9a9a";
const colourOf = (view) => {
  const leftOut = new Set(view.leftOut);
  return view.facility.map((facility, v) => (leftOut.has(v) ? GREY : data.colours[facility]));
};
const trace = (points, rest) => ({
  type: "scatter", x: points.map((p) => p[0]), y: points.map((p) => p[1]), hoverinfo: "skip", ...rest,
});

function element(tag, content) {
  const node = document.createElement(tag);
  node.append(...content);
  return node;
}

function siteItem([line, href]) {
  const link = Object.assign(element("a", ["Open on a map"]), { href, target: "_blank", rel: "noreferrer" });
  return element("li", href ? [line, " ", link] : [line]);
}

function fillTable(id, rows, header) {
  const heading = byId(id).tHead.rows[0];
  if (header) heading.replaceChildren(...header.map((name) => Object.assign(element("th", [name]), { scope: "col" })));
  const cell = (text, i) => {
    const node = element("td", [text]);
    node.dataset.name = heading.cells[i].textContent;
    node.classList.toggle("short", text.length < 24);
    return node;
  };
  byId(id).tBodies[0].replaceChildren(...rows.map((row) => element("tr", row.map(cell))));
}

// Reserve and return the first offset, in pixels, that keeps a box clear of those taken.
function findRoom(taken, [x, y], [wide, high], moves) {
  const [width, height] = [0, 1].map((axis) => data.box[1][axis] - data.box[0][axis]);
  const pixels = 0.9 * Math.min(map.clientWidth / width, map.clientHeight / height / data.aspect);
  const [left, top] = [x, -y * data.aspect].map((value) => (Number.isFinite(pixels) ? value * pixels : 0));
  const move = moves.find(([a, b]) => taken.every(([u, v, w, h]) =>
    2 * Math.abs(left + a - u) > wide + w || 2 * Math.abs(top + b - v) > high + h));
  if (move) taken.push([left + move[0], top + move[1], wide, high]);
  return move;
}

// Return the labels of the facilities, the worst-served place and others. The last need room.
function vertexLabels(state, placement, view, taken, numbers) {
  const badgeShift = new Map(numbers.map((badge) => [Number(badge.name), [badge.ax, badge.ay]]));
  const sites = state.labelled.map((i) => [placement.sites[i], state.names[i], true, false, data.colours[i], badgeShift.get(i)]);
  const worst = view.route.slice(0, 1).map((xy) => [xy, view.worst[0][0], sites.length === 0, true]);
  const known = new Set([...sites, ...worst].map(([, label]) => label));
  const others = data.named.slice(0, map.clientWidth > 600 ? undefined : 5).filter((v) => !known.has(data.labels[v])).map((v) => [data.xy[v], data.labels[v]]);
  return [...sites, ...worst, ...others].flatMap(([[x, y], whole, isBold, isWorst, colour, [across, down] = [0, 0]]) => {
    // Plotly shrinks the map to fit its labels.
    const room = map.clientWidth > 600 ? 60 : 16;
    const label = whole.length > room ? `${whole.slice(0, room - 1)}…` : whole;
    const [wide, near] = [(isBold ? 7.5 : 6.2) * label.length, isBold || isWorst ? 23 : 14];
    const moves = [near, 24, ...(isBold ? [37] : [])].flatMap((gap) => [[0, gap], [0, -gap], [-wide / 2 - gap, 0], [wide / 2 + gap, 0]])
      .map(([a, b]) => [a + across, b + down]);
    const move = findRoom(taken, [x, y], [wide, 13], moves) ?? (isWorst && moves[0]);
    const text = isBold ? `<b>${literal(label)}</b>` : literal(label);
    return move ? [{ x, y, text, xshift: move[0], yshift: -move[1], showarrow: false, borderpad: 0, bordercolor: colour, xanchor: "center", yanchor: "middle",
      font: { size: isBold ? 12 : 11, color: INK }, bgcolor: "rgba(255,255,255,0.75)" }] : [];
  });
}

// Return a numbered badge for each site: on it, or pointing to it if that room is taken.
function badges(state, placement, view, taken) {
  const all = [...placement.sites.keys()];
  const fresh = all.slice(data.existing);
  const numbered = all.length <= 60 ? [...fresh, ...all.slice(0, data.existing)] : fresh.length <= 60 ? fresh : [];
  return numbered.map((i) => {
    const [x, y] = placement.sites[i];
    const moves = [[0, 0], [0, -36], [0, 36], [44, 0], [-44, 0], [44, -36], [-44, 36]];
    const [ax, ay] = findRoom(taken, [x, y], [26, 26], moves) ?? [0, 0];
    const up = view.working.includes(i);
    const isFilled = up && i >= data.existing;
    return {
      name: `${i}`, x, y, ax, ay, showarrow: Boolean(ax || ay), arrowhead: 0, arrowwidth: 1.2, arrowcolor: INK,
      text: `<b>${i + 1}${up ? "" : " down"}</b>`, hovertext: literal(state.siteNames[i] ?? ""), width: up && i < 99 ? 18 : null,
      font: { size: 13, color: isFilled ? "#fff" : INK }, bgcolor: isFilled ? data.colours[i] : "#fff", borderpad: 2,
      bordercolor: up && !isFilled ? data.colours[i] : INK, borderwidth: up && !isFilled ? 2 : 1,
    };
  });
}

function drawScale() {
  if (!data.scale) return;
  const [low, high] = map.layout.xaxis.range;
  const perPixel = (data.scale[0] * (high - low)) / map.clientWidth;
  const power = 10 ** Math.floor(Math.log10(150 * perPixel));
  const length = [5, 2, 1].map((step) => step * power).find((x) => x <= 150 * perPixel) ?? power;
  const [number, unit] = data.scale[1] === "m" && length >= 1000 ? [length / 1000, "km"] : [length, data.scale[1]];
  byId("bar").style.width = `${length / perPixel}px`;
  byId("bar-length").textContent = `${number.toLocaleString("en", { maximumSignificantDigits: 1 })} ${unit}`;
  byId("scale").hidden = false;
}

// Return one trace for each colour, holding the half-edges of its service areas.
function areaTraces(colours) {
  const points = new Map(colours.map((colour) => [colour, []]));
  let start = 0;
  data.lineSizes.forEach((size, line) => {
    const own = points.get(colours[data.lineVertex[line]]);
    own.push(...data.points.slice(start, start + size), [null, null]);
    start += size;
  });
  return [...points].map(([color, own]) => trace(own, { mode: "lines", line: { color, width: data.lineWidth } }));
}

// Return one trace for each colour, with a line from each client to its facility.
function spokeTraces(placement, view, colours) {
  const points = new Map();
  const unreachable = new Set(view.unreachable);
  data.xy.forEach((xy, v) => {
    if (!data.spokeOpacity || !data.hasDemand[v] || unreachable.has(v)) return;
    if (!points.has(colours[v])) points.set(colours[v], []);
    points.get(colours[v]).push(xy, placement.sites[view.facility[v]], [null, null]);
  });
  return [...points].map(([color, own]) => trace(own, { name: "spokes", mode: "lines", opacity: data.spokeOpacity, line: { color, width: 0.7 } }));
}

// An image, unlike a trace, does not widen the view.
function basemapImages() {
  if (!data.basemap) return [];
  const [[left, bottom], [right, top]] = data.basemap.box;
  return [{ source: data.basemap.image, xref: "x", yref: "y", x: left, y: top, sizex: right - left, sizey: top - bottom, sizing: "stretch", layer: "below" }];
}

function mapTraces(state, placement, view) {
  const shrink = Math.min(1, Math.max(0.55, map.clientWidth / 800));
  const colours = colourOf(view);
  const missed = view.leftOut.filter((v) => data.hasDemand[v]);
  return [
    // Without its corners, Plotly would give a straight street a height of two whole units.
    trace(data.box, { name: "corners", mode: "markers", opacity: 0 }),
    ...spokeTraces(placement, view, colours),
    ...areaTraces(colours),
    trace(data.candidates, {
      name: "candidates", mode: "markers",
      marker: { symbol: "diamond", size: (data.candidates.length < 200 ? 9 : 4) * shrink, color: "#fff", line: { width: 1, color: INK } },
    }),
    trace(data.xy, {
      name: "vertices", mode: "markers", hoverinfo: "text", cliponaxis: false,
      hovertext: data.labels.map((label, v) =>
        `${literal(label)}<br>Demand ${data.demand[v]}<br>Served by ${literal(state.names[view.facility[v]] ?? `facility ${view.facility[v] + 1}`)}`),
      marker: { size: data.diameter.map((x) => x * shrink), color: colours, opacity: 1,
        line: { width: data.diameter.map((x) => (x > 4 ? 0.5 : 0)), color: "#fff" } },
    }),
    trace(missed.map((v) => data.xy[v]), {
      name: "left out", mode: "markers",
      marker: { size: missed.map((v) => Math.max(4, data.diameter[v] * shrink)), color: "#fff", opacity: 1, line: { width: 1, color: INK } },
    }),
    trace(view.route, { name: "route", mode: "lines", line: { color: INK, width: 2, dash: "4px,4px" } }),
    trace(view.route.slice(0, 1), {
      name: "worst", mode: "markers", marker: { symbol: "circle-open", size: 26, color: INK, line: { width: 2 } },
    }),
    trace(placement.sites, { name: "sites", mode: "markers", marker: { symbol: "square", size: 7, color: INK } }),
  ];
}

// Update the text, tables and map for the slider's plan and the selected scenario.
function show() {
  const state = data.states[stateNumber];
  const placement = data.placements[state.placement];
  const chosen = document.querySelector("input[name=case]:checked");
  const view = placement.views[chosen ? chosen.value : 0];
  const name = chosen ? state.cases[chosen.value] : "";

  document.querySelectorAll("input[name=case] + span").forEach((label, i) => (label.textContent = state.cases[i]));
  byId("status").textContent = `${name ? name + ": the" : "The"} ${view.status}.` +
    (stateNumber ? ` Best sites for ${stateNumber - 1}%, with expected ${data.worstName} ${state.cost}.` : "");
  byId("case-name").textContent = name && `: ${name}`;
  byId("sites").replaceChildren(...state.sites.map(siteItem));
  byId("apart").textContent = state.apart;
  byId("cost").textContent = state.cost;
  byId("what-if").hidden = stateNumber === 0;
  byId("simple").hidden = state.comparison.length === 0;
  if (slider) byId("chance").textContent = stateNumber ? `${stateNumber - 1}%` : "as planned";
  fillTable("scenarios", state.scenarios, state.header);
  fillTable("worst", view.worst);
  fillTable("comparison", state.comparison);
  if (data.isDrawn) drawMap(state, placement, view);
}

function drawMap(state, placement, view) {
  const ranges = map.layout ? [map.layout.xaxis, map.layout.yaxis] : [{}, {}];
  const taken = [];
  const numbers = badges(state, placement, view, taken);
  Plotly.react(map, mapTraces(state, placement, view), {
    annotations: [...vertexLabels(state, placement, view, taken, numbers), ...numbers],
    images: basemapImages(),
    margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, dragmode: "pan", hovermode: "closest",
    xaxis: { ...ranges[0], visible: false },
    yaxis: { ...ranges[1], visible: false, scaleanchor: "x", scaleratio: data.aspect },
  }, {
    responsive: true, displaylogo: false, displayModeBar: true,
    modeBarButtons: [["zoomIn2d", "zoomOut2d", "autoScale2d"]],
  });
}

// Each key's step across, step up, and change of scale.
const MOVES = {
  ArrowLeft: [-1, 0, 1], ArrowRight: [1, 0, 1], ArrowUp: [0, 1, 1], ArrowDown: [0, -1, 1],
  "+": [0, 0, 0.7], "=": [0, 0, 0.7], "-": [0, 0, 1 / 0.7],
};

map?.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "0") Plotly.relayout(map, { "xaxis.autorange": true, "yaxis.autorange": true });
  const move = MOVES[event.key];
  if (!move) return;
  event.preventDefault();
  const moved = ([low, high], step) => {
    const middle = (low + high) / 2 + (step * (high - low)) / 8;
    return [middle - (move[2] * (high - low)) / 2, middle + (move[2] * (high - low)) / 2];
  };
  Plotly.relayout(map, {
    "xaxis.range": moved(map.layout.xaxis.range, move[0]),
    "yaxis.range": moved(map.layout.yaxis.range, move[1]),
  });
});

document.querySelectorAll("input[name=case]").forEach((input) => input.addEventListener("change", show));
slider?.addEventListener("input", () => {
  stateNumber = Number(slider.value) + 1;
  show();
});
byId("reset")?.addEventListener("click", () => {
  slider.value = slider.defaultValue;
  stateNumber = 0;
  show();
});

// Paper is narrower than most screens, and Plotly does not notice by itself.
addEventListener("beforeprint", () => map && Plotly.relayout(map, { width: 660, height: 460 }));
addEventListener("afterprint", () => map && Plotly.relayout(map, { width: null, height: null, autosize: true }));
map?.style.setProperty("--tallness", data.tallness);
show();
map?.on("plotly_afterplot", drawScale);
if (map) drawScale();
