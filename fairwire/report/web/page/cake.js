// A cake at one step: what is settled, what is in question, and the knives.

const percent = (point) => `${100 * point}%`;

function stretch(kind, [start, end], seat = -1, ...content) {
  const style = { left: percent(start), width: percent(end - start), ...paint(seat) };
  return el("div", { class: kind, style }, content);
}

// Labels lie in rows, by seat, so that those of knives that are close together can all be read.
function pin(kind, point, seat = -1, label = "") {
  const style = { left: percent(point), "--row": (seat + 1) % 4, ...paint(seat) };
  const side = point > 0.85 ? "label before" : "label";
  return el("div", { class: kind, style }, label && el("span", { class: side }, label));
}

function settledBy(step) {
  const slices = [];
  for (const [start, end, seat, from] of story.ending?.settled ?? []) {
    const last = slices.at(-1);
    if (from > step) continue;
    if (last?.seat === seat && last.end === start) last.end = end;
    else slices.push({ start, end, seat });
  }
  return slices;
}

function cakeBar(slices, ...overlays) {
  const pieces = slices.map(({ start, end, seat }) => {
    const player = story.about.players[seat];
    const node = stretch("slice", [start, end], seat, el("span", {}, player));
    Object.assign(node.dataset, { player, start, end });
    node.title = `${player}: ${figure(start, 4)} to ${figure(end, 4)}`;
    return node;
  });
  const ticks = ["0", "¼", "½", "¾", "1"].map((label) => el("span", {}, label));
  return [el("div", { class: "bar" }, pieces, overlays), el("div", { class: "ruler" }, ticks)];
}

function lane(seat, slices) {
  const points = story.about.curves[seat].map(([x, y]) => `${x},${1 - y}`).join(" ");
  const shape = (kind) => svg("polygon", { class: kind, points: `0,1 ${points} 1,1` });
  const own = slices.filter((slice) => slice.seat === seat).map(({ start, end }) => {
    const clip = `inset(0 ${percent(1 - end)} 0 ${percent(start)})`;
    return build(shape("own"), { style: { "clip-path": clip } }, []);
  });
  const frame = { viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": true };
  return el(
    "div",
    { class: "lane", style: paint(seat) },
    nameTag(story.about.players[seat]),
    svg("svg", frame, shape("area"), own, svg("polyline", { class: "edge", points })),
  );
}

function lanes(slices, acting) {
  const seats = (story.about.curves ?? []).flatMap((curve, seat) => (curve ? [seat] : []));
  if (!seats.length) return [];
  const shown = seats.length <= 8 ? seats : [seats.includes(acting) ? acting : seats[0]];
  return shown.map((seat) => lane(seat, slices));
}

// `moving` overrides the step's knives while they glide.
function drawCake(number, moving) {
  const step = story.steps[number] ?? {};
  const seat = seatOf(step.player);
  const earlier = story.steps[number] ? story.steps.slice(0, number + 1) : [];
  const cuts = new Set(earlier.flatMap((each) => each.cuts ?? []));
  const marks = earlier.filter((each) => each.round === step.round && "mark" in each);
  const { knife, hands = [] } = moving ?? step;
  const slices = settledBy(number);
  const inside = (point) => point > 0 && point < 1;
  const bar = cakeBar(
    slices,
    moving?.start > 0 && !story.ending && stretch("spurned", [0, moving.start]),
    !moving && [
      !(step.takes && story.ending) && step.lit?.map((each) => stretch("lit", each, seat)),
      step.bad?.map((each) => stretch("spurned", each, seat)),
      step.focus?.flat().map((each) => stretch("focus", each)),
    ],
    [...cuts].filter(inside).map((point) => pin("cut", point)),
    !moving && step.fresh?.map((point) => pin("fresh", point, seat)),
    !moving && marks.slice(-200).map((each) => pin("mark", each.mark, seatOf(each.player), marks.length <= 4 && each.player)),
    hands.map(([holder, point]) => pin("mark", point, holder, `${story.about.players[holder]}’s knife`)),
    knife !== undefined && pin("knife", knife, -1, "the referee’s knife"),
  );
  return [bar, lanes(slices, seat)];
}

// Where the knives are when a sweep is `part` of the way along.
function glide(step, part) {
  if (!step.track) return { knife: step.glides_from + part * (step.knife - step.glides_from) };
  const [knife, hands] = step.track[Math.round(part * (step.track.length - 1))];
  return { knife, hands };
}
