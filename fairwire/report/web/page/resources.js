// How the page shows each kind of resource. No other part of it asks which kind a run divides.

const RESOURCES = {
  cake: {
    title: () => "A cake",
    worth: (value) => `${(100 * value).toFixed(1)}%`,
    tolerance: 1e-9,
    share: (piece) => soft(piece.map(([start, end]) => `${figure(start, 3)} to ${figure(end, 3)}`).join(", ")),
    overview: () => cakeBar(settledBy(Infinity)),
    stage: drawCake,
  },
  goods: {
    title: () => {
      const { copies, seats } = story.about.conditions ?? {};
      const several = [copies && "copies", seats && "seats"].filter(Boolean).join(" and ");
      return counted(story.about.goods.length, "good") + (several && `, with ${several}`);
    },
    worth: (value) => figure(value),
    tolerance: 0,
    share: (bundle, seat) => items(bundle, seat),
    overview: () => null,
    stage: drawGoods,
  },
};

const resource = () => RESOURCES[story.about.resource];
const worth = (value) => resource().worth(value);
