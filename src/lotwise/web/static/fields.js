// What the two pages' forms have in common.
import { $, $$ } from "./shared.js";

export const controlsIn = (parent) => $$("[name]", parent);
export const isSet = (control) => control.type === "checkbox" ? control.checked : Boolean(control.value.trim());
export const labelOf = (control) => control.labels[0].firstChild.textContent.trim();
export const aboutPolicy = (name) => $$("#policies option").find((each) => each.value === name)?.dataset.help ?? "";

/** A value that a select does not offer is added, so that it is refused in words. */
export function fill(control, value) {
  const text = [value ?? ""].flat().join("\n");
  if (control.type === "checkbox") control.checked = !["", "0", "false"].includes(text);
  else if (control.options) {
    const isKnown = [...control.options].some((option) => option.value === text);
    const isFirst = !text || text === control.options[0].text;
    if (!isKnown && !isFirst) control.add(new Option(text));
    control.value = isFirst ? control.options[0].value : text;
  } else control.value = text;
}

/** Say beside a control what is wrong with it, or how it was read. A fault opens its fold. */
export function remark(control, error = "", reading = "") {
  const field = control.closest(".field");
  if (!field) return;
  control.ariaInvalid = Boolean(error);
  $(".error", field).textContent = error;
  $(".reading", field).textContent = error ? "" : reading;
  if (error) unfold(control);
}

export function unfold(control) {
  control.closest("details")?.setAttribute("open", "");
}

/** Each fold says how many of its controls are set. */
export function countSet(parent) {
  for (const label of $$("summary span", parent)) {
    const number = controlsIn(label.closest("details")).filter(isSet).length;
    label.textContent = number ? `(${number} set)` : "";
  }
}
