// The host's form: what is divided, among whom, and by which procedure.

import { button, heading, option, region, terms } from "./parts.js";

const lines = (area) => area.value.split("\n").map((line) => line.trim()).filter(Boolean);
const field = (label, input, note) => el("label", {}, el("b", {}, label), input, note && soft(note));
const number = (value, min) => el("input", { type: "number", value, min, max: 100, inputmode: "numeric" });

export function drawSetup(app, { occasions }, act) {
  region(app, "setup", () => {
    const [what, how, who] = [el("div", { class: "stack" }), el("div", { class: "stack" }), el("div")];
    const people = el("textarea", { rows: 4, placeholder: "Ann\nBob\nCleo", oninput: drawHow });
    const group = Object.assign(number(3, 2), { oninput: drawHow });
    const things = el("textarea", { rows: 4 });
    const rent = el("input", { type: "number", min: 0, step: "any", inputmode: "decimal" });
    const atMost = number(1, 1);
    const rest = el("div", { hidden: "" });
    let occasion, chosen, protocol;
    let asClass = false;

    function choose(key) {
      [occasion, chosen, rest.hidden] = [key, undefined, false];
      const { things: noun, example } = occasions[key];
      things.placeholder = example;
      const note = { rent: "There must be one for each person.", seats: "After each, a colon and its number of seats." };
      fill(
        what,
        noun ? field(`The ${noun}, one on each line`, things, note[key]) : soft("Everyone will paint which parts of a long cake they like."),
        key === "rent" && field("The total rent", rent),
        key === "seats" && field("The most courses that one person may take", atMost),
      );
      drawHow();
    }

    function drawWho(value) {
      asClass = value;
      fill(who, asClass ? field("People in each group", group, "Computers fill the last group up.") : field("Their names, one on each line", people, "Include yourself if you take part."));
      if (occasion) drawHow();
    }

    function drawHow() {
      const count = asClass ? Number(group.value) : lines(people).length;
      const all = occasions[occasion].protocols;
      const fitting = all.filter(({ players, most }) => (players ?? count) === count && count <= most);
      const offered = fitting.length ? fitting : all;
      protocol = offered.find(({ name }) => name === chosen) ?? offered[0];
      region(how, [occasion, protocol.name, offered.length], () => {
        const onchange = ({ target }) => ((chosen = target.value), drawHow());
        const choices = offered.map(({ name, title }, at) => el("option", { value: name }, title, at ? "" : " (recommended)"));
        const select = Object.assign(el("select", { onchange, "data-key": "how" }, choices), { value: protocol.name });
        return [offered.length > 1 ? field("The procedure", select) : el("b", {}, protocol.title), terms(protocol, "each person")];
      });
    }

    function onsubmit(event) {
      event.preventDefault();
      const form = { occasion, protocol: protocol.name, things: lines(things), rent: rent.value, at_most: Number(atMost.value) };
      act("set-up", { form: { ...form, ...(asClass ? { group: Number(group.value) } : { people: lines(people) }) } });
    }

    drawWho(false);
    const kinds = Object.entries(occasions).map(([key, { title }]) => option("radio", "occasion", title, "", false, () => choose(key)));
    fill(
      rest,
      el("section", {}, heading("Who takes part?"),
        el("fieldset", { "aria-label": "Who takes part" },
          option("radio", "who", "People whom I name", "Each gets a link of their own.", true, () => drawWho(false)),
          option("radio", "who", "A class", "One link for all, who are dealt into groups.", false, () => drawWho(true)),
        ),
        who,
      ),
      el("section", {}, heading("How?"), how, button("Make the links", null, "main block", { type: "submit" })),
    );
    return [
      el("h1", {}, "Divide something fairly"),
      el("p", {}, "Everyone answers on their own phone, and is told first what this computer will learn."),
      el("form", { onsubmit },
        el("section", {}, heading("What is to be divided?"), el("fieldset", { "aria-label": "What is to be divided" }, kinds), what),
        rest,
      ),
    ];
  });
}
