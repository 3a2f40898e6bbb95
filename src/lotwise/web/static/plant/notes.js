// Above every step: the files that are left out or overruled, with the answers that settle each.
import { $, element, mirror } from "../shared.js";
import { edit, isBusy, listen, view } from "./draft.js";

function makeNote({ text, answers, is_warning }) {
  const buttons = answers.map(([label, fields]) => {
    // An answer was made for the draft as it stood, and would undo an edit that is under way.
    const onclick = () => isBusy || edit((draft) => ({ ...draft, ...structuredClone(fields) }), 0);
    return element("button", { className: "quiet small", onclick }, label);
  });
  return element("li", { className: is_warning ? "warning" : "" }, element("span", {}, text), ...buttons);
}

listen(() => mirror($("#notes"), view.notes, (note) => JSON.stringify(note), makeNote));
