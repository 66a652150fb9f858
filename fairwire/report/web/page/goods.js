// Goods at one step: who holds what, who has paid what, and how welfare has climbed.

const MOST_ITEMS = 200;

// A good that is there several times is one chip, with its count.
function items(goods, seat, moved) {
  const counts = new Map();
  for (const good of goods) counts.set(good, (counts.get(good) ?? 0) + 1);
  const chip = ([good, count]) =>
    el("span", { class: moved?.has(good) ? "item moved" : "item", style: paint(seat) }, good, count > 1 && ` (${count})`);
  const more = counts.size - MOST_ITEMS;
  return el("div", { class: "goods" }, [...counts].slice(0, MOST_ITEMS).map(chip), more > 0 && `and ${more} more`);
}

const money = (sum) => sum.toLocaleString("en", { minimumFractionDigits: sum % 1 ? 2 : 0, maximumFractionDigits: 6 });

function partsOf(result, player) {
  const parts = Object.entries(entry(result?.fractions, player) ?? {});
  return parts.map(([good, part]) => `${figure(100 * part, 4)}% of ${good}`);
}

// Each transfer is a bar in its payer's colour, as long as its amount.
function drawTransfers(transfers) {
  const most = Math.max(...transfers.map(({ amount }) => amount));
  const rows = transfers.slice(0, MOST_ITEMS).map(({ payer, payee, amount }) => [
    el("span", {}, nameTag(payer), " → ", payee ? nameTag(payee) : "the landlord"),
    el("span", { class: "sum", style: { ...paint(seatOf(payer)), "--part": `${(100 * amount) / most}%` } }),
    el("strong", {}, money(amount)),
  ]);
  return el("div", { class: "transfers" }, rows);
}

function supplyOf(good) {
  const { copies, seats } = story.about.conditions;
  return entry(copies, good) ?? entry(seats, good) ?? 1;
}

function welfareChart(made) {
  const { deals, start_welfare: start, optimum, objective } = story.ending?.result ?? {};
  if (start === undefined) return [];
  const levels = [start, ...deals.map((deal) => deal.welfare)];
  const low = Math.min(...levels);
  const range = Math.max(optimum ?? low, ...levels) - low || 1;
  const y = (level) => 1 - (level - low) / range;
  const stairs = (count) =>
    `M0,${y(start)}` + levels.slice(0, count + 1).map((level, n) => `V${y(level)}H${n + 1}`).join("");
  const measure = objective === "egalitarian" ? objective : "utilitarian";
  const frame = { class: "chart", viewBox: `0 0 ${levels.length} 1`, preserveAspectRatio: "none" };
  return [
    el("h3", {}, `Welfare, ${measure}: ${figure(levels[made])}`),
    optimum !== undefined && soft(`the optimum: ${figure(optimum)}`),
    svg(
      "svg",
      { ...frame, role: "img", "aria-label": `from ${figure(start)} to ${figure(levels.at(-1))}` },
      optimum !== undefined && svg("path", { class: "optimum", d: `M0,${y(optimum)}H${levels.length}` }),
      svg("path", { class: "ahead", d: stairs(deals.length) }),
      svg("path", { d: stairs(made) }),
    ),
    soft(`the start: ${figure(start)}`),
  ];
}

function drawGoods(number) {
  const { players, goods } = story.about;
  const owners = new Map(goods.map((good) => [good, []]));
  const give = (good, owner) => (supplyOf(good) > 1 ? owners.get(good)?.push(owner) : owners.set(good, [owner]));
  const paid = new Map();
  const earlier = story.steps.slice(0, number + 1);
  for (const step of earlier) {
    for (const [good, owner] of step.moves ?? []) give(good, owner);
    for (const [party, sum] of Object.entries(step.payments ?? {})) paid.set(party, (paid.get(party) ?? 0) + sum);
  }
  if (number === story.steps.length) {
    const { allocation, payments = {} } = story.ending.result;
    if (Object.keys(allocation).length) for (const good of goods) owners.set(good, []);
    for (const [owner, bundle] of Object.entries(allocation)) for (const good of bundle) give(good, owner);
    for (const [party, sum] of Object.entries(payments)) paid.set(party, sum);
  }
  const bundles = new Map([...players, undefined].map((player) => [player, []]));
  for (const good of goods) {
    const held = owners.get(good);
    for (let n = 0; n < supplyOf(good); n++) bundles.get(held[n])?.push(good);
  }
  if (number === story.steps.length) {
    const { result } = story.ending;
    const split = new Set(Object.values(result.fractions ?? {}).flatMap(Object.keys));
    bundles.set(undefined, bundles.get(undefined).filter((good) => !split.has(good)));
    for (const player of players) bundles.get(player).push(...partsOf(result, player));
  }
  const now = story.steps[number];
  const moves = now?.deal || now?.player ? (now.moves ?? []) : [];
  const movedTo = (player) => new Set(moves.filter(([, to]) => to === player).map(([good]) => good));
  const rows = players.map((player, seat) => {
    const sum = paid.get(player);
    const cash = soft(sum ? `${sum > 0 ? "paid" : "received"} ${figure(Math.abs(sum))}` : "");
    const held = items(bundles.get(player), seat, movedTo(player));
    return el("div", { class: "hand", "data-player": player }, nameTag(player), held, cash);
  });
  const left = bundles.get(undefined);
  return [
    el("div", { class: "hands" }, left.length > 0 && el("div", { class: "hand" }, soft("nobody's"), items(left, -1)), rows),
    welfareChart(earlier.filter((step) => step.deal).length),
  ];
}
