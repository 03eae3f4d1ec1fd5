"use strict";
/** @typedef {{id: number, flavour: string, text: string}} Item */
/** @typedef {{rule?: string, text?: string, edge?: string[][], item?: Item, to?: string}} Move */
/** @typedef {{from: string, to: string, by: ?string}} Link */
/** @typedef {{strategy: string, kickOut: string, verdict: string, edges: string[][], events: Move[],
 *             cut: boolean, cycle: Link[], explanation: string[]}} Run */
/** @typedef {[number, number]} Point */

/** @type {{name: string, runs: Run[]}[]} */
const problems = JSON.parse(document.getElementById("data").textContent);
const chooser = /** @type {HTMLSelectElement} */ (document.getElementById("problem"));
const slider = /** @type {HTMLInputElement} */ (document.getElementById("slider"));
/** @type {Object<string, Point>} */
const PLACES = {
  "G/N": [52, 26], "G/R": [118, 26], "D/N": [26, 86], "D/R": [144, 86], "W/N": [52, 146], "W/R": [118, 146],
};
const RADIUS = 15;
const LISTED = 30;

/** Strings become text nodes, never markup.
 * @param {string} tag @param {Object<string, string|number>} attributes @param {...(Node|string)} children */
function make(tag, attributes, ...children) {
  const drawn = ["svg", "g", "path", "circle", "text"].includes(tag);
  const node = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** @param {Point} from @param {Point} to @param {number} distance @returns {Point} */
function towards([x, y], [toX, toY], distance) {
  const length = Math.hypot(toX - x, toY - y) || 1;
  return [x + ((toX - x) * distance) / length, y + ((toY - y) * distance) / length];
}

/** A curve between two nodes, pulled towards two control points.
 * @param {Point} from @param {Point} first @param {Point} second @param {Point} to @param {string} style */
function arrow(from, first, second, to, style) {
  const [start, tip, base] = [towards(from, first, RADIUS), towards(to, second, RADIUS), towards(to, second, RADIUS + 7)];
  const [dx, dy] = [(tip[1] - base[1]) / 2, (base[0] - tip[0]) / 2];
  return make("g", { class: style },
    make("path", { class: "edge", d: `M${start} C${first} ${second} ${base}` }),
    make("path", { class: "tip", d: `M${tip} L${base[0] + dx},${base[1] + dy} L${base[0] - dx},${base[1] - dy}Z` }));
}

/** @param {Point} place @param {string} label */
function node([x, y], label) {
  return make("g", {}, make("circle", { class: "node", cx: x, cy: y, r: RADIUS }), make("text", { x, y }, label));
}

/** @param {Run} run @param {string[]} [used] */
function graph(run, used) {
  const edges = run.edges.map(([by, target]) => {
    const [from, to] = [PLACES[by], PLACES[target]];
    const style = used && used[0] === by && used[1] === target ? "used" : "";
    if (by !== target) {
      /** @type {Point} */
      const middle = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
      return arrow(from, middle, middle, to, style);
    }
    const outside = from[0] + (from[0] < 85 ? -38 : 38);
    return arrow(from, [outside, from[1] - 22], [outside, from[1] + 22], to, style);
  });
  edges.sort((a, b) => a.classList.length - b.classList.length);
  const nodes = Object.entries(PLACES).map(([flavour, place]) => node(place, flavour));
  return make("svg", { class: "graph", viewBox: "-10 0 190 170", role: "img", "aria-label": "Can-rewrite graph" }, ...edges, ...nodes);
}

/** @param {Link[]} links */
function cycle(links) {
  /** @param {number} turn @param {number} scale @returns {Point} */
  const at = (turn, scale) => {
    const angle = Math.PI + (2 * Math.PI * turn) / links.length;
    return [190 + 110 * scale * Math.cos(angle), 70 + 42 * scale * Math.sin(angle)];
  };
  const bulge = links.length === 1 ? 1.4 : 1.2;
  const parts = links.flatMap((link, i) => {
    const [x, y] = at(i + 0.5, links.length === 1 ? 0.7 : 1.2);
    return [
      arrow(at(i, 1), at(i + 0.3, bulge), at(i + 0.7, bulge), at(i + 1, 1), ""),
      make("text", { x, y }, `${link.from} → ${link.to}` + (link.by ? ` by ${link.by}` : "")),
      node(at(i, 1), link.from.length > 4 ? link.from.slice(0, 3) + "…" : link.from),
    ];
  });
  return make("svg", { class: "cycle", viewBox: "0 0 380 140", role: "img", "aria-label": "Rewriting cycle" }, ...parts);
}

/** @param {Run} run */
const stepsOf = (run) => run.events.filter((event) => event.rule).length + 1;

/** @param {Item} item */
const isGiven = (item) => Number(item.flavour[0] === "G");

/** The state after `step` rules. The step after the last rule shows the verdict.
 * @param {Run} run @param {number} step */
function replay(run, step) {
  /** @type {Map<number, Move>} */
  let places = new Map();
  /** The open scopes, each with what was where outside it.
   * @type {{name: string, outside: Map<number, Move>}[]} */
  const scopes = [];
  let [last, current, seen] = [undefined, undefined, 0];
  for (const event of run.events) {
    if (event.rule && seen++ === step) return { places, scopes, last, current, finished: false };
    if (event.rule) last = event;
    if (event.to === "current") current = event.item;
    if (event.item) places.set(event.item.id, event);
    if (event.rule === "enter") {
      scopes.push({ name: event.text, outside: places });
      // A scope sees only the Givens outside it.
      places = new Map([...places].filter(([, { item, to }]) => to === "inert" && isGiven(item)));
    }
    if (event.rule === "leave") places = scopes.pop().outside;
    if (event.rule === "enter" || event.rule === "leave") current = undefined;
  }
  return { places, scopes, last, current, finished: step > seen };
}

/** @param {Item[]} items @param {Item} [moved] */
function list(items, moved) {
  const rows = items.slice(0, LISTED).map((item) => make("li", { class: item.id === moved?.id ? "moved" : "" }, item.text));
  if (items.length > LISTED) rows.push(make("li", { class: "none" }, `and ${items.length - LISTED} more`));
  return make("ul", {}, ...(rows.length ? rows : [make("li", { class: "none" }, "empty")]));
}

/** @param {Run} run @param {number} step */
function panel(run, step) {
  const { places, scopes, last, current, finished } = replay(run, step);
  const within = (place) => [...places.values()].filter(({ to }) => to === place).map(({ item }) => item);
  const inert = Object.keys(PLACES).map((flavour) => within("inert").filter((item) => item.flavour === flavour));
  const groups = inert.filter((items) => items.length).map((items) => list(items, finished ? undefined : last?.item));
  const ending = (run.cut ? ["The trace stops at its limit."] : []).concat(run.explanation).join("\n");
  const [rule, text] = finished ? [run.verdict, ending] : last ? [last.rule, last.text] : ["start", "Givens go first."];
  const looping = finished && run.cycle.length > 0;
  return make("section", {},
    make("h2", {}, run.strategy, make("span", { class: `verdict ${run.verdict}` }, run.verdict)),
    make("div", { class: "rule" }, make("b", {}, rule), make("pre", {}, text)),
    make("div", { class: "columns" },
      make("div", {},
        ...(scopes.length ? [make("h3", {}, "Inside"), make("div", { class: "scopes" }, list(scopes.map(({ name }) => ({ id: -1, flavour: "", text: name }))))] : []),
        make("h3", {}, "Work item"), list(current && (!finished || looping) ? [current] : []),
        make("h3", {}, "Work list"), make("div", { class: "work" }, list(within("work").sort((a, b) => isGiven(b) - isGiven(a)), last?.item)),
        make("h3", {}, "Inert set"), make("div", { class: "inert" }, ...(groups.length ? groups : [list([])]))),
      make("div", {}, make("h3", {}, "Can rewrite"), graph(run, !finished || looping ? last?.edge?.[0] : undefined),
        make("h3", {}, "Kick-out"), make("p", { class: "policy" }, run.kickOut))),
    ...(looping ? [make("h3", {}, "The loop"), cycle(run.cycle)] : []));
}

/** @param {number} problem @param {number} step */
function show(problem, step) {
  chooser.selectedIndex = Math.max(0, Math.min(problem, problems.length - 1));
  const { name, runs } = problems[chooser.selectedIndex];
  const last = Math.max(...runs.map(stepsOf));
  slider.max = String(last);
  slider.value = String(Math.min(step, last));
  document.title = `${name} · rolesolve`;
  document.getElementById("position").textContent = `step ${slider.value} of ${slider.max}`;
  document.getElementById("runs").replaceChildren(...runs.map((run) => panel(run, slider.valueAsNumber)));
}

/** @param {number} steps */
const move = (steps) => show(chooser.selectedIndex, Math.max(0, slider.valueAsNumber + steps));
const KEYS = {
  ArrowLeft: () => move(-1),
  ArrowRight: () => move(1),
  Home: () => move(-Infinity),
  End: () => move(Infinity),
  p: () => show(chooser.selectedIndex - 1, 0),
  n: () => show(chooser.selectedIndex + 1, 0),
};

problems.forEach(({ name }) => chooser.append(make("option", {}, name)));
chooser.addEventListener("change", () => show(chooser.selectedIndex, 0));
slider.addEventListener("input", () => move(0));
document.getElementById("back").addEventListener("click", KEYS.ArrowLeft);
document.getElementById("forward").addEventListener("click", KEYS.ArrowRight);
document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key]();
});
// A link may name a step, as in page.html#12.
show(0, Number(location.hash.slice(1)) || 0);
