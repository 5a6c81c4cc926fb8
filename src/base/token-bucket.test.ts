import { expect, it } from "vitest";
import { TokenBucket } from "./token-bucket.ts";

it("gives each key its burst and then its rate, charges nothing for a refusal, and outlasts a clock put back", () => {
  let nowMs = 1e9;
  const bucket = new TokenBucket({ nowMs: () => nowMs, after: null }, { perSecond: 2, burst: 10 });
  expect([bucket.spend(10, "a"), bucket.spend(1, "a"), bucket.spend(10, "b")]).toEqual([true, false, true]);
  expect(bucket.waitMs(1, "a")).toBe(500);
  nowMs -= 3_600_000;
  expect(bucket.waitMs(1, "a")).toBe(500);
  nowMs += 500;
  expect([bucket.spend(1, "a"), bucket.spend(1, "a")]).toEqual([true, false]);
  nowMs += 60_000;
  expect([bucket.spend(11, "a"), bucket.spend(10, "a")]).toEqual([false, true]);
});
