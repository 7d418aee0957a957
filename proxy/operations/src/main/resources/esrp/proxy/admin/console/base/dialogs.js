// What all dialogs share, and the toast.
import { byId, html, setText } from "./dom.js";
import { words } from "./format.js";

const TOAST_MILLIS = { good: 4000, warning: 12_000, bad: 12_000 };
let toastTimer;

for (const button of document.querySelectorAll("dialog .cancel")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}

/** Shows a dialog until it is cancelled or `submit` gives true, and says which it was. */
export function ask(dialog, submit) {
  let busy = false;
  dialog.returnValue = "";
  dialog.querySelector("form").onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    if (await submit()) dialog.close("done");
    busy = false;
  };
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "done");
  });
}

export const field = (label, name, attributes) =>
  html("label", {}, label, html("input", { name, maxlength: 200, autocomplete: "off", ...attributes }));

export function select(label, name, values, chosen) {
  const option = (value) => html("option", { value, selected: value === chosen }, words(value));
  return html("label", {}, label, html("select", { name }, values.map(option)));
}

/** A row of choices, of which one is taken. */
export function choices(legend, name, labels, chosen) {
  const choice = ([value, label]) =>
    html("label", {}, html("input", { type: "radio", name, value, checked: value === chosen }), label);
  return html("fieldset", { class: "choices" }, html("legend", {}, legend), Object.entries(labels).map(choice));
}

export function toast(text, tone = "good") {
  setText(byId("toast"), text, tone);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => setText(byId("toast"), ""), TOAST_MILLIS[tone]);
}
