// The parts of the page that do not move: the masthead, the shares, the values and the promises.

const MOST_CARDS = 500;

function drawMasthead() {
  const { protocol, players, onlooker } = story.about;
  const result = story.ending?.result;
  const status = result?.status ?? (live ? (players ? "live" : "waiting") : "unfinished");
  const who = players?.length > 4 || players?.join().length > 50
    ? counted(players.length, "player")
    : new Intl.ListFormat("en-GB").format(players ?? []);
  const title = players ? `${resource().title()} for ${who}` : "No run yet";
  const cost = result && !onlooker && [
    counted(result.queries, "query", "queries"),
    counted(result.rounds, "round"),
    result.deals && counted(result.deals.length, "deal"),
    `${figure(result.seconds, 2)} s`,
  ];
  const presence = Object.entries(story.online).slice(0, 100).map(([player, online]) => {
    const style = players ? paint(seatOf(player)) : {};
    return el("span", { class: online ? "name" : "name away", style }, player, online ? "" : " (offline)");
  });
  const tone = ["complete", "live"].includes(status) ? "good" : status === "waiting" ? "" : "bad";
  document.title = `${title} · Fairwire`;
  fill(
    document.getElementById("masthead"),
    el("p", { class: "eyebrow" }, "Fairwire", protocol && ` · ${protocol}`),
    el("h1", {}, title),
    el("div", { class: "row" }, el("span", { class: `pill ${tone}` }, status), cost && soft(cost.filter(Boolean).join(" · "))),
    presence.length > 0 && (onlooker || !result) && el("div", { class: "row", id: "online" }, soft("online"), presence),
    [result?.reason, story.notice, ...(result?.warnings ?? [])].map((text) => text && el("p", { class: "notice" }, text)),
  );
}

function limitsOf(player) {
  const stated = (key) => entry(story.about.conditions[key], player);
  const [weight, least, most, barred] = ["entitlement", "at_least", "at_most", "forbidden"].map(stated);
  return [
    weight && `entitlement ${weight}`,
    least && `at least ${least}`,
    most !== undefined && `at most ${most}`,
    barred && `may not have ${barred.length > 5 ? counted(barred.length, "good") : barred.join(", ")}`,
  ].filter(Boolean);
}

function card(result, player, seat) {
  const share = result.allocation[player];
  const value = entry(result.utilities, player);
  const paid = entry(result.payments, player);
  const held = [...share, ...partsOf(result, player)];
  return el(
    "div",
    { class: "card", style: paint(seat) },
    el("div", { class: "title" }, nameTag(player), value !== undefined && el("span", { class: "worth" }, worth(value))),
    held.length ? resource().share(held, seat) : soft("nothing"),
    Boolean(paid) && el("strong", {}, `${paid > 0 ? "pays" : "receives"} ${money(Math.abs(paid))}`),
    el("p", {}, entry(result.explanations, player)),
    limitsOf(player).length > 0 && soft(limitsOf(player).join(" · ")),
    result.self_reported.includes(player) && soft("self-reported"),
  );
}

function saveSvg() {
  const href = `data:image/svg+xml,${encodeURIComponent(story.ending.svg)}`;
  el("a", { href, download: "division.svg" }).click();
}

function drawShares(result) {
  const { players } = story.about;
  const many = players.length > 9;
  const cards = players.slice(0, MOST_CARDS).map((player, seat) => card(result, player, seat));
  section(
    "shares",
    "Who gets what",
    el("button", { onclick: saveSvg }, "Save as SVG"),
    resource().overview(),
    el("div", { class: many ? "cards many" : "cards", tabindex: many ? 0 : undefined }, cards),
    players.length > MOST_CARDS && soft(`and ${counted(players.length - MOST_CARDS, "more player")}`),
    result.transfers?.length > 0 && [el("h3", {}, "Who pays whom"), drawTransfers(result.transfers)],
    result.unallocated?.length > 0 && [el("h3", {}, "Left over"), items(result.unallocated, -1)],
  );
}

