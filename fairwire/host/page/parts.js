// Pieces that every page is built from. `el`, `fill` and the like come from dom.js.

const drawn = new WeakMap();

/** Draws into `node` only if `key` has changed, so that news does not disturb what is being typed. */
export function region(node, key, draw) {
  const text = JSON.stringify(key);
  if (drawn.get(node) === text) return false;
  drawn.set(node, text);
  const focused = node.contains(document.activeElement) && document.activeElement.dataset.key;
  fill(node, draw());
  [...node.querySelectorAll("[data-key]")].find((each) => each.dataset.key === focused)?.focus();
  return true;
}

export const button = (label, onclick, kind = "", more = {}) =>
  el("button", { type: "button", class: kind, onclick, "data-key": more["aria-label"] ?? label, ...more }, label);

export const heading = (text) => el("h2", { tabindex: -1 }, text);
export const listed = (words) => new Intl.ListFormat("en-GB").format(words);
export const percent = (part) => `${figure(100 * part, 3)}%`;
export const amount = (sum) =>
  sum.toLocaleString("en", { minimumFractionDigits: Math.round(100 * sum) % 100 ? 2 : 0, maximumFractionDigits: 2 });

export function option(type, group, title, note, checked, onchange) {
  const input = Object.assign(el("input", { type, name: group, onchange }), { checked });
  return el("label", { class: "option" }, input, el("span", {}, title, note && el("span", { class: "soft" }, note)));
}

export function terms(about, you = "you") {
  return el(
    "dl",
    {},
    [el("dt", {}, "What it promises"), el("dd", {}, about.promise)],
    [el("dt", {}, `What the host’s computer learns from ${you}`), el("dd", {}, about.reveals)],
  );
}

export function complain(text) {
  const node = document.getElementById("problem");
  node.hidden = !text;
  fill(node, text && `${text[0].toUpperCase()}${text.slice(1)}${text.endsWith(".") ? "" : "."}`);
}

/** A player's share in words. */
export function shareOf(result, player) {
  const counts = new Map();
  for (const each of entry(result.allocation, player) ?? []) {
    const name = Array.isArray(each) ? `the stretch from ${figure(100 * each[0], 3)} to ${figure(100 * each[1], 3)} cm` : each;
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const parts = Object.entries(entry(result.fractions, player) ?? {});
  const words = [
    ...[...counts].map(([name, count]) => (count > 1 ? `${name} (${count})` : name)),
    ...parts.map(([good, part]) => `${percent(part)} of ${good}`),
  ];
  return words.length ? listed(words) : "nothing";
}

export const paying = (sum) => (sum ? `${sum > 0 ? "pays" : "receives"} ${amount(Math.abs(sum))}` : "");
