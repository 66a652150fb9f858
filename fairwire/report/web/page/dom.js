"use strict";

// Everything that a user wrote reaches the page as a text node, and never as markup.

const story = { about: {}, steps: [], messages: [], ending: null, online: {}, knife: null };

function build(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (key === "style") {
      for (const [name, setting] of Object.entries(value)) node.style.setProperty(name, setting);
    } else if (key.startsWith("on")) node[key] = value;
    else if (value !== undefined) node.setAttribute(key, value);
  }
  return fill(node, ...children);
}

function fill(node, ...children) {
  node.replaceChildren();
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}

const el = (tag, attributes, ...children) =>
  build(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function section(id, title, aside, ...content) {
  const node = document.getElementById(id);
  node.hidden = !title;
  return fill(node, el("div", { class: "title" }, el("h2", {}, title), aside), content);
}

const soft = (...text) => el("p", { class: "soft" }, text);
const seatOf = (player) => story.about.players.indexOf(player);
const counted = (number, noun, plural = `${noun}s`) =>
  `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;

// A player may be called `constructor`, which every object seems to have.
const entry = (table, key) => (table && Object.hasOwn(table, key) ? table[key] : undefined);

function paint(seat) {
  const { colours, inks } = story.about;
  return seat < 0 ? {} : { "--colour": colours[seat % colours.length], "--on": inks[seat % inks.length] };
}

const nameTag = (player) => el("span", { class: "name", style: paint(seatOf(player)) }, player);
const figure = (number, digits = 6) => String(Number(Number(number).toPrecision(digits)));
