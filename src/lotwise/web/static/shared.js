// Small helpers for elements and requests. What belongs to an element is kept in a WeakMap, since
// a property of our own could be one that the browser has already.
export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** An element. Children that are strings become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const mirrored = new WeakMap();

/** The entry that `mirror` last gave to this child. */
export const entryOf = (child) => mirrored.get(child).entry;

/** Give `parent` a child for each entry. Those that stay are not moved, and so keep the focus. */
export function mirror(parent, entries, keyOf, make, update = () => {}) {
  const keys = entries.map(keyOf);
  for (const child of [...parent.children]) if (!keys.includes(mirrored.get(child).key)) child.remove();
  entries.forEach((entry, place) => {
    const key = keys[place];
    const child = [...parent.children].slice(place).find((other) => mirrored.get(other).key === key) ?? make(entry);
    mirrored.set(child, { key, entry });
    if (child !== parent.children[place]) parent.insertBefore(child, parent.children[place] ?? null);
    update(child, entry);
  });
  while (parent.children.length > entries.length) parent.lastElementChild.remove();
}

/** Give a select these pairs of value and text, and the value if it is among them. */
export function offer(select, pairs, value = select.value) {
  const offered = [...select.options].map((option) => [option.value, option.textContent]);
  if (JSON.stringify(offered) !== JSON.stringify(pairs)) {
    select.replaceChildren(...pairs.map(([choice, text]) => new Option(text, choice)));
  }
  select.value = pairs.some(([choice]) => choice === value) ? value : pairs[0]?.[0];
}

/** Go to another address of this page without loading it anew. */
export function visit(address, state = null) {
  history.pushState(state, "", address);
  dispatchEvent(new Event("popstate"));
}

async function fetched(path, body) {
  let response;
  try {
    response = await fetch(`/api/page/${path}`, body === undefined ? {} : { method: "POST", body });
  } catch {
    throw new Error("lotwise does not answer. Is it still running, and is the file unchanged?");
  }
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  const text = typeof answer.detail === "string" ? answer.detail : `lotwise failed, with the status ${response.status}.`;
  throw Object.assign(new Error(text), { status: response.status });
}

export const ask = async (path, body) => (await fetched(path, body)).json();

export async function download(path, body) {
  const response = await fetched(path, body);
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Make a button save a file. If that fails, the reason stands below the button's row. */
export function saves(button, request) {
  const problem = element("p", { className: "problem", role: "alert" });
  button.parentElement.after(problem);
  button.onclick = async () => {
    if (button.ariaDisabled) return;
    button.ariaDisabled = true;
    problem.textContent = "";
    await request().catch((error) => { problem.textContent = `Nothing was saved. ${error.message}`; });
    button.ariaDisabled = null;
  };
}

/** Returns a function that starts a turn, and a turn can tell whether it is still the latest. */
export function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}
