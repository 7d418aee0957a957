// Keeps each panel up to date, for as long as the page is in view.
import { refreshAreas } from "./areas.js";
import { refreshCalls } from "./calls.js";
import { byId } from "./dom.js";
import { refreshQueues } from "./queues.js";
import { refreshStatus, showUnreachable } from "./status.js";
import { showLinkedCall } from "./timeline.js";
import { refreshTraffic } from "./traffic.js";

const REFRESH_MILLIS = 2000;

async function refresh() {
  if (!document.hidden) {
    try {
      const status = await refreshStatus();
      await Promise.allSettled([
        refreshTraffic(),
        refreshQueues(),
        refreshCalls(),
        refreshAreas(status.cached_mappings),
      ]);
    } catch {
      showUnreachable();
    }
  }
  setTimeout(refresh, REFRESH_MILLIS);
}

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  localStorage.setItem("theme", root.dataset.theme === system ? "" : root.dataset.theme);
}

document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "";
byId("theme").addEventListener("click", switchTheme);
addEventListener("hashchange", showLinkedCall);
showLinkedCall();
refresh();
