/** The kernel's names for the two functions of a likelihood start with this (see ../../kernel/autoregression/state.ts). */
export type KernelPrefix = "time" | "blocks" | "singleOrdinate" | "periodogram" | "balanced" | "debiased";

/** A model's observations as the kernel wants them. */
export interface KernelRows {
  readonly prefix: KernelPrefix;
  /** n in the factor σ^(−2n) of one observed state: ½ for each value in time, and its weight for each ordinate. */
  count(state: number): number;
  /** The values in a row of the kernel's `data`. */
  readonly rowWidth: number;
  /** Writes the row of an observed state, which starts as zeros. The other rows stay zero. */
  writeRow(state: number, row: Float64Array): void;
  /** The kernel's `table` and `tableEntries`. All states share the values, unless they take the entries in a cycle. */
  readonly table?: { readonly values: Float64Array; readonly entries: number; readonly isCycle?: true };
}
