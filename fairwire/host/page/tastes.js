// The ways in which a person says what she wants. Each gives a valuation as its file would hold it.

import { FLAVOURS, flavours } from "./cake.js";
import { amount, button } from "./parts.js";

const total = (numbers) => numbers.reduce((sum, each) => sum + each, 0);
const additive = (goods, numbers) => ({
  source: { type: "additive", values: Object.fromEntries(goods.map((good, at) => [good, numbers[at]])) },
});
const slider = (label, min, max, value, oninput) => el("input", { type: "range", "aria-label": label, min, max, value, oninput });

function paint(about, draft, save) {
  const weights = draft ?? Array(2 * FLAVOURS.length).fill(5);
  const set = (at, height) => {
    weights[at] = Math.max(0, Math.min(10, Math.round(height)));
    columns[at].setAttribute("aria-valuenow", weights[at]);
    columns[at].style.setProperty("--height", `${10 * weights[at]}%`);
  };
  const columns = weights.map((_, at) => {
    const onkeydown = (event) => {
      const by = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, Home: -10, End: 10 }[event.key];
      if (by) (event.preventDefault(), set(at, weights[at] + by), save(weights));
    };
    const label = `${FLAVOURS[at >> 1]}, ${at % 2 ? "right" : "left"} half`;
    return el("div", { role: "slider", tabindex: 0, "aria-label": label, "aria-valuemin": 0, "aria-valuemax": 10, onkeydown }, el("i"));
  });
  const stroke = (event) => {
    if (!event.buttons) return;
    const { left, bottom, width, height } = easel.getBoundingClientRect();
    const at = Math.floor(((event.clientX - left) / width) * weights.length);
    if (at in weights) (set(at, (10 * (bottom - event.clientY)) / height), save(weights));
  };
  const easel = el("div", { class: "easel", onpointerdown: stroke, onpointermove: stroke }, columns);
  weights.forEach((weight, at) => set(at, weight));
  return {
    node: [el("p", {}, "The cake is 100 cm long. Drag across the bars: high where you like it, and low where you do not."), el("div", {}, easel, flavours())],
    read: () => (total(weights) ? { source: { type: "piecewise-constant", weights } } : { problem: "Raise at least one bar" }),
  };
}

function points({ goods }, draft, save) {
  const budget = goods.length > 25 ? 1000 : 100;
  const numbers = draft ?? goods.map(() => 0);
  const left = el("p", { role: "status", class: "headline" });
  const rows = goods.map((good, at) => {
    const oninput = ({ target }) => {
      numbers[at] = Math.max(0, Math.min(budget, Math.round(Number(target.value)))) || 0;
      show(target);
    };
    return [el("input", { type: "number", min: 0, max: budget, inputmode: "numeric", "aria-label": `Points for ${good}`, oninput }), slider(`${good}, as a slider`, 0, budget, 0, oninput)];
  });
  const fit = button(`Make them add up to ${budget}`, () => {
    const weights = total(numbers) ? [...numbers] : numbers.map(() => 1);
    const upTo = (at) => Math.round((budget * total(weights.slice(0, at))) / total(weights));
    weights.forEach((_, at) => (numbers[at] = upTo(at + 1) - upTo(at)));
    show();
  });
  function show(typing) {
    rows.forEach((inputs, at) => inputs.forEach((input) => input !== typing && (input.value = numbers[at])));
    const spare = budget - total(numbers);
    fill(left, spare ? `${counted(Math.abs(spare), "point")} ${spare > 0 ? "left" : "too many"}` : `All ${budget} points are spread.`);
    fit.disabled = !spare;
    save(numbers);
  }
  show();
  return {
    node: [el("p", {}, "Give more points to what you want more."), rows.map((inputs, at) => el("div", { class: "line" }, el("b", {}, goods[at]), inputs)), left, fit],
    read: () => (total(numbers) === budget ? additive(goods, numbers) : { problem: `Your points must add up to ${budget}` }),
  };
}

