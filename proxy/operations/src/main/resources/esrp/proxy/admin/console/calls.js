// The list of recent calls, and searching it.
import { read } from "./api.js";
import { byId, html, setText, showAll } from "./dom.js";
import { callerName, duration, shortName, when, words } from "./format.js";
import { linkedCall, linkTo } from "./link.js";
import { showCalls } from "./map.js";

const LIMIT = 100;
const TYPING_MILLIS = 250;
const NOTHING = {
  complete: "No call matches.",
  limit: "No recent call matches. Older ones are in the files of call records.",
  unreadable: "Calls cannot be listed, because records.file is not a plain file.",
};
const list = byId("calls");
const search = byId("search");
let typing;

/** Rows hold still under the pointer or the keyboard, and a search is not repeated, since it may read far back. */
export async function refreshCalls() {
  if (search.value.trim()) return;
  if (list.matches(":hover, :has(:focus-visible)")) setText(byId("calls-note"), "Paused");
  else await load();
}

async function load() {
  const query = search.value.trim();
  const { calls, searched } = await read(`calls?${new URLSearchParams({ q: query, limit: LIMIT })}`);
  if (query !== search.value.trim()) return;
  setText(byId("calls-note"), query ? `${calls.length}${calls.length === LIMIT ? "+" : ""} found` : "Live");
  byId("calls-empty").hidden = calls.length > 0;
  setText(byId("calls-empty"), query || searched !== "complete" ? NOTHING[searched] : "No calls yet.");
  showAll(list, calls, (call) => call.id, create);
  markLinked();
  showCalls(calls);
}

function create(call) {
  const answered = call.outcome === "answered";
  const remark = answered ? remarkOn(call) : words(call.outcome);
  const link = html(
    "a",
    { class: "call", href: linkTo(call.id), "data-tone": call.tone },
    html("time", { datetime: call.time }, when(call.time)),
    html("span", { class: "clip", title: call.caller }, callerName(call.caller)),
    html(
      "span",
      { class: "went" },
      answered && html("span", { class: "clip", title: call.queue }, shortName(call.queue ?? "")),
      remark && html("span", { class: "badge" }, remark),
    ),
    html("span", { class: "time" }, duration(call.routing_us)),
  );
  return html("li", {}, link);
}

function remarkOn(call) {
  if (call.kind !== "emergency") return words(call.kind);
  if (call.location_source === "default") return "Default location";
  return call.tone === "good" ? "" : "Fallback";
}

/** The list is one stop for Tab: the linked call, else the newest. Arrows move within it. */
function markLinked() {
  const links = [...list.querySelectorAll("a")];
  const linked = links.find((link) => link.parentElement.dataset.key === linkedCall());
  for (const link of links) {
    link.ariaCurrent = link === linked;
    link.tabIndex = link === (linked ?? links[0]) ? 0 : -1;
  }
}

function move(event) {
  const links = [...list.querySelectorAll("a")];
  const at = links.indexOf(event.target);
  const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: links.length - 1 }[event.key];
  if (to === undefined || (at < 0 && event.key !== "ArrowDown")) return;
  event.preventDefault();
  (links[to] ?? (to < 0 ? search : event.target)).focus();
}

list.addEventListener("keydown", move);
search.addEventListener("keydown", move);
search.addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(() => load().catch(() => setText(byId("calls-note"), "The search failed", "bad")), TYPING_MILLIS);
});
addEventListener("hashchange", markLinked);
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.closest("input, dialog")) return;
  event.preventDefault();
  search.select();
  search.focus();
});
