export const without = (bundle, good) => bundle.filter((other) => other !== good);

export function goodsMoves(valuation) {
  const worth = (bundle) => valuation.units(bundle);

  function envyEnder(mine, theirs) {
    const [own, other] = [worth(mine), worth(theirs)];
    if (own >= other) return null;
    return (
      theirs.find((good) => own >= worth(without(theirs, good))) ??
      mine.find((chore) => worth(without(mine, chore)) >= other) ??
      null
    );
  }

  return {
    pick({ bundle, goods }) {
      // A further copy adds what the good is worth alone.
      const gain = (good, held) => worth([...held, good]) - worth(held);
      const options = goods.map((good) => {
        return { good, units: gain(good, bundle.includes(good) ? [] : bundle) };
      });
      return options.reduce((best, next) => (next.units > best.units ? next : best)).good;
    },

    rank({ bundles }) {
      const worths = bundles.map(worth);
      const levels = [...new Set(worths)].sort((a, b) => (a < b ? -1 : 1));
      return worths.map((units) => levels.indexOf(units));
    },

    reveal: () => valuation.source,

    appraise: ({ bundles, own, goods }) => ({
      values: bundles.map((bundle) => valuation.value(bundle)),
      whole: valuation.value(goods),
      without: bundles.map((bundle) => envyEnder(bundles[own], bundle)),
    }),
  };
}