// `rows` are [player, values]. A cell's warmth is its value beside the others of its row.
function heatMap(columns, rows, kindOf) {
  const dense = columns.length > 14;
  const body = rows.map(([player, values]) => {
    const most = Math.max(...values.map(Math.abs)) || 1;
    const cells = values.map((value, n) => {
      const kind = kindOf(player, n, values);
      const style = { "--warmth": `${(dense ? 95 : 55) * (Math.max(value, 0) / most) ** 2}%` };
      const title = `${columns[n]}: ${worth(value)} to ${player}`;
      return el("td", { class: kind, style, title }, !dense && [kind === "envy" && "▲ ", worth(value)]);
    });
    return el("tr", {}, el("th", { scope: "row" }, nameTag(player)), cells);
  });
  const head = el("tr", {}, el("th"), columns.map((column) => el("th", { scope: "col" }, column)));
  return el("div", { class: "scroll", tabindex: 0 }, el("table", { class: dense ? "dense" : "" }, head, body));
}

function provenance(result, rows) {
  const told = rows.map(([player]) => player).filter((player) => result.self_reported.includes(player));
  if (!told.length) return "All are true values, from the scenario.";
  if (told.length === rows.length) return "All values are self-reported.";
  return `Self-reported by ${told.join(", ")}; the others are true values, from the scenario.`;
}

function drawValues(result) {
  const { players, goods, worths } = story.about;
  const rows = players.slice(0, 100).flatMap((player) => {
    const values = players.map((owner) => entry(entry(result.values, player), owner));
    const net = values.map((value, n) => value - (entry(result.payments, players[n]) ?? 0));
    return values.includes(undefined) ? [] : [[player, net]];
  });
  const paying = Object.values(result.payments ?? {}).some(Boolean);
  const weight = (player) => entry(result.entitlements, player) ?? 1;
  const envy = (player, n, values) => {
    const own = values[seatOf(player)];
    const inexact = result.entitlements || paying || result.fractions;
    const noise = inexact ? (result.tolerance ?? 1e-12) * Math.max(...values.map(Math.abs)) : 0;
    const slack = resource().tolerance + (noise + (result.unit ?? 0)) * Math.max(weight(player) / weight(players[n]), 1);
    return n === seatOf(player) ? "own" : (values[n] * weight(player)) / weight(players[n]) > own + slack ? "envy" : "";
  };
  const single = players.flatMap((player, seat) => (worths?.[seat] ? [[player, worths[seat]]] : []));
  const owned = (player, n) =>
    result.allocation[player].includes(goods[n]) || entry(entry(result.fractions, player), goods[n]) ? "own" : "";
  section(
    "values",
    (rows.length > 0 || single.length > 0) && "Who values what",
    null,
    rows.length > 0 && [
      heatMap(players.map((player) => (players.length > 14 ? player : `${player}’s`)), rows, envy),
      soft(
        `A row is one player’s view of every share${paying ? ", less what its owner pays" : ""}. Their own is boxed, and `,
        `${players.length > 14 ? "a dot" : "▲"} marks one that they envy${result.entitlements ? ", per unit of entitlement" : ""}. ${provenance(result, rows)}`,
      ),
    ],
    single.length > 0 && [
      el("h3", {}, "Each good by itself"),
      heatMap(goods, single, owned),
      soft("True values, from the scenario. A box marks who got it."),
    ],
  );
}

function drawPromises(result) {
  const check = (held, name, detail) => {
    const [sign, label, tone] = held ? ["✓", "held", "good"] : held === false ? ["✗", "broken", "bad"] : ["?", "unknown", ""];
    return [el("b", { class: tone, role: "img", "aria-label": label }, sign), el("b", {}, name), el("span", {}, detail)];
  };
  const rows = [
    ...result.promises.map(({ held, promise, detail }) => check(held, promise, detail)),
    ...result.faults.map(({ player, kind, detail }) => check(false, `fault: ${kind}`, `${player} ${detail}`)),
    ...(result.delays ?? []).map(({ player, detail }) => check(null, "delay", `${player} ${detail}`)),
    ...(result.expired ?? []).map(([from, to]) => check(null, "expired", `a proposal from ${from} to ${to}`)),
  ];
  section("promises", rows.length > 0 && "Promises", null, el("div", { class: "checks" }, rows));
}

function drawSummary() {
  const result = story.ending?.result;
  for (const id of ["shares", "values", "promises"]) section(id, null);
  if (result) drawPromises(result);
  if (story.ending?.svg) {
    drawShares(result);
    drawValues(result);
  }
}
