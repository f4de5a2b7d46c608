import { afterEach, expect, test, vi } from "vitest";
import { setUpFit } from "../../core/chain/fit-setup.ts";
import { runChains } from "../../farm/fit/run-chains.ts";
import { SHORT_FIT } from "../../farm/fit/run-here.ts";
import { noise } from "../chain/support.ts";

afterEach(() => vi.restoreAllMocks());

test("chains end with the same bits on this thread, on others, and when they move in between", async () => {
  const setup = setUpFit(noise(60), { chains: 2, sampler: { draws: 200, targetEss: 500 } });
  const runWith = (limits) => {
    for (const [name, value] of Object.entries(limits))
      vi.spyOn(SHORT_FIT, name, "get").mockReturnValue(value);
    return runChains(setup, { threads: 1 });
  };
  const here = await runWith({ seconds: Infinity });
  expect(here[0].iteration).toBeGreaterThan(200);
  expect(await runWith({ seconds: 0, slice: 0 })).toEqual(here);
  expect(await runWith({ size: 0 })).toEqual(here);
});
