export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** An element. Children that are strings become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Give `parent` a child for each entry. Those that stay are not moved, and so keep the focus. */
export function mirror(parent, entries, keyOf, make, update = () => {}) {
  const keys = entries.map(keyOf);
  for (const child of [...parent.children]) if (!keys.includes(child.key)) child.remove();
  entries.forEach((entry, place) => {
    const child = [...parent.children].slice(place).find((each) => each.key === keys[place])
      ?? Object.assign(make(entry), { key: keys[place] });
    if (child !== parent.children[place]) parent.insertBefore(child, parent.children[place] ?? null);
    update(child, entry, place);
  });
  while (parent.children.length > entries.length) parent.lastElementChild.remove();
}

/** Give a select these pairs of value and text, and the value if it is among them. */
export function offer(select, pairs, value = select.value) {
  if (select.offered !== JSON.stringify(pairs)) {
    select.offered = JSON.stringify(pairs);
    select.replaceChildren(...pairs.map(([each, text]) => new Option(text, each)));
  }
  select.value = pairs.some(([each]) => each === value) ? value : pairs[0]?.[0];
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
  throw new Error(typeof answer.detail === "string" ? answer.detail : response.statusText);
}

export const ask = async (path, body) => (await fetched(path, body)).json();

export async function download(path, body) {
  const response = await fetched(path, body);
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Returns a function that starts a turn, and a turn can tell whether it is still the latest. */
export function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}

/** Put an answer's parts in their places. The server has escaped all text in its HTML. */
export function show({ html = {}, charts = {} }) {
  for (const [name, markup] of Object.entries(html)) $(`[data-html="${name}"]`).innerHTML = markup;
  for (const [name, spec] of Object.entries(charts)) draw($(`[data-chart="${name}"]`), spec);
}

const vegaLoaded = new Promise((onload) => {
  document.head.append(element("script", { src: "/static/vega.js", onload }));
});
let queue = vegaLoaded;

/** Charts are drawn one at a time, with a pause for typing, and only from their latest spec. */
function draw(figure, spec) {
  figure.spec = spec;
  if (!spec) return figure.replaceChildren();
  queue = queue.then(async () => {
    await new Promise((resume) => setTimeout(resume));
    if (figure.spec !== spec) return;
    const room = figure.parentElement.clientWidth;
    if (room) spec.config.view.continuousWidth = Math.max(Math.min(room - 230, 760), 250);
    const holder = element("div");
    const { finalize } = await vegaEmbed(holder, spec, { actions: false, renderer: "svg", ast: true });
    if (figure.spec !== spec) return finalize();
    figure.finalize?.();
    figure.finalize = finalize;
    figure.replaceChildren(holder);
  }).catch(console.error);
}
