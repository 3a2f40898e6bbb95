// One item: the plan follows the form, and the address holds the form.
import { aboutPolicy, controlsIn, countSet, fill, remark, unfold } from "./fields.js";
import { $, $$, ask, download, element, show, turns } from "./shared.js";

const form = $("#inputs");
const controls = controlsIn(form);
const nextTurn = turns();
const PAUSE = 250; // Milliseconds without an edit before the charts follow.

const fields = () => Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== ""));
const body = () => JSON.stringify(fields());

/** Fill the form from the address. What a link leaves out is empty. */
export function showItem() {
  const query = new URLSearchParams(location.search);
  if (controls.some(({ name }) => query.has(name))) for (const each of controls) fill(each, query.get(each.name));
  else form.reset();
  update();
}

function showErrors({ errors, readings = {} }) {
  for (const control of controls) {
    const reading = readings[control.name] ?? "";
    remark(control, errors[control.name], reading);
    if (/^Not used|thousand/.test(reading)) unfold(control);
  }
  const reasons = Object.values(errors);
  $("#problem").replaceChildren(element("strong", {}, "No plan. "), reasons.join(" "));
  $("#problem").hidden = !reasons.length;
  // An old plan must not be taken for the answer to the new inputs.
  $("#figures").hidden = $("#results").hidden = $("#item-report").disabled = reasons.length > 0;
}

async function update() {
  const isLatest = nextTurn();
  const sent = body();
  countSet(form);
  $("#policy-help").textContent = aboutPolicy($("#policy").value);
  $("#figures").ariaBusy = $("#results").ariaBusy = true;
  try {
    const answer = await ask("plan", sent);
    if (!isLatest()) return;
    showErrors(answer);
    if (!answer.figures) return;
    const figures = { ...answer.figures, days: answer.days };
    for (const place of $$("[data-figure]")) place.textContent = figures[place.dataset.figure];
    show({ html: { ...answer.html, simulation: "" }, charts: { simulation: null } });
    $("#figures").ariaBusy = false;
    await new Promise((resume) => setTimeout(resume, PAUSE));
    if (!isLatest()) return;
    const details = await ask("details", sent);
    if (!isLatest()) return;
    show(details);
    $("#results").ariaBusy = false;
  } catch (error) {
    if (isLatest()) showErrors({ errors: { "": error.message } });
  }
}

function edited() {
  history.replaceState(null, "", `?${new URLSearchParams(fields())}`);
  update();
}

form.onsubmit = (event) => event.preventDefault();
form.oninput = edited;

$("#clear").onclick = () => {
  history.pushState(null, ""); // So that Back undoes it.
  for (const control of controls) fill(control, "");
  edited();
  controls[0].focus();
};

$("#item-report").onclick = () => download("report", body()).catch((error) => showErrors({ errors: { "": error.message } }));

$("#simulate").onclick = async () => {
  const sent = body();
  show({ html: { simulation: "<p>Playing the plan…</p>" }, charts: { simulation: null } });
  try {
    const answer = await ask("simulate", sent);
    if (sent === body()) show(answer);
  } catch (error) {
    $('[data-html="simulation"]').replaceChildren(element("p", { className: "problem" }, error.message));
  }
};
