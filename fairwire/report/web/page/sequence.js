// The sequence diagram. Only the rows in view are drawn, so its length costs nothing.

const sequence = (() => {
  const ROW = 24;
  const HEAD = 30;
  const picture = svg("svg", { role: "img", "aria-label": "Messages between referee and players" });
  const sheet = el("div", {}, picture);
  const frame = el("div", { class: "sequence", tabindex: 0, onscroll: draw }, sheet);
  const count = soft();
  let step = -1;

  function arrow([seat, inward, words, ofStep], y, x, width) {
    const { players, colours } = story.about;
    const far = x(seat < 0 ? players.length - 1 : seat);
    const [from, to] = inward ? [far, x(-1)] : [x(-1), far];
    const tip = `M${to},${y}l${inward ? 8 : -8},-4v8z`;
    const colour = seat < 0 ? "#888" : colours[seat % colours.length];
    const label = players.length > 8 && seat >= 0 ? `${players[seat]}: ${words}` : words;
    return svg(
      "g",
      { onclick: () => replay.jump(ofStep) },
      svg("rect", { class: ofStep === step ? "now" : "", fill: "transparent", y: y - 18, width, height: ROW }),
      svg("path", { d: `M${from},${y}H${to}`, stroke: colour, "stroke-width": 1.5, "stroke-dasharray": inward ? "5 3" : "" }),
      svg("path", { d: tip, fill: colour }),
      svg("text", { x: x(-1) + 14, y: y - 5 }, label),
    );
  }

  function draw() {
    const { players } = story.about;
    if (!story.messages.length) return;
    const [width, height] = [frame.clientWidth, frame.clientHeight];
    const gap = (width - 70) / players.length;
    const x = (seat) => 28 + (seat + 1) * gap;
    const first = Math.floor(frame.scrollTop / ROW);
    const rows = story.messages.slice(first, first + Math.ceil(height / ROW));
    const every = Math.ceil((players.length > 8 ? 96 : 48) / gap); // with many players, only some are named
    const named = [-1, ...players.keys()].filter((seat) => (seat + 1) % every === 0);
    const label = (seat) => (seat < 0 ? "referee" : [...players[seat]].slice(0, Math.min((gap * every) / 8, 11)).join(""));
    build(picture, { width, height }, [
      named.map((seat) => svg("path", { class: "life", d: `M${x(seat)},0V${height}` })),
      rows.map((row, n) => arrow(row, HEAD + (first + n + 0.8) * ROW - frame.scrollTop, x, width)),
      svg("rect", { class: "head", width, height: HEAD - 4 }),
      named.map((seat) => svg("text", { x: x(seat), y: 16, "text-anchor": "middle", "font-weight": 600 }, label(seat))),
    ]);
  }

  function start() {
    const peers = story.about.protocol === "negotiation";
    section("messages", "Messages", count, frame, peers && soft("This shows the referee’s messages only. Offers go from player to player."));
  }

  function highlight(number) {
    step = number;
    document.getElementById("messages").hidden = !story.messages.length;
    fill(count, counted(story.messages.length, "message"));
    sheet.style.height = `${HEAD + story.messages.length * ROW + 8}px`;
    const row = story.messages.findIndex((message) => message[3] === number);
    if (row >= 0) frame.scrollTop = (row - 4) * ROW;
    draw();
  }

  addEventListener("resize", draw);
  return { start, highlight };
})();
