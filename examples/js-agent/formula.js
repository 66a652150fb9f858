const TOKEN = /'[^']*'|"(?:[^"\\]|\\.)*"|->|(?:(?!->)[^\s!&|()'"])+|\S/g;

/** Parses a formula into a test of a Set of goods. From the tightest: `!`, `&`, `|`, `->`. */
export function parseFormula(formula) {
  const tokens = formula.match(TOKEN) ?? [];
  let at = 0;

  const take = (...spellings) => spellings.includes(tokens[at]?.toLowerCase()) && ++at;

  function fail() {
    throw new Error(`unexpected ${tokens[at] ?? "end"} in the formula ${formula}`);
  }

  function chain(operand, ...signs) {
    const parts = [operand()];
    while (take(...signs)) parts.push(operand());
    return parts;
  }

  function implication() {
    const premises = chain(disjunction, "->");
    const conclusion = premises.pop();
    return (held) => !premises.every((premise) => premise(held)) || conclusion(held);
  }

  function disjunction() {
    const parts = chain(conjunction, "|", "or");
    return (held) => parts.some((part) => part(held));
  }

  function conjunction() {
    const parts = chain(atom, "&", "and");
    return (held) => parts.every((part) => part(held));
  }

  function atom() {
    if (take("true")) return () => true;
    if (take("false")) return () => false;
    if (take("!", "not")) {
      const inner = atom();
      return (held) => !inner(held);
    }
    if (take("(")) {
      const inner = implication();
      return take(")") ? inner : fail();
    }
    if (at === tokens.length || /^([&|)'"]|->|and|or)$/i.test(tokens[at])) fail();
    const token = tokens[at++];
    const bare = token.replace(/^['"](.*).$/s, "$1");
    const good = token[0] === '"' ? bare.replace(/\\(.)/gs, "$1") : bare;
    return (held) => held.has(good);
  }

  const test = implication();
  return at === tokens.length ? test : fail();
}
