// Choosing a service area, and dropping cached mappings.
import { change, read } from "./api.js";
import { confirmed, toast } from "./dialogs.js";
import { byId, html, setText, showAll } from "./dom.js";
import { clock, count, number, shortName } from "./format.js";
import { showAreas } from "./map.js";

/** Areas are large, so they are fetched seldom: sooner if the cache has changed size. */
const MIN_MILLIS = 5000;
const MAX_MILLIS = 30_000;
const select = byId("area");
let areas = [];
let omitted = 0;
let cached = 0;
let fetched = { at: -MAX_MILLIS, cached: 0 };

export async function refreshAreas(cachedNow) {
  cached = cachedNow;
  if (performance.now() - fetched.at >= (cached === fetched.cached ? MAX_MILLIS : MIN_MILLIS)) await load();
}

async function load() {
  const answer = await read("areas");
  fetched = { at: performance.now(), cached };
  omitted = answer.omitted;
  areas = answer.areas.map((area) => ({
    ...area,
    name: `${area.name || shortName(area.uri)}${area.contradicted ? " ⚠" : ""}`,
  }));
  areas.sort((a, b) => a.name.localeCompare(b.name));
  const label = ({ name, service }) => (service ? `${name} (${service.replace("urn:service:", "")})` : name);
  const option = (area) => html("option", { value: area.id }, label(area));
  showAll(select, [{ id: "", name: "All areas" }, ...areas], (area) => area.id, option);
  show();
}

const chosen = () => areas.find((area) => area.id === select.value);

function show() {
  const area = chosen();
  const local = areas.filter(({ source }) => source === "boundaries").length;
  const contradicted = areas.filter((each) => each.contradicted).length;
  const warning = contradicted ? ` ${number(contradicted)} contradicted by the ECRF, in amber.` : "";
  const all = `${number(areas.length - local)} cached and ${number(local)} local${omitted ? `, ${number(omitted)} not shown` : ""}.${warning} Dots are recent calls.`;
  setText(byId("area-note"), area ? `${area.uri} · ${origin(area)}` : all);
  setText(byId("drop"), area ? "Drop area" : "Drop cache");
  byId("drop").disabled = area?.source === "boundaries";
  showAreas(areas, area, (id) => {
    select.value = id === select.value ? "" : id;
    show();
  });
}

function origin({ source, fresh_until: until, contradicted, contradicted_by: instead }) {
  if (contradicted) return `not trusted: inside it, the ECRF gave ${instead ?? "no mapping"}`;
  if (source === "boundaries") return "a local boundary";
  return source === "cache" ? `cached, fresh until ${clock(until)}` : "cached, expired";
}

async function drop() {
  const area = chosen();
  const title = area ? `Drop the mapping of ${area.name}?` : `Drop all ${count(cached, "cached mapping")}?`;
  const consequence =
    "The next call there asks the ECRF again. If the ECRF is down then, only local areas and the default route are left.";
  if (!(await confirmed(title, consequence, "Drop"))) return;
  const done = await change("DELETE", area ? `mappings/${encodeURIComponent(area.id)}` : "mappings");
  if (done) toast(`Dropped ${count(done.dropped, "mapping")}.`);
  await load();
}

select.addEventListener("change", show);
byId("drop").addEventListener("click", drop);
