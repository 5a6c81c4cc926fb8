import { describe, expect, it } from "vitest";
import { Driver } from "./driver.ts";
import { Processor } from "./processor.ts";
import { MINERVA_HEADER, MINERVA_RECEIVER, MINERVA_SENDER, outOfTolerance } from "./testing/minerva-trace.ts";
import { Trace } from "./trace.ts";

const START = 30_000;
const AB = Uint8Array.of(0x41, 0x42);

/** One driver against a recording of the other station. */
function play(station, recording, block = null) {
  const other = new Trace(recording);
  const seen = { edges: [], blocks: [], attempts: [] };
  const processor = new Processor({
    knownUntil: 70_000,
    activeAt: (cycle) => other.activeAt(cycle),
    drive: (_active, cycle) => seen.edges.push(cycle),
  });
  const client = {
    waiting: () => (seen.attempts.length === 0 ? block : null),
    wants: () => true,
    received: (received) => seen.blocks.push(received),
    attempted: (attempt) => seen.attempts.push(attempt),
  };
  new Driver(processor, station, client, () => 0).run().next();
  return seen;
}

const shifted = (edges, by, scale = 1) => edges.map((edge) => by + Math.round(edge * scale));

describe("against Minerva's trace", () => {
  it("decodes it, at any phase of the polling loop, and answers as Minerva does", () => {
    for (let start = START; start < START + 48; start++) {
      const { blocks, attempts, edges } = play(2, shifted(MINERVA_SENDER, start));
      expect(blocks).toEqual([{ to: 2, from: 1, number: 0, last: true, data: AB }]);
      const header = attempts[0].marks.filter(({ part }) => part === "header").map(({ value }) => value);
      expect(header).toEqual(MINERVA_HEADER);
      expect(edges).toHaveLength(MINERVA_RECEIVER.length);
      expect(outOfTolerance(edges, MINERVA_RECEIVER)).toEqual([]);
      expect(Math.abs(edges[0] - start - MINERVA_RECEIVER[0])).toBeLessThan(41);
    }
  });

  it("sends it, and takes Minerva's acks", () => {
    const block = { to: 2, from: 1, number: 0, last: true, data: AB };
    const unanswered = play(1, [], block);
    expect(unanswered.attempts[0].verdict).toBe("header not acknowledged");
    const headerEnd = unanswered.edges.at(-1);
    const { edges, attempts } = play(1, shifted(MINERVA_RECEIVER, headerEnd - 13274), block);
    expect(attempts[0].verdict).toBe("sent");
    expect(edges[0]).toBeGreaterThanOrEqual(22_500);
    expect(edges).toHaveLength(MINERVA_SENDER.length);
    expect(outOfTolerance(edges, MINERVA_SENDER)).toEqual([]);
  });

  it.each([
    ["header", 8, 0],
    ["data", 36, 6],
  ])("stays silent after a damaged %s", (_part, lostPulse, ackEdges) => {
    const { blocks, edges } = play(2, shifted(MINERVA_SENDER.toSpliced(lostPulse, 2), START));
    expect([blocks.length, edges.length]).toEqual([0, ackEdges]);
  });

  it("cannot read a sender that is a fifth too fast", () => {
    expect(play(2, shifted(MINERVA_SENDER, START, 0.8)).blocks).toEqual([]);
  });

  it("ignores a block for another station, and one that no gap came before", () => {
    expect(play(3, shifted(MINERVA_SENDER, START)).edges).toEqual([]);
    expect(play(2, [START - 15_000, START - 14_000, ...shifted(MINERVA_SENDER, START)]).edges).toEqual([]);
  });

  it.each([
    [2.4, "sent"],
    [2.6, "header not acknowledged"],
  ])("given acks that are %f ms late, reports: %s", (lateMs, verdict) => {
    const block = { to: 2, from: 1, number: 0, last: true, data: AB };
    const late = play(1, [], block).edges.at(-1) - 13274 + lateMs * 7500;
    expect(play(1, shifted(MINERVA_RECEIVER, late), block).attempts[0].verdict).toBe(verdict);
  });
});
