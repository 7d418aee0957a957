// Talks to the proxy, and holds the token.
import { ask, toast } from "./dialogs.js";
import { byId } from "./dom.js";

const PATIENCE_MILLIS = 15_000;

// Built from the origin, because fetch refuses an address that has credentials in it.
const url = (path) => new URL(`api/${path}`, location.origin + location.pathname);

export async function read(path) {
  const response = await fetch(url(path), { signal: AbortSignal.timeout(PATIENCE_MILLIS) });
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

/** Gives the answer, or null if the operator gave up or has been told why it failed. */
export async function change(method, path, content) {
  try {
    let response = await send(method, path, content);
    while (response.status === 401) {
      if (!(await askForToken())) return null;
      response = await send(method, path, content);
    }
    const body = await response.json();
    if (response.ok) return body;
    toast([`That failed: ${body.error}.`, ...(body.problems ?? [])].join("\n"), "bad");
  } catch {
    toast("The proxy did not answer, so the change may not have been made.", "bad");
  }
  return null;
}

function send(method, path, content) {
  const token = sessionStorage.getItem("token");
  const headers = { "Content-Type": "application/json" };
  if (token) headers.Authorization = `Basic ${btoa(String.fromCharCode(...new TextEncoder().encode(`:${token}`)))}`;
  return fetch(url(path), {
    method,
    headers,
    body: JSON.stringify(content),
    signal: AbortSignal.timeout(PATIENCE_MILLIS),
  });
}

async function askForToken() {
  byId("token-wrong").hidden = !sessionStorage.getItem("token");
  remember(null);
  const given = await ask("token-dialog");
  if (given) remember(byId("token").value.trim());
  byId("token").value = "";
  return given;
}

function remember(token) {
  if (token) sessionStorage.setItem("token", token);
  else sessionStorage.removeItem("token");
  byId("lock").hidden = !token;
}

remember(sessionStorage.getItem("token"));
byId("lock").addEventListener("click", () => remember(null));
