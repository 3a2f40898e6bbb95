// One item: the plan follows the form, and the address holds the form.
import { $, $$, ask, element, show, turns } from "./shared.js";

const form = $("#inputs");
const controls = [...form.elements].filter((control) => control.name);
const nextTurn = turns();
const PAUSE = 250; // Milliseconds without an edit before the charts follow.

const fields = () => Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== ""));

/** Fill the form from a link. What the link leaves out is empty. */
function open(query) {
  for (const control of controls) {
    const value = query.get(control.name) ?? "";
    if (control.type === "checkbox") control.checked = !["", "0"].includes(value);
    else if (control.options) {
      if (value && ![...control.options].some((option) => option.value === value)) control.add(new Option(value));
      control.value = value || control.options[0].value;
    } else {
      control.value = value;
      if (value) control.closest("details").open = true;
    }
  }
  update();
}

function showErrors(errors) {
  for (const control of controls) {
    const error = errors[control.name] ?? "";
    control.setAttribute("aria-invalid", Boolean(error));
    $(`#${control.name}-error`)?.replaceChildren(error);
    if (error) control.closest("details").open = true;
  }
  const reasons = Object.values(errors);
  $("#problem").replaceChildren(element("strong", {}, "No plan. "), reasons.join(" "));
  $("#problem").hidden = !reasons.length;
  // An old plan must not be taken for the answer to the new inputs.
  $("#figures").hidden = $("#results").hidden = reasons.length > 0;
}

async function update() {
  const isLatest = nextTurn();
  const body = JSON.stringify(fields());
  try {
    const answer = await ask("plan", body);
    if (!isLatest()) return;
    showErrors(answer.errors);
    if (!answer.figures) return;
    for (const place of $$("[data-figure]")) place.textContent = answer.figures[place.dataset.figure];
    show({ html: { ...answer.html, simulation: "" }, charts: { simulation: null } });
    await new Promise((resume) => setTimeout(resume, PAUSE));
    if (!isLatest()) return;
    const details = await ask("details", body);
    if (isLatest()) show(details);
  } catch (error) {
    if (isLatest()) showErrors({ "": error.message });
  }
}

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", () => {
  history.replaceState(null, "", `?${new URLSearchParams(fields())}`);
  update();
});

$("#simulate").addEventListener("submit", async (event) => {
  event.preventDefault();
  const button = $("#simulate button");
  const before = JSON.stringify(fields());
  button.disabled = true;
  $("#fill_rate-error").textContent = "";
  try {
    const answer = await ask("simulate", JSON.stringify({ ...fields(), fill_rate: $("#fill_rate").value }));
    if (before === JSON.stringify(fields())) show(answer);
  } catch (error) {
    $("#fill_rate-error").textContent = error.message;
  }
  button.disabled = false;
});

function followAddress() {
  const query = new URLSearchParams(location.search);
  if (controls.some((control) => query.has(control.name))) return open(query);
  form.reset();
  update();
}

$("#item-page").addEventListener("shown", followAddress);
