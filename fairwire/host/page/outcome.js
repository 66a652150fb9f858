// Her result, and why it is fair to her. It is worked out here, from values that never left.

import { CakeValuation } from "./agent/cake-valuation.js";
import { Ranking } from "./agent/ranking.js";
import { cakePicture, stretch } from "./cake.js";
import { amount, heading, listed, paying, percent, shareOf } from "./parts.js";

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const weightOf = ({ conditions }, player) => entry(conditions.entitlement, player) ?? "1";
const asNumber = (fraction) => fraction.split("/").reduce((top, bottom) => top / bottom) * 1;

function byNumbers({ about, name, players, result }, source) {
  const cake = !about.goods && new CakeValuation(source);
  const value = (good) => entry(source.values, good) ?? 0;
  const worth = (player) => {
    const share = entry(result.allocation, player);
    const parts = Object.entries(entry(result.fractions, player) ?? {});
    return cake ? cake.value(share) : sum([...share.map(value), ...parts.map(([good, part]) => part * value(good))]);
  };
  const net = (player) => worth(player) - (entry(result.payments, player) ?? 0);
  const ratio = (player) => asNumber(weightOf(about, name)) / asNumber(weightOf(about, player));
  const words = cake ? percent : amount;
  const slack = (result.unit ?? 0) + (cake ? 1e-9 : 1e-7 * Math.max(...players.map((each) => Math.abs(worth(each)))));
  const sentences = [];

  const { copies, entitlement, budget, divisible, ...limits } = about.conditions;
  const whole = cake ? 1 : sum(about.goods.map((good) => value(good) * (entry(copies, good) ?? 1)));
  const due = (whole - sum(Object.values(result.payments ?? {}))) / sum(players.map((each) => 1 / ratio(each)));
  const has = result.payments && entry(result.payments, name) ? `With the money counted, you have ${words(net(name))} by your own values` : `Your share is worth ${words(net(name))} to you`;
  const fair = entitlement ? "What you are entitled to" : `An equal part of the whole${about.rent ? ", after the rent," : ""}`;
  sentences.push(Object.keys(limits).length ? `${has}.` : `${has}. ${fair} would be ${words(due)}.`);

  const envied = players.filter((each) => net(each) * ratio(each) - net(name) > slack * Math.max(ratio(each), 1));
  if (!envied.length) sentences.push(`You would not swap with anyone${entitlement ? ", once entitlements are counted" : ""}.`);
  for (const other of envied) {
    const excess = net(other) * ratio(other) - net(name);
    const [theirs, mine] = cake || result.payments ? [[], []] : [other, name].map((each) => entry(result.allocation, each));
    const good = theirs.find((each) => value(each) * ratio(other) >= excess - slack);
    const chore = mine.find((each) => -value(each) >= excess - slack);
    const but = good ? `, but not if it lacked ${good}` : chore ? `, but not if you were spared ${chore}` : "";
    sentences.push(`You would rather have the share of ${other}${but}.`);
  }
  return { sentences, figures: (player) => [words(worth(player)), ...(result.payments ? [words(net(player))] : [])] };
}

function byRanking({ about, name, players, result }, source) {
  const bundles = players.map((player) => entry(result.allocation, player));
  const comparisons = players.map((player, at) => {
    const [[a, b = 1n], [c, d = 1n]] = [name, player].map((each) => weightOf(about, each).split("/").map(BigInt));
    return { bundle: bundles[at], ratio: `${a * d}/${b * c}` };
  });
  const { standings } = new Ranking(source).appraise({ bundles, comparisons, own: players.indexOf(name) });
  const places = bundles[players.indexOf(name)].map((good) => `number ${source.order.indexOf(good) + 1}`);
  const sentences = places.length ? [`You get ${listed(places)} on your list.`] : [];
  standings.forEach(({ envy_free: free, ef1 }, at) => {
    const but = ef1 === "necessarily" ? ", but you would not swap if the best thing in it were taken away" : "";
    const open = free === "possibly" ? " An order alone does not settle that." : "";
    if (free !== "necessarily") sentences.push(`You ${free === "not" ? "would" : "might"} rather have the share of ${players[at]}${but}.${open}`);
  });
  if (standings.every(({ envy_free: free }) => free === "necessarily")) sentences.push("By your order, you would not swap with anyone.");
  return { sentences };
}

function picture({ about, name, players, result }, source) {
  const cake = cakePicture(source, "Who gets which part of the cake");
  const colour = (seat) => ({ "--colour": about.colours[seat % about.colours.length] });
  cake.draw(players.map((player, seat) => entry(result.allocation, player).map((each) => stretch("piece owned", each, player === name ? "you" : player, colour(seat)))));
  return cake.node;
}

export function outcome(view, { source, byHand }) {
  const { about, name, players } = view;
  const result = { ...view.result };
  if (result.status === "aborted") return el("section", {}, heading("Nothing was divided"), el("p", {}, result.reason));
  if (!Object.values(result.payments ?? {}).some(Boolean)) delete result.payments;
  const reasons = source && (source.type === "ranking" ? byRanking : byNumbers)({ ...view, result }, source);
  const paid = entry(result.payments, name);
  const transfers = (result.transfers ?? []).filter(({ payer, payee }) => payee && [payer, payee].includes(name));
  const row = (player) => {
    const [worth, net] = reasons?.figures?.(player) ?? [];
    return el("div", { class: player === name ? "share you" : "share" },
      el("p", {}, el("b", {}, player === name ? "You" : player, ": "), [shareOf(result, player), paying(entry(result.payments, player))].filter(Boolean).join("; ")),
      worth && soft(`Worth ${worth} to you`, net && `, or ${net} with the money`, "."),
    );
  };
  return [
    el("section", { id: "result" },
      heading("Your result"),
      el("p", { class: "headline" }, about.goods ? `You get ${shareOf(result, name)}` : "You get the part marked “you”", paid ? `, and ${paid > 0 ? "pay" : "receive"} ${amount(Math.abs(paid))}.` : "."),
      !about.goods && picture(view, source),
      transfers.map(({ payer, payee, amount: much }) => el("p", {}, payer === name ? `Pay ${amount(much)} to ${payee}.` : `${payer} pays you ${amount(much)}.`)),
    ),
    el("section", { id: "why" },
      heading("How it looks by your own values"),
      reasons ? reasons.sentences.map((text) => el("p", {}, text)) : el("p", {}, "Your values are not on this device, so this cannot be worked out here."),
      byHand && !about.goods && soft("The promise is for those who make the honest moves, at the right moment. Moves by hand may fall short of it."),
      about.ways[0] === "feelings" && soft("The numbers are your sliders: -5 is dreadful, 0 is no matter, and 3 is a pleasure."),
      players.map(row),
      reasons && soft("This was worked out on your device."),
    ),
  ];
}
