// Who is signed in. The proxy enforces roles: the page only leaves out what it would refuse.
import { holderOf, keepToken, keptToken } from "./api.js";
import { ask } from "./dialogs.js";
import { byId, setText } from "./dom.js";
import { refreshPage } from "./live.js";

let user = null;

export const isSignedIn = () => user?.signed_in === true;

export async function identify() {
  const token = keptToken();
  const holder = await holderOf(token);
  if (token === keptToken()) show(holder);
}

/** Elements with a `data-needs` that the user lacks are hidden by the styles. */
function show(holder) {
  user = holder;
  const everywhere = user.psaps.length === 0;
  const rights = {
    operator: user.role !== "viewer",
    everywhere,
    admin: user.role === "admin" && everywhere,
  };
  // Somebody who has not signed in is offered everything, and is asked for a token on the first change.
  const lacks = Object.keys(rights).filter((right) => isSignedIn() && !rights[right]);
  document.body.dataset.lacks = lacks.join(" ");
  setText(byId("user"), isSignedIn() ? `${user.name} (${user.role})` : "");
  byId("sign-in").hidden = isSignedIn();
  byId("sign-out").hidden = !isSignedIn();
}

export function forgetUser() {
  user = null;
  keepToken(null);
}

export function signIn() {
  setText(byId("token-wrong"), "");
  return ask(byId("token-dialog"), async () => {
    const token = byId("token").value.trim();
    byId("token").value = "";
    const answer = await holderOf(token).catch((failure) => failure);
    if (answer.signed_in) {
      keepToken(token);
      show(answer);
      refreshPage();
      return true;
    }
    setText(byId("token-wrong"), answer.status === 0 ? "The proxy did not answer." : "That token is not known.", "bad");
    return false;
  });
}

byId("sign-in").addEventListener("click", signIn);
byId("sign-out").addEventListener("click", () => {
  forgetUser();
  // Nothing that the user saw may stay on the page.
  location.reload();
});
