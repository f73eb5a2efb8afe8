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
const colour = (facility) => data.colours[facility % data.colours.length];
const trace = (points, rest) => ({
  type: "scatter", x: points.map((p) => p[0]), y: points.map((p) => p[1]), hoverinfo: "skip", ...rest,
});

function element(tag, content) {
  const node = document.createElement(tag);
  node.append(...content);
  return node;
}

function fillTable(id, rows) {
  const made = rows.map((row) => element("tr", row.map((cell) => element("td", [cell]))));
  byId(id).tBodies[0].replaceChildren(...made);
}

function areaTraces(view) {
  const points = data.colours.map(() => []);
  let start = 0;
  data.lineSizes.forEach((size, line) => {
    const own = points[view.facility[data.lineVertex[line]] % points.length];
    own.push(...data.points.slice(start, start + size), [null, null]);
    start += size;
  });
  return points.map((own, i) => trace(own, { mode: "lines", line: { color: colour(i), width: data.lineWidth } }));
}

function mapTraces(state, placement, view) {
  const works = placement.sites.map((_, i) => view.working.includes(i));
  const roomy = data.labels.length <= map.clientWidth / 25;
  return [
    ...areaTraces(view),
    trace(data.xy, {
      name: "vertices", mode: "markers+text", hoverinfo: "text", textposition: "bottom center",
      text: data.labels.map((label) => (roomy || label === view.worst[0]?.[0] ? literal(label) : "")),
      textfont: { size: 11, color: INK, shadow: "auto" }, cliponaxis: false,
      hovertext: data.labels.map((label, v) =>
        `${literal(label)}<br>Demand ${data.demand[v]}<br>Served by facility ${view.facility[v] + 1}`),
      marker: { size: data.diameter, color: view.facility.map(colour), opacity: 1, line: { width: 0 } },
    }),
    trace(view.route, { name: "route", mode: "lines", line: { color: INK, width: 2, dash: "4px,4px" } }),
    trace(view.route.slice(0, 1), {
      name: "worst", mode: "markers", marker: { symbol: "circle-open", size: 26, color: INK, line: { width: 2 } },
    }),
    trace(placement.sites, {
      name: "sites", mode: "markers+text", hoverinfo: "text", hovertext: state.sites.map(literal),
      text: works.map((up, i) => `<b>${i + 1}${up ? "" : " (down)"}</b>`),
      textposition: works.map((_, i) => (i % 2 ? "top right" : "top left")),
      textfont: { size: 14, color: INK, shadow: "auto" },
      marker: {
        symbol: "star", size: 20, line: { color: INK, width: 1.2 },
        color: works.map((up, i) => (up ? colour(i) : "#fff")),
      },
    }),
  ];
}

function show() {
  const state = data.states[stateNumber];
  const placement = data.placements[state.placement];
  const chosen = document.querySelector("input[name=case]:checked");
  const view = placement.views[chosen ? chosen.value : 0];
  const name = chosen ? chosen.parentElement.textContent.trim() : "";

  byId("status").textContent = `${name ? name + ": the" : "The"} worst cost is ${view.cost}` +
    (view.worst.length ? `, at ${view.worst[0][0]}.` : ".") +
    (stateNumber ? ` Best sites for ${stateNumber - 1}%, with expected worst cost ${state.cost}.` : "");
  byId("case-name").textContent = name && `: ${name.toLowerCase()}`;
  byId("sites").replaceChildren(...state.sites.map((line) => element("li", [line])));
  byId("cost").textContent = state.cost;
  byId("what-if").hidden = stateNumber === 0;
  byId("simple").hidden = state.comparison.length === 0;
  if (slider) byId("chance").textContent = stateNumber ? `${stateNumber - 1}%` : "as planned";
  fillTable("scenarios", state.scenarios);
  fillTable("worst", view.worst);
  fillTable("comparison", state.comparison);

  const ranges = map.layout ? [map.layout.xaxis, map.layout.yaxis] : [{}, {}];
  Plotly.react(map, mapTraces(state, placement, view), {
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

map.addEventListener("keydown", (event) => {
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
addEventListener("beforeprint", () => Plotly.relayout(map, { width: 660, height: 460 }));
addEventListener("afterprint", () => Plotly.relayout(map, { width: null, height: null, autosize: true }));
show();
