export * from "./elementary.ts";
export { BUCKETS, centre, foldRanks, rankValues, scoreRanks, sumLagProducts } from "./ranks.ts";
export { selectRanks } from "./select.ts";
export { reserve } from "./sort.ts";
