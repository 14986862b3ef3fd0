/** Timing that works in Node and in a page. */

export const rounded = (value: number) => Number(value.toPrecision(3));

export function percentile(samples: number[], fraction: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  return rounded(sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * fraction))] ?? NaN);
}

export const median = (samples: number[]) => percentile(samples, 0.5);

export async function timeMs(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * Median times. The contenders take turns, in an order that shifts each round so that none always inherits another's
 * garbage, after one round of warming up.
 */
export async function alternate(contenders: Record<string, () => Promise<unknown>>, rounds: number) {
  const runners = Object.entries(contenders).map(([name, work]) => ({ name, work, samples: new Array<number>() }));
  for (let round = 0; round <= rounds; round++) {
    const shift = round % runners.length;
    for (const { work, samples } of [...runners.slice(shift), ...runners.slice(0, shift)]) {
      await new Promise((resolve) => setTimeout(resolve, 50));
      const ms = await timeMs(work);
      if (round > 0) samples.push(ms);
    }
  }
  return Object.fromEntries(runners.map(({ name, samples }) => [name, median(samples)]));
}

/** Like `Promise.all` over a `map`, but with only a few items under way at a time. */
export async function inLanes<Item, Result>(items: Item[], work: (item: Item, index: number) => Promise<Result>) {
  const results = new Array<Result>(items.length);
  const queue = items.entries();
  const lane = async () => {
    for (const [index, item] of queue) results[index] = await work(item, index);
  };
  await Promise.all(Array.from({ length: 4 }, lane));
  return results;
}
