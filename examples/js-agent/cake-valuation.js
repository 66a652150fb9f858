import { list, number } from "./messages.js";

export const sum = (numbers) => numbers.reduce((total, x) => total + x, 0);

/** Both languages are a density that is straight on each segment, so one class serves. */
export class CakeValuation {
  #segments = [];
  #total = 0;

  static reads(source) {
    return ["piecewise-constant", "piecewise-linear"].includes(source?.type);
  }

  constructor(source) {
    const linear = source.type === "piecewise-linear";
    const amounts = linear ? source.densities : source.weights;
    if (!list((x) => number(x) && x >= 0, linear ? 2 : 1)(amounts)) {
      throw new Error("weights or densities must be a list of numbers, none negative");
    }
    const count = amounts.length - (linear ? 1 : 0);
    const breaks = readBreaks(source.breaks, count);
    for (let i = 0; i < count; i++) {
      const width = breaks[i + 1] - breaks[i];
      const left = linear ? amounts[i] * width : amounts[i];
      const right = linear ? amounts[i + 1] * width : amounts[i];
      this.#segments.push({ start: breaks[i], width, left, right, before: this.#total });
      this.#total += (left + right) / 2;
    }
    if (!(number(this.#total) && this.#total > 0)) throw new Error("the cake must have a worth");
  }

  between(start, end) {
    return Math.max(0, this.#upTo(end) - this.#upTo(start));
  }

  /** What the part of `piece` left of `point` is worth; by default, all of it. */
  value(piece, point = 1) {
    return Math.min(1, sum(piece.map(([start, end]) => this.between(start, Math.min(end, point)))));
  }

  /** The leftmost point with `worth` of the piece to its left. */
  pointAt(piece, worth) {
    let [low, high] = [piece[0][0], piece.at(-1)[1]];
    if (worth <= 0) return low;
    // Halving down to neighbouring floats needs no special case for gaps or worthless stretches.
    for (let mid = (low + high) / 2; low < mid && mid < high; mid = (low + high) / 2) {
      if (this.value(piece, mid) >= worth) high = mid;
      else low = mid;
    }
    return high;
  }

  #upTo(point) {
    let [low, high] = [0, this.#segments.length - 1];
    while (low < high) {
      const mid = Math.ceil((low + high) / 2);
      if (this.#segments[mid].start <= point) low = mid;
      else high = mid - 1;
    }
    const { start, width, left, right, before } = this.#segments[low];
    const part = (point - start) / width;
    return (before + part * (left + ((right - left) * part) / 2)) / this.#total;
  }
}

function readBreaks(given, count) {
  if (given == null) return Array.from({ length: count + 1 }, (_, i) => i / count);
  if (!list(number)(given)) throw new Error("breaks must be a list of numbers");
  const breaks = [...(given[0] === 0 ? [] : [0]), ...given, ...(given.at(-1) === 1 ? [] : [1])];
  if (breaks.length !== count + 1 || breaks.some((x, i) => i > 0 && x <= breaks[i - 1])) {
    throw new Error(`breaks must rise from 0 to 1 in ${count} steps`);
  }
  return breaks;
}
