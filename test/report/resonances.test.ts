import { expect, test } from "vitest";
import { resonancesOf } from "../../core/posterior/resonances.ts";
import { fixedChain } from "../answers/support.ts";

/** The AR(4) with a pair of roots at each of two frequencies. The second has the given radius. */
function twoPeaks(first, second, radius = 0.99) {
  const [a, b, c, d] = [
    2 * 0.999 * Math.cos(first),
    -(0.999 ** 2),
    2 * radius * Math.cos(second),
    -(radius ** 2),
  ];
  return [a + c, b + d - a * c, -(a * d + b * c), -b * d];
}

const tracksOf = ([state, ...others]) =>
  resonancesOf([fixedChain({ length: 9, times: [1, 5, 9], state, others })]);
const draws = (stateAt) => Array.from({ length: 41 }, (_, i) => stateAt(i));

test("each peak has a track, whose band holds 95% of the draws however narrow the peak is", () => {
  const point = (t, low, median, high) => ({
    t,
    low: expect.closeTo(low, 3),
    median: expect.closeTo(median, 3),
    high: expect.closeTo(high, 3),
  });
  expect(tracksOf(draws((i) => twoPeaks(0.5 + i / 1000, 2)))).toEqual([
    [1, 5, 9].map((t) => point(t, 0.501, 0.52, 0.539)),
    [1, 5, 9].map((t) => point(t, 2, 2, 2)),
  ]);
});

test("a low hump has no track, nor has a peak that a fifth of the draws lack", () => {
  expect(tracksOf(draws(() => twoPeaks(0.5, 2, 0.7)))).toHaveLength(1);
  expect(tracksOf(draws((i) => twoPeaks(0.5, 2, i < 8 ? 0.1 : 0.99)))).toHaveLength(1);
  expect(tracksOf(draws((i) => twoPeaks(0.5, 2, i < 2 ? 0.1 : 0.99)))).toHaveLength(2);
});
