// Step 4: the machines' loads, and one machine's schedule.
import { $, ask, element, offer, show, turns } from "../shared.js";
import { listen, view } from "./draft.js";

const select = $("#machine-name");
const nextTurn = turns();
let shownKey;

listen(() => {
  const { answer, key } = view;
  if (!answer || key === shownKey || $("[data-step=machines]").hidden) return;
  shownKey = key;
  $("#verdict").textContent = answer.verdict;
  show({ html: { loads: answer.html.loads } });
  offer(select, answer.machines.map((name) => [name, name]));
  showSchedule();
});

function say(text) {
  show({ charts: { machine: null } });
  $('[data-html="machine"]').replaceChildren(element("p", {}, text));
}

async function showSchedule() {
  const isLatest = nextTurn();
  if (!select.value) return say("A schedule needs each item's machine: choose its column under “Files”.");
  say("Fitting the items…");
  await new Promise((resume) => setTimeout(resume, 300)); // The arrow keys pass other machines.
  if (!isLatest()) return;
  try {
    const answer = await ask(`catalogue/${shownKey}/machine?${new URLSearchParams({ name: select.value })}`);
    if (isLatest()) show(answer);
  } catch (error) {
    if (isLatest()) say(error.message);
  }
}

select.onchange = showSchedule;
