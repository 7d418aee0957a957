// The top bar: the proxy's health, its service state, and reloading.
import { change, read } from "./api.js";
import { ask, confirmed, toast } from "./dialogs.js";
import { byId, html, setText } from "./dom.js";
import { number, words } from "./format.js";

let service;

export async function refreshStatus() {
  const status = await read("status");
  document.body.classList.remove("unreachable");
  document.title = `${status.name} · ESRP`;
  setText(byId("name"), status.name);
  setText(byId("health"), status.ready ? "Ready" : "Starting or draining", status.ready ? "good" : "warning");
  const failing = status.ecrf_servers_failing;
  byId("ecrf").hidden = failing === 0;
  setText(
    byId("ecrf"),
    `ECRF: ${failing} of ${status.ecrf_servers} failing`,
    failing < status.ecrf_servers ? "warning" : "bad",
  );
  setText(byId("active"), number(status.calls_in_queues));
  setText(byId("active-note"), `${number(status.calls_in_setup)} not yet answered`);
  showService(status.service_state);
  return status;
}

export function showUnreachable() {
  document.body.classList.add("unreachable");
  setText(byId("health"), "No answer from the proxy: this page is out of date", "bad");
}

function showService(state) {
  service = state;
  setText(byId("service"), `Service: ${words(state.state)}`, state.state === "Normal" ? null : "warning");
}

function offer(select, values, chosen) {
  select.replaceChildren(...values.map((value) => html("option", { value }, words(value))));
  select.value = chosen;
}

async function setService() {
  if (!service) return;
  const [state, posture, reason] = ["service-state", "service-posture", "service-reason"].map(byId);
  offer(state, service.states, service.state);
  offer(posture, service.postures, service.posture);
  reason.value = service.reason;
  if (!(await ask("service-dialog"))) return;
  const set = await change("PUT", "service-state", {
    state: state.value,
    posture: posture.value,
    reason: reason.value,
  });
  if (!set) return;
  showService(set);
  toast(`The service state is now: ${words(set.state)}.`);
}

async function reload() {
  const consequence =
    "The file is read again, with its certificates, areas and policies. If any is invalid, nothing changes.";
  if (!(await confirmed("Reload the configuration?", consequence, "Reload"))) return;
  const done = await change("POST", "reload");
  if (done?.need_restart.length)
    toast(`Reloaded, but these need a restart: ${done.need_restart.join(", ")}.`, "warning");
  else if (done) toast("Reloaded.");
}

byId("service").addEventListener("click", setService);
byId("reload").addEventListener("click", reload);
