// Draws service areas and calls.
import { byId, svg } from "./dom.js";
import { callerName, clock } from "./format.js";
import { linkTo } from "./link.js";
import { boundsOf, centreOf, View } from "./view.js";

const LETTER_PIXELS = 6;
const DRAG_PIXELS = 4;
const ARROW_PIXELS = 40;
const ZOOM_STEP = 1.6;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const map = byId("map");
const [areaLayer, callLayer, nameLayer] = [svg("g", {}), svg("g", {}), svg("g", {})];
const view = new View();
const shown = { areas: [], chosen: undefined, onChoose: undefined, calls: [], marked: null };
/** Until the operator moves it, the map keeps everything in sight. */
let moved = false;
let drag = null;

const hasPosition = (call) => call?.location?.lat !== undefined;
const positionOf = (call) => [call.location.lat, call.location.lon];

export function showAreas(areas, chosen, onChoose) {
  Object.assign(shown, { areas, chosen, onChoose });
  draw();
}

export function showCalls(calls) {
  shown.calls = calls.filter(hasPosition).reverse();
  if (shown.areas.length > 0) drawCalls();
  else draw();
}

export function markCall(call) {
  shown.marked = hasPosition(call) ? call : null;
  if (shown.marked && moved) view.reveal(positionOf(call));
  draw();
}

function draw() {
  // One stray call must not shrink the areas to a speck, unless it is the one that was asked for.
  const places =
    shown.areas.length > 0 ? shown.areas.flatMap((area) => area.rings.flat()) : shown.calls.map(positionOf);
  if (shown.marked) places.push(positionOf(shown.marked));
  byId("map-empty").hidden = places.length > 0;
  Object.assign(view, { width: map.clientWidth, height: map.clientHeight });
  if (!moved && places.length > 0) view.fit(boundsOf(places));
  const chosenLast = shown.areas.toSorted((a, b) => (a === shown.chosen) - (b === shown.chosen));
  const oneForEachName = new Map(shown.areas.map((area) => [area.name, area]));
  areaLayer.replaceChildren(...chosenLast.map(outline));
  nameLayer.replaceChildren(...[...oneForEachName.values()].flatMap(label));
  drawCalls();
}

function outline(area) {
  const d = area.rings.map((ring) => `M${ring.map((place) => view.project(place)).join("L")}Z`).join("");
  const path = svg("path", { class: "area", d }, svg("title", {}, area.name));
  path.classList.toggle("contradicted", area.contradicted);
  path.classList.toggle("stale", area.source === "stale_cache");
  path.classList.toggle("chosen", area === shown.chosen);
  path.style.setProperty("--hue", hueOf(area.uri));
  path.addEventListener("click", () => drag?.far || shown.onChoose(area.id));
  return path;
}

/** A PSAP keeps its colour as areas come and go. It is a blue, since red, amber and green say how a call went. */
const hueOf = (uri) => 195 + [...uri].reduce((hue, letter) => (hue * 31 + letter.charCodeAt(0)) % 113, 0);

/** The area's name, if it fits. */
function label(area) {
  const bounds = boundsOf(area.rings.flat());
  const [x, y] = view.project(centreOf(bounds));
  const width = 2 * (x - view.project([0, bounds.west])[0]);
  return width > area.name.length * LETTER_PIXELS ? [svg("text", { class: "area-name", x, y }, area.name)] : [];
}

function drawCalls() {
  callLayer.replaceChildren(...shown.calls.map(spot));
  if (!shown.marked) return;
  const [cx, cy] = view.project(positionOf(shown.marked));
  const r = Math.max(10, view.pixels(shown.marked.location.radius ?? 0));
  callLayer.append(svg("circle", { class: "halo", cx, cy, r }), spot(shown.marked));
}

function spot(call) {
  const [cx, cy] = view.project(positionOf(call));
  const title = svg("title", {}, `${callerName(call.caller)} at ${clock(call.time)}`);
  const dot = svg("circle", { class: "spot", cx, cy, r: 3.5, "data-tone": call.tone }, title);
  dot.addEventListener("click", () => location.assign(linkTo(call.id)));
  return dot;
}

function move(how) {
  moved = true;
  how();
  draw();
}

map.append(areaLayer, callLayer, nameLayer);
new ResizeObserver(draw).observe(map.parentElement);
byId("zoom-in").addEventListener("click", () => move(() => view.zoom(ZOOM_STEP)));
byId("zoom-out").addEventListener("click", () => move(() => view.zoom(1 / ZOOM_STEP)));
byId("zoom-fit").addEventListener("click", () => {
  moved = false;
  draw();
});
map.parentElement.addEventListener("keydown", (event) => {
  if (!ARROWS[event.key]) return;
  event.preventDefault();
  move(() => view.pan(...ARROWS[event.key].map((direction) => direction * ARROW_PIXELS)));
});
map.addEventListener("pointerdown", (event) => {
  drag = { x: event.clientX, y: event.clientY, far: false };
});
map.addEventListener("pointermove", (event) => {
  if (!drag || event.buttons !== 1) return;
  const [right, down] = [event.clientX - drag.x, event.clientY - drag.y];
  if (!drag.far && Math.hypot(right, down) < DRAG_PIXELS) return;
  drag = { x: event.clientX, y: event.clientY, far: true };
  map.setPointerCapture(event.pointerId);
  move(() => view.pan(right, down));
});