function bids({ goods, rent }, draft, save) {
  const texts = draft ?? goods.map(() => "");
  const sum = el("p", { role: "status" });
  const wrong = () => texts.findIndex((text) => text === "" || !(Math.abs(Number(text)) <= 1e12));
  // Whoever put higher amounts for every room would pay more, so all must come to the same total.
  const spare = () => (rent ? Math.round(100 * (rent - total(texts.map(Number)))) : 0);
  const inputs = goods.map((_, at) => {
    const oninput = ({ target }) => ((texts[at] = target.value), save(texts), show());
    return el("input", { type: "number", step: "any", inputmode: "decimal", value: texts[at], oninput });
  });
  const fit = button("Make them add up to the rent", () => {
    const cents = spare();
    const upTo = (at) => Math.round((cents * at) / goods.length);
    inputs.forEach((input, at) => (input.value = texts[at] = String(Math.round(100 * texts[at] + upTo(at + 1) - upTo(at)) / 100)));
    save(texts);
    show();
  });
  function show() {
    fill(sum, `Together: ${amount(total(texts.map(Number)))}`, rent ? `. The whole rent is ${amount(rent)}.` : "");
    fit.disabled = wrong() >= 0 || !spare();
  }
  show();
  const help = rent
    ? "Split the rent over the rooms, so that you would be equally happy with any of them at its price."
    : "Put the amount at which you would be as happy with the money as with the thing. You may have to pay the others for what you get.";
  function read() {
    if (wrong() >= 0) return { problem: `Put an amount for ${goods[wrong()]}, even if it is 0` };
    return spare() ? { problem: `Your amounts must add up to ${amount(rent)}` } : additive(goods, texts.map(Number));
  }
  const rows = inputs.map((input, at) => el("label", { class: "line" }, el("b", {}, goods[at]), input));
  return { node: [el("p", {}, help), rows, sum, rent ? fit : []], read };
}

const FEELINGS = ["dreadful", "awful", "bad", "tiresome", "a small bother", "no matter", "quite nice", "nice", "a pleasure"];

function feelings({ goods }, draft, save) {
  const numbers = draft ?? goods.map(() => -2);
  const rows = goods.map((good, at) => {
    const word = el("output");
    const show = () => input.setAttribute("aria-valuetext", fill(word, `${FEELINGS[numbers[at] + 5]} (${numbers[at]})`).textContent);
    const input = slider(good, -5, 3, numbers[at], () => ((numbers[at] = Number(input.value)), save(numbers), show()));
    show();
    return el("div", { class: "line" }, el("b", {}, good), word, input);
  });
  return { node: [el("p", {}, "Slide left for what you dislike, and right for what you enjoy."), rows], read: () => additive(goods, numbers) };
}

function rank({ goods }, draft, save) {
  const order = draft ?? [...goods];
  const list = el("ol", { class: "ranks" });
  function show(focus) {
    const mover = (good, at, by, sign, word) =>
      button(sign, () => {
        if (!(at + by in order)) return;
        [order[at], order[at + by]] = [order[at + by], good];
        save(order);
        show(2 * (at + by) + (by > 0));
      }, "", { "aria-label": `Move ${good} ${word}` });
    fill(list, order.map((good, at) => el("li", {}, el("span", {}, `${at + 1}. `, el("b", {}, good)), mover(good, at, -1, "↑", "up"), mover(good, at, 1, "↓", "down"))));
    list.querySelectorAll("button")[focus]?.focus();
  }
  show();
  return { node: [el("p", {}, "Put what you want most at the top."), list], read: () => ({ source: { type: "ranking", order } }) };
}

export const WAYS = {
  paint: { editor: paint, title: () => "Which parts of the cake do you like?" },
  points: { editor: points, title: ({ goods }) => `Spread ${goods.length > 25 ? 1000 : 100} points`, instead: "Spread points instead" },
  bids: { editor: bids, title: ({ rent }) => `What is each ${rent ? "room" : "thing"} worth to you?` },
  feelings: { editor: feelings, title: () => "How do you feel about each?" },
  rank: { editor: rank, title: () => "Put them in order", instead: "Just put them in order instead" },
};
