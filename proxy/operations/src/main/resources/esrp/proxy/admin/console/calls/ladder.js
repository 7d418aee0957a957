// A call's messages as arrows between a line for each party. A click on one shows its text.
import { aside, html } from "../base/dom.js";
import { duration } from "../base/format.js";

const PARTIES = { caller: "Caller", psap: "PSAP", lis: "Location server", ecrf: "ECRF" };
const PROXY = "proxy";

const lineOf = ({ party, peer }) => `${party} ${peer}`;

/** Date.parse drops what is finer than a millisecond. */
const micros = (time) => Date.parse(time) * 1000 + Number(/\.\d{3}(\d{3})/.exec(time)?.[1] ?? 0);

export function ladder(messages) {
  const peers = [...new Map(messages.map((message) => [lineOf(message), message])).values()];
  const callers = peers.filter(({ party }) => party === "caller");
  const others = peers.filter(({ party }) => party !== "caller");
  const lines = [...callers.map(lineOf), PROXY, ...others.map(lineOf)];
  const head = (title, address) =>
    html("div", { title: address }, html("strong", {}, title), html("span", { class: "aside clip" }, address));
  const peerHead = ({ party, peer }) => head(PARTIES[party] ?? party, peer.replace(/^https?:\/\//, ""));
  const start = micros(messages[0].time);
  return html(
    "div",
    { class: "ladder", style: `--lines: ${lines.length}` },
    html("header", {}, html("span", {}), callers.map(peerHead), head("This proxy", ""), others.map(peerHead)),
    messages.map((message) => rung(message, lines, start)),
  );
}

function rung(message, lines, start) {
  const { time, direction, summary, transport, peer, text } = message;
  const ends = [lines.indexOf(lineOf(message)), lines.indexOf(PROXY)];
  const [from, to] = direction === "in" ? ends : ends.reverse();
  const status = Number(/^\d{3}\b/.exec(summary)?.[0]);
  const tone = status >= 400 ? "bad" : status >= 200 && "good";
  // Each line runs between two columns of the grid, which begins with a column for the time.
  const columns = `${2 * Math.min(from, to) + 3} / ${2 * Math.max(from, to) + 3}`;
  return html(
    "details",
    { class: "rung", "data-key": `${time} ${direction}` },
    html(
      "summary",
      {},
      aside(`+${duration(micros(time) - start)}`),
      html(
        "span",
        { class: `arrow ${to > from ? "right" : "left"}`, style: `grid-column: ${columns}`, "data-tone": tone },
        summary,
      ),
    ),
    html(
      "pre",
      {},
      aside(`${time}, ${direction === "in" ? "from" : "to"} ${peer} over ${transport.toUpperCase()}\n`),
      text,
    ),
  );
}
