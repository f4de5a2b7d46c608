// |a(ω)|²/|b(ω)|², the squared transfer function: the spectral density is σ²/2π over it.
import { cos, sin } from "../math/elementary.ts";
import type { LagPolynomial, LocalModel } from "./local.ts";

/** Coefficients are kept in single precision, which cannot tell a factor with a smaller squared modulus from zero. */
export const LEAST_GAIN = 1e-15;

/** cos(j × stride × ω) and its sine in turn, for each frequency and j = 1..size. */
export function harmonicsOf(frequencies: ArrayLike<number>, stride: number, size: number): Float64Array {
  return new Float64Array(2 * frequencies.length * size).map((_, i) =>
    (i % 2 ? sin : cos)((((i >> 1) % size) + 1) * stride * frequencies[Math.floor(i / (2 * size))]),
  );
}

interface Factor {
  readonly coefficients: Float64Array;
  readonly sign: number;
  readonly harmonics: Float64Array;
}

/** Multiplies `transfer` by an autoregressive factor's squared modulus, or divides it by a moving average's. */
function applyFactor({ coefficients, sign, harmonics }: Factor, transfer: Float64Array): void {
  const size = coefficients.length;
  // Most factors have one or two lags, and a loop over so few costs more than their arithmetic.
  const [first, second] = [coefficients[0], size > 1 ? coefficients[1] : 0];
  const next = size > 1 ? 2 : 0;
  for (let k = 0, at = 0; k < transfer.length; k++, at += 2 * size) {
    let real = sign + first * harmonics[at] + second * harmonics[at + next];
    let imaginary = first * harmonics[at + 1] + second * harmonics[at + next + 1];
    for (let j = 2; j < size; j++) {
      real += coefficients[j] * harmonics[at + 2 * j];
      imaginary += coefficients[j] * harmonics[at + 2 * j + 1];
    }
    const gain = real * real + imaginary * imaginary + LEAST_GAIN;
    transfer[k] = sign < 0 ? transfer[k] * gain : transfer[k] / gain;
  }
}

/** Returns a function that gives the transfer at each frequency, as `local` stands then. Its result is valid until the next call. */
export function transferOf(
  local: Pick<LocalModel, "ar" | "ma">,
  frequencies: ArrayLike<number>,
): () => Float64Array {
  const factorsOf = ({ factors, sign }: LagPolynomial): Factor[] =>
    factors.map(({ stride, coefficients }) => ({
      coefficients,
      sign,
      harmonics: harmonicsOf(frequencies, stride, coefficients.length),
    }));
  const factors = [...factorsOf(local.ar), ...factorsOf(local.ma)];
  const transfer = new Float64Array(frequencies.length);
  return () => {
    transfer.fill(1);
    for (let i = 0; i < factors.length; i++) applyFactor(factors[i], transfer);
    return transfer;
  };
}

/** The longest season among the factors, or 1. */
export function longestStride({ ar, ma }: LocalModel): number {
  return Math.max(1, ...[...ar.factors, ...ma.factors].map(({ stride }) => stride));
}

/** So many equal steps from 0 to π, both included. */
export function frequencyGrid(steps: number): Float64Array {
  return new Float64Array(steps + 1).map((_, k) => (Math.PI * k) / steps);
}
