// Each queue's load and state, and closing and opening it.
import { change, read } from "./api.js";
import { confirmed, toast } from "./dialogs.js";
import { byId, html, setText, showAll } from "./dom.js";
import { count, number, shortName, words } from "./format.js";

const TONES = { open: "good", full: "warning", down: "bad", out_of_service: "warning" };

export async function refreshQueues() {
  const { queues, omitted } = await read("queues");
  const open = queues.filter((queue) => queue.state === "open").length;
  setText(byId("queues-note"), `${open} of ${queues.length} open${omitted ? `, ${number(omitted)} not shown` : ""}`);
  showAll(byId("queues"), queues, (queue) => queue.uri, create, update);
}

function create({ uri }) {
  const button = html("button", { type: "button", class: "quiet" });
  const row = html(
    "li",
    { class: "queue" },
    html("span", { class: "name clip", title: uri }, shortName(uri)),
    html("span", { class: "load aside" }),
    html("span", { class: "about aside clip" }, html("strong", {}), " · ", html("span", { class: "role" })),
    button,
    html("span", { class: "bar" }, html("span", {})),
  );
  button.addEventListener("click", () => (row.dataset.state === "closed" ? set("open", uri) : close(uri)));
  return row;
}

function update(row, queue) {
  const { calls, capacity, state } = queue;
  const verb = state === "closed" ? "Reopen" : "Close";
  row.dataset.state = state;
  row.dataset.tone = TONES[state] ?? "";
  row.querySelector(".bar").hidden = capacity === 0;
  row.style.setProperty("--load", `${capacity ? Math.min(100, (100 * calls) / capacity) : 0}%`);
  setText(row.querySelector("strong"), words(state));
  setText(row.querySelector(".role"), role(queue));
  setText(row.querySelector(".load"), capacity ? `${calls} / ${capacity}` : count(calls, "call"));
  setText(row.querySelector("button"), verb);
  row.querySelector("button").ariaLabel = `${verb} ${shortName(queue.uri)}`;
}

function role(queue) {
  const roles = queue.psaps.map(({ uri, tier }) => (tier > 1 ? `Tier ${tier} for ${shortName(uri)}` : shortName(uri)));
  if (queue.default_route) roles.unshift("Default route");
  return roles.join(" · ") || "From a mapping or rule";
}

async function close(uri) {
  const consequence = `${uri} will get new calls only when no other queue can take them. Its calls go on. It stays closed, through restarts, until it is opened.`;
  if (await confirmed(`Close ${shortName(uri)}?`, consequence, "Close queue")) await set("close", uri);
}

async function set(verb, uri) {
  const queue = await change("POST", `queues/${verb}`, { uri });
  if (!queue) return;
  const done = `${verb === "close" ? "Closed" : "Opened"} ${shortName(uri)}`;
  if (queue.saved) toast(`${done}.`);
  else toast(`${done}, but state-dir cannot be written, so a restart may undo it.`, "warning");
  await refreshQueues();
}
