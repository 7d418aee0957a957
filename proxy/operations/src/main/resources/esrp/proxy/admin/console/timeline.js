// Why one call went where it did. The words come from the proxy.
import { read } from "./api.js";
import { byId, html, setText } from "./dom.js";
import { callerName, dateAndTime, duration } from "./format.js";
import { linkedCall } from "./link.js";
import { markCall } from "./map.js";

const panel = byId("explanation");

export async function showLinkedCall() {
  const id = linkedCall();
  if (!id) return showNothing("Choose a call, in the list or on the map, to see each step that it took.");
  try {
    const call = await read(`calls/${encodeURIComponent(id)}`);
    if (id === linkedCall()) show(call);
  } catch (error) {
    if (id === linkedCall()) showNothing(`This call cannot be shown: ${error.message}.`);
  }
  byId("why").scrollIntoView({ block: "nearest" });
}

function showNothing(reason) {
  panel.replaceChildren(html("p", { class: "empty" }, reason));
  setText(byId("why-time"), "");
  markCall(null);
}

function show({ summary, tone, timeline, record }) {
  const fact = (name, value) => [html("dt", {}, name), html("dd", {}, value)];
  const raw = html("a", { href: `api/calls/${encodeURIComponent(record.id)}` }, "As JSON");
  panel.replaceChildren(
    html(
      "div",
      { class: "verdict", "data-tone": tone, role: "status" },
      html("h3", {}, callerName(record.caller)),
      html("p", {}, ...breakable(summary)),
    ),
    html("ol", {}, ...timeline.map(step)),
    html(
      "dl",
      { class: "identifiers" },
      ...fact("Call identifier", record.call_identifier),
      ...fact("SIP Call-ID", record.sip_call_id),
      ...fact("Record", raw),
    ),
  );
  setText(byId("why-time"), dateAndTime(record.time));
  markCall({ ...record, tone });
}

/** Lets a long URI wrap at its @. */
const breakable = (text) => text.split(/(?=@)/).flatMap((part) => [html("wbr", {}), part]);

function step({ tone, title, detail, at_us: micros }) {
  return html(
    "li",
    { class: "step", "data-tone": tone },
    html("strong", {}, ...breakable(title)),
    html("span", { class: "aside" }, micros > 0 && `+${duration(micros)}`),
    detail && html("p", {}, detail),
  );
}
