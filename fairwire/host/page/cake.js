// The cake as a person sees it: her own taste, with pieces and handles on top.

export const FLAVOURS = ["chocolate", "vanilla", "nuts", "lemon", "cherry"];

export const flavours = () => el("div", { class: "flavours", "aria-hidden": true }, FLAVOURS.map((name) => el("span", {}, name)));

const along = (point) => `${100 * point}%`;
export const stretch = (kind, [start, end], label, style) =>
  el("div", { class: kind, style: { left: along(start), width: along(end - start), ...style } }, label);
export const pin = (kind, point) => el("div", { class: kind, style: { left: along(point) } });

export const leftOf = (piece, point) => piece.filter(([start]) => start < point).map(([start, end]) => [start, Math.min(end, point)]);
export const rightOf = (piece, point) => piece.filter(([, end]) => end > point).map(([start, end]) => [Math.max(start, point), end]);

/** Hatches all that is not in these pieces. */
export function outside(pieces) {
  const ends = [0, ...pieces.flat().sort((a, b) => a[0] - b[0]).flat(), 1];
  return ends.flatMap((end, at) => (at % 2 && ends[at - 1] < end ? [stretch("gone", [ends[at - 1], end])] : []));
}

/** `draw(...overlays)` may be called again and again. */
export function cakePicture(source, label) {
  const weights = source?.weights ?? [];
  const taste = weights.map((weight, at) =>
    stretch("taste", [at / weights.length, (at + 1) / weights.length], "", { height: along((0.75 * weight) / Math.max(...weights)) }),
  );
  const bar = el("div", { class: "cake", role: "img", "aria-label": label });
  return { bar, node: el("div", {}, bar, flavours()), draw: (...overlays) => fill(bar, taste, overlays) };
}
