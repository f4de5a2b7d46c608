// Ranks of a column of draws, their normal scores, and the products that autocovariances need. The columns are short
// and many, so mispredicted branches would take most of the time. Hence the arithmetic on comparisons.
// A ranking is the values in ascending order, as doubles, and the place that each came from, as a 32-bit index.

/** The sort has this many buckets for each value, so that few values share one. */
export const BUCKETS: usize = 2;
/** Insertion sort is quadratic, so it gives up once it has moved values this far on average. */
const MOST_MOVES: usize = 24;

/** Puts the values into buckets of equal width, in the buckets' order. `work` needs 4 (BUCKETS + 1) bytes a value. */
function distribute(values: usize, n: usize, sorted: usize, places: usize, work: usize): void {
  let least = v128.load64_splat(values + 8 * (n - 1));
  let most = least;
  for (let at = values; at + 16 <= values + 8 * n; at += 16) {
    least = f64x2.pmin(least, v128.load(at));
    most = f64x2.pmax(most, v128.load(at));
  }
  const from = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
  const width = max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)) - from;
  const lastBucket = BUCKETS * n - 1;
  const perUnit = f64(lastBucket) / width;
  const starts = work + 4 * n;
  memory.fill(starts, 0, 4 * BUCKETS * n);
  for (let i: usize = 0; i < n; i++) {
    // Adding 2⁵² rounds to a whole number, and leaves it in the low bits.
    const rounded = reinterpret<u64>((load<f64>(values + 8 * i) - from) * perUnit + 4503599627370496);
    const bucket = starts + 4 * min(usize(rounded), lastBucket);
    store<u32>(work + 4 * i, bucket);
    store<u32>(bucket, load<u32>(bucket) + 1);
  }
  for (let bucket = starts, total: u32 = 0; bucket <= starts + 4 * lastBucket; bucket += 4) {
    const count = load<u32>(bucket);
    store<u32>(bucket, total);
    total += count;
  }
  for (let i: usize = 0; i < n; i++) {
    const bucket = load<u32>(work + 4 * i);
    const to = load<u32>(bucket);
    store<u32>(bucket, to + 1);
    store<f64>(sorted + 8 * to, load<f64>(values + 8 * i));
    store<u32>(places + 4 * to, i);
  }
}

/** A bucket sort of finite values, which takes linear time on draws from a smooth density. False if it gave up. */
export function rankValues(values: usize, n: usize, sorted: usize, places: usize, work: usize): bool {
  distribute(values, n, sorted, places, work);
  let moves: usize = 0;
  for (let i: usize = 1; i < n; i++) {
    const value = load<f64>(sorted + 8 * i);
    if (load<f64>(sorted + 8 * i - 8) <= value) continue;
    const place = load<u32>(places + 4 * i);
    let at = i;
    for (; at > 0 && load<f64>(sorted + 8 * at - 8) > value; at--) {
      store<f64>(sorted + 8 * at, load<f64>(sorted + 8 * at - 8));
      store<u32>(places + 4 * at, load<u32>(places + 4 * at - 4));
    }
    store<f64>(sorted + 8 * at, value);
    store<u32>(places + 4 * at, place);
    moves += i - at;
    if (moves > MOST_MOVES * n) return false;
  }
  return true;
}

/** Writes each value's score to its place. `scores` has those of the ranks 1, 1.5, 2, …, n: ties share their mean rank. */
export function scoreRanks(
  sorted: usize,
  places: usize,
  n: usize,
  scores: usize,
  into: usize,
  work: usize,
): void {
  store<u32>(work, 0);
  for (let i: usize = 1, first: usize = 0; i < n; i++) {
    first = select<usize>(i, first, load<f64>(sorted + 8 * i) > load<f64>(sorted + 8 * i - 8));
    store<u32>(work + 4 * i, first);
  }
  for (let i = n, last = n - 1; i-- > 0; ) {
    const first = usize(load<u32>(work + 4 * i));
    store<f64>(into + 8 * load<u32>(places + 4 * i), load<f64>(scores + 8 * (first + last)));
    last = select<usize>(i - 1, last, first === i);
  }
}

/** Ranks an even number of values by their distance from the median, merging inwards. */
export function foldRanks(sorted: usize, places: usize, n: usize, distances: usize, origins: usize): void {
  const median = (load<f64>(sorted + 4 * n - 8) + load<f64>(sorted + 4 * n)) / 2;
  for (let i = n, low: usize = 0, high = n - 1; i-- > 0; ) {
    const takesLow = median - load<f64>(sorted + 8 * low) > load<f64>(sorted + 8 * high) - median;
    const from = select<usize>(low, high, takesLow);
    store<f64>(distances + 8 * i, abs(load<f64>(sorted + 8 * from) - median));
    store<u32>(origins + 4 * i, load<u32>(places + 4 * from));
    low += usize(takesLow);
    high += usize(takesLow) - 1;
  }
}

/** Subtracts the mean of so many values, and returns it. */
export function centre(values: usize, length: usize): f64 {
  const end = values + 8 * length;
  let sum: f64 = 0;
  for (let at = values; at < end; at += 8) sum += load<f64>(at);
  const mean = sum / f64(length);
  for (let at = values; at < end; at += 8) store<f64>(at, load<f64>(at) - mean);
  return mean;
}

/** Σ x_t x_{t+lag}, within each of the chains of this length that make up the n values. */
export function sumLagProducts(values: usize, n: usize, length: usize, lag: usize): f64 {
  // Two sums, so that an addition need not wait for the last.
  let even = f64x2.splat(0);
  let odd = even;
  let rest: f64 = 0;
  for (let chain = values; chain < values + 8 * n; chain += 8 * length) {
    const end = chain + 8 * (length - lag);
    let at = chain;
    for (; at + 32 <= end; at += 32) {
      even = f64x2.add(even, f64x2.mul(v128.load(at), v128.load(at + 8 * lag)));
      odd = f64x2.add(odd, f64x2.mul(v128.load(at, 16), v128.load(at + 8 * lag, 16)));
    }
    for (; at < end; at += 8) rest += load<f64>(at) * load<f64>(at + 8 * lag);
  }
  const both = f64x2.add(even, odd);
  return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1) + rest;
}
