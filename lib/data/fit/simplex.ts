// Maximizing a likelihood that has kinks, as that of rounded values has where a family ends.

interface Corner {
  at: number[];
  height: number;
}

const MOST_MOVES = 1000;

function climb(f: (at: number[]) => number, start: number[]): Corner {
  const corner = (at: number[]): Corner => {
    const height = f(at);
    return { at, height: Number.isNaN(height) ? -Infinity : height };
  };
  let corners = [start, ...start.map((_, i) => start.map((x, j) => (i === j ? x + 0.1 : x)))].map(corner);
  for (let move = 0; ; move++) {
    corners.sort((a, b) => b.height - a.height || 0);
    const [best, worst, others] = [corners[0], corners.at(-1)!, corners.slice(0, -1)];
    const isSmall = corners.every(({ at }) => at.every((x, i) => Math.abs(x - best.at[i]) < 1e-7));
    if (isSmall || move === MOST_MOVES) return best;
    const centre = start.map((_, i) => others.reduce((sum, { at }) => sum + at[i], 0) / others.length);
    const beyond = (reach: number): Corner => corner(centre.map((x, i) => x + reach * (x - worst.at[i])));
    let next = beyond(1);
    if (next.height > best.height) {
      const further = beyond(2);
      if (further.height > next.height) next = further;
    } else if (next.height <= others.at(-1)!.height) next = beyond(next.height > worst.height ? 0.5 : -0.5);
    if (next.height > worst.height) corners = [...others, next];
    else corners = corners.map(({ at }) => corner(at.map((x, i) => (x + best.at[i]) / 2)));
  }
}

/** The peak of a function that changes on a scale near 1, by Nelder and Mead's method from the origin. */
export function simplexPeak(f: (at: number[]) => number, dimensions: number): number[] {
  // A simplex can collapse against a kink, so it is opened once more.
  return climb(f, climb(f, Array<number>(dimensions).fill(0)).at).at;
}
