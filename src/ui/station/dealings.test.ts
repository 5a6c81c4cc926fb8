import { expect, it } from "vitest";
import { Dealings } from "./dealings.ts";

const [OWN, SERVER, PEER] = [101, 254, 102];

/** The first `steps` frames of a packet's handshake. */
function packet(from: number, to: number, port: number, steps = 4) {
  return [0, 1, 2, 3].slice(0, steps).map((step) => ({
    step,
    ...(step % 2 ? { from: to, to: from } : { from, to }),
    bytes: Uint8Array.of(to, 0, from, 0, 0x80, port),
  }));
}

const request = packet(OWN, SERVER, 0x99);
const reply = packet(SERVER, OWN, 0x90);

it.each([
  ["packets between machines", [...packet(OWN, PEER, 0x10), ...packet(PEER, OWN, 0x99)], 0, "none"],
  ["a request that awaits its reply", request, 30_000, "unsure"],
  ["a request that the ROM has given up on", request, 61_000, "finished"],
  ["a reply that more may follow", [...request, ...reply], 100, "unsure"],
  ["a reply", [...request, ...reply], 300, "finished"],
  ["a long block that is on the line", [...request, ...reply, ...packet(SERVER, OWN, 0x92, 2)], 1500, "unsure"],
])("knows its dealings after %s", (_, frames, laterMs, expected) => {
  const dealings = new Dealings(false);
  for (const frame of frames) dealings.hear(frame, OWN, 0);
  expect(dealings.at(laterMs)).toBe(expected);
});
