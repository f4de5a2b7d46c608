import { powerOfTwoFft } from "../math/fft.ts";

/**
 * The means and autocovariances of chains of equal length. Each lag is computed on demand, since few are
 * needed.
 */
export interface Moments {
  readonly length: number;
  readonly means: readonly number[];
  /** The mean over the chains of the autocovariance, with the length as divisor. */
  autocovariance(lag: number): number;
}

/** Past this lag, one FFT for all lags is cheaper than a sum for each lag. */
const DIRECT_LAGS = 512;

/** Setting one up costs more than a transform, and the columns of a chain all need the same. */
let lastFft: { readonly length: number; readonly fft: ReturnType<typeof powerOfTwoFft> } | undefined;

/** Σ x_t x_{t+lag} at every lag, summed over the chains: the inverse FFT of their summed power spectra. */
function allLagProducts(values: Float64Array, length: number): Float64Array {
  if (lastFft?.length !== length) lastFft = { length, fft: powerOfTwoFft(2 * length) };
  const { fft } = lastFft;
  const [inTime, inFrequency, power] = Array.from({ length: 3 }, () => new Float64Array(2 * fft.size));
  for (let start = 0; start < values.length; start += length) {
    for (let i = 0; i < length; i++) inTime[2 * i] = values[start + i];
    fft.transform(inFrequency, inTime);
    for (let i = 0; i < power.length; i += 2) {
      power[i] += inFrequency[i] * inFrequency[i] + inFrequency[i + 1] * inFrequency[i + 1];
    }
  }
  fft.inverseTransform(inTime, power);
  return new Float64Array(length).map((_, lag) => inTime[2 * lag]);
}

/** Σ x_t x_{t+lag} as a function of the lag, over centred chains laid end to end. `direct` gives that of a short lag. */
export function lagSums(
  values: Float64Array,
  length: number,
  direct: (lag: number) => number,
): (lag: number) => number {
  let products: Float64Array | undefined;
  return (lag) => {
    if (lag <= DIRECT_LAGS) return direct(lag);
    products ??= allLagProducts(values, length);
    return products[lag];
  };
}

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Chains of zeros and ones, packed into words, so that one AND multiplies 32 pairs. */
export class Indicators {
  private readonly chains: number;
  private readonly length: number;
  /** The number of 32-bit words for each chain, including a last one that stays zero as padding. */
  private readonly words: number;
  private readonly bits: Int32Array;

  constructor(chains: number, length: number) {
    this.chains = chains;
    this.length = length;
    this.words = (length >> 5) + 2;
    this.bits = new Int32Array(chains * this.words);
  }

  /** Flips the values at `indices[from..to)`, which count along the chains laid end to end. */
  flip(indices: Int32Array, from: number, to: number): void {
    const { bits, length, words } = this;
    for (let i = from; i < to; i++) {
      const chain = (indices[i] / length) | 0;
      const at = indices[i] - chain * length;
      bits[chain * words + (at >> 5)] ^= 1 << (at & 31);
    }
  }

  fill(isOne: boolean): void {
    const { bits, length, words } = this;
    bits.fill(0);
    for (let start = 0; isOne && start < bits.length; start += words) {
      bits.fill(-1, start, start + (length >> 5));
      bits[start + (length >> 5)] = ~(-1 << (length & 31));
    }
  }

  /** The result shares this object's memory, so it is valid only until a value is changed. */
  moments(): Moments {
    const { chains, length } = this;
    const ones: number[] = [];
    for (let chain = 0; chain < chains; chain++) ones.push(this.onesBetween(chain, 0, length));
    const autocovariance = (lag: number): number => {
      let sum = 0;
      for (let chain = 0; chain < chains; chain++) {
        const mean = ones[chain] / length;
        const unpaired = this.onesBetween(chain, 0, lag) + this.onesBetween(chain, length - lag, length);
        const pairs = lag === 0 ? ones[chain] : this.pairs(chain, lag);
        sum += pairs - mean * (2 * ones[chain] - unpaired) + (length - lag) * mean * mean;
      }
      return sum / (chains * length);
    };
    return { length, means: ones.map((count) => count / length), autocovariance };
  }

  private onesBetween(chain: number, from: number, to: number): number {
    const first = chain * this.words + (from >> 5);
    const last = chain * this.words + (to >> 5);
    let count =
      countBits(this.bits[last] & ~(-1 << (to & 31))) - countBits(this.bits[first] & ~(-1 << (from & 31)));
    for (let word = first; word < last; word++) count += countBits(this.bits[word]);
    return count;
  }

  /** The number of pairs of ones that lie `lag` places apart. */
  private pairs(chain: number, lag: number): number {
    const { bits } = this;
    const ahead = lag >> 5;
    const shift = lag & 31;
    const end = (chain + 1) * this.words - 1 - ahead;
    let count = 0;
    for (let word = chain * this.words; word < end; word++) {
      // In two steps, because a shift by 32 is a shift by 0.
      const later = (bits[word + ahead] >>> shift) | ((bits[word + ahead + 1] << 1) << (31 - shift));
      count += countBits(bits[word] & later);
    }
    return count;
  }
}
