import { expect, it } from "vitest";
import { fuzz } from "../../base/testing/fuzz.ts";
import { MAX_BESIDE } from "../../browser/settings.ts";
import { readSetUp } from "./set-up.ts";

class Refusal extends Error {}

it("gets a bounded number of stations from any address", async () => {
  const samples = ["?beside=2&model2=Master&room=a%20b#join=x", "?station=5&autotype=%0A&beside=5&muted6"];
  const counts = await fuzz(
    samples.map((sample) => new TextEncoder().encode(sample)),
    (input) => {
      const [search, hash = ""] = Buffer.from(input).toString().split("#");
      const { machines, faults } = readSetUp({ search, hash: `#${hash}` });
      if (machines.length < 1 || machines.length > MAX_BESIDE + 1) throw new Error(`${machines.length} stations`);
      if (faults.length > 0) throw new Refusal();
    },
    Refusal,
  );
  expect(counts.accepted).toBeGreaterThan(0);
  expect(counts.refused).toBeGreaterThan(0);
});
