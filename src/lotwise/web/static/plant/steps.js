// The five steps, and the line above them that says what is still to do.
import { $, $$, count, download, element } from "../shared.js";
import "./changes.js";
import { addFiles, draft, edit, fail, isBusy, listen, settled, startAgain, tell, view } from "./draft.js";
import "./files.js";
import "./machines.js";
import "./orders.js";
import "./settings.js";

const page = $("#catalogue-page");
const steps = $$("[data-step]");
const go = (step) => { location.hash = `#catalogue/${step}`; };
const link = (step, text) => element("a", { href: `#catalogue/${step}` }, text);
let current = sessionStorage.getItem("step") ?? "files";
let isStarted = false;

export function showStep(name = current) {
  const before = current;
  current = steps.some((step) => step.dataset.step === name) ? name : "files";
  sessionStorage.setItem("step", current);
  for (const step of steps) step.hidden = step.dataset.step !== current;
  for (const each of $$(".steps a")) each.ariaCurrent = each.hash.endsWith(current) ? "step" : null;
  if (before !== current) {
    if (!document.activeElement.closest(".steps")) $(`[data-step=${current}]`).focus();
    scrollTo(0, 0);
  }
  if (!isStarted) edit(() => {}, 0);
  else if (!isBusy) tell();
  isStarted = true;
}

function status() {
  const faulty = Object.keys(view.errors)[0];
  if (view.wanted.length) return [`Still to come: ${view.wanted.join(", ")}. Drop in each under `, link("files", "Files"), "."];
  if (!draft.parts.length) return current === "files" ? [] : ["Begin with your ", link("files", "files"), "."];
  if (faulty) {
    const step = faulty === "map" ? "files" : $(`#set-${CSS.escape(faulty)}`)?.closest("[data-step]").dataset.step;
    return [`${view.errors[faulty]} `, link(step ?? "settings", "Mend it")];
  }
  if (view.questions.length) return [view.questions.join(" ")];
  if (!view.answer) {
    const where = current === "settings" ? ["below"] : ["under ", link("settings", "Settings")];
    return [`The plan needs ${count(view.missing.length, "more figure")}: see `, ...where, "."];
  }
  return ["files", "settings"].includes(current) ? [`${view.answer.headline} `, link("changes", "See the changes")] : [];
}

listen(() => {
  $("#status").replaceChildren(...status());
  $("#status").classList.toggle("open", !view.answer);
  for (const part of $$(".planned")) part.hidden = !view.answer;
  for (const each of $$("#save-settings, #start-again, .next")) each.hidden = !draft.parts.length;
});

/** A button that saves a file, once the last edit is in it. */
function saves(button, request) {
  button.onclick = async () => {
    if (button.ariaDisabled) return;
    button.ariaDisabled = true;
    await settled();
    await request().catch((error) => { fail(error); scrollTo(0, 0); });
    button.ariaDisabled = null;
  };
}

saves($("#save-settings"), () => download("plant/settings", JSON.stringify({ draft })));
for (const button of $$("[data-download]")) {
  saves(button, async () => view.key && download(`catalogue/${view.key}/${button.dataset.download}`));
}

const mayDiscard = () => draft.isSample || !draft.parts.length || confirm("Discard these files and settings?");

$("#start-again").onclick = () => {
  if (!mayDiscard()) return;
  startAgain();
  go("files");
};

$("#sample").onclick = async ({ target }) => {
  if (!mayDiscard()) return;
  const load = async (name) => new File([await (await fetch(`/static/sample/${name}`)).blob()], name);
  await addFiles(Promise.all(target.dataset.files.split(" ").map(load)), true);
  go("changes");
};

$("#file").onchange = ({ target }) => {
  addFiles([...target.files]);
  target.value = "";
};

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    page.classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    addFiles([...event.dataTransfer.files]);
    go("files");
  });
}
