import { byId, setText } from "./dom.js";

const TOAST_MILLIS = { good: 4000, warning: 12_000, bad: 20_000 };
let toastTimer;

for (const button of document.querySelectorAll("dialog .cancel")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}

/** Shows a dialog, and says whether its form was submitted. */
export function ask(id) {
  const dialog = byId(id);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true }),
  );
}

export function confirmed(title, consequence, verb) {
  setText(byId("confirm-title"), title);
  setText(byId("confirm-text"), consequence);
  setText(byId("confirm"), verb);
  return ask("confirm-dialog");
}

export function toast(text, tone = "good") {
  setText(byId("toast"), text, tone);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => setText(byId("toast"), ""), TOAST_MILLIS[tone]);
}
