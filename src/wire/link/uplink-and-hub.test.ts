import { describe, expect, it } from "vitest";
import { SimulatedClock } from "../../base/simulated-clock.ts";
import { MemoryBus } from "../memory-wire.ts";
import { Room } from "../room.ts";
import { ADMIT_WITHIN_MS } from "./admission.ts";
import { Hub, LIST_DEPARTED_MS } from "./hub.ts";
import { Link } from "./link.ts";
import { memoryDial } from "./testing/dial.ts";
import { GUEST, HOST } from "./trust.ts";
import { CONNECTING, noticeOf } from "./uplink-status.ts";
import { RETRY_AFTER_REFUSAL_MS, Uplink } from "./uplink.ts";

const TERMS = { secret: "open sesame", binding: "certificates" };

function network(options = {}) {
  const simulated = new SimulatedClock();
  const timers = new Set();
  const clock = {
    nowMs: () => simulated.nowMs(),
    after(delayMs, action) {
      const cancel = simulated.after(delayMs, () => (timers.delete(cancel), action()));
      timers.add(cancel);
      return () => (timers.delete(cancel), cancel());
    },
  };
  const hub = new Hub({ wire: new MemoryBus(clock).connect(), clock, trust: GUEST, maxGuests: 2, ...options });
  function browser(badge, { secret = TERMS.secret, answer = (far) => hub.accept(far, { admit: TERMS }) } = {}) {
    const bus = new MemoryBus(clock);
    const self = { offline: false, channel: null, dialledAt: [], notices: [] };
    const pickUp = (far, near) => {
      self.dialledAt.push(clock.nowMs());
      if (self.offline) throw new Error("No line.");
      self.channel = near;
      answer(far);
    };
    const dial = memoryDial(clock, pickUp, TERMS.binding);
    const farEnd = { name: "host", label: "Host" };
    const uplink = new Uplink({ wire: bus.connect(), clock, dial, admit: { secret, badge }, trust: HOST, farEnd });
    let told = CONNECTING;
    uplink.changed.add((status) => {
      self.notices.push(...[noticeOf(told, status, { up: "Up.", down: "Down." })].filter(Boolean));
      told = status;
    });
    return Object.assign(self, {
      uplink,
      reaches: (state) => simulated.until(() => uplink.status.state === state, 15_000),
      async station() {
        const { address } = await simulated.finish(new Room(bus.connect(), { clock }).claimStation({}));
        await simulated.advance(10);
        return address;
      },
    });
  }
  async function guest(badge) {
    const joined = browser(badge);
    await joined.reaches("open");
    return joined;
  }
  return { clock: simulated, timers, hub, browser, guest };
}

describe("an uplink", () => {
  it("opens once it knows who is at the far end, and says nothing of that", async () => {
    const { guest } = network();
    await (await guest("anna")).station();
    const ben = await guest("ben");
    expect(ben.uplink.status.peers).toMatchObject([{ label: "Host", roundTripMs: 2, stations: [101] }]);
    expect([await ben.station(), ben.notices]).toEqual([102, []]);
  });

  it("dials again at growing gaps, tells each trouble once, and starts afresh after a success", async () => {
    const { clock, guest } = network();
    const anna = await guest("anna");
    for (let outage = 0; outage < 2; outage++) {
      anna.offline = true;
      anna.channel.other.close();
      await anna.reaches("away");
      anna.dialledAt = [clock.nowMs()];
      await clock.advance(6000);
      const gaps = anna.dialledAt.slice(1).map((atMs, index) => Math.round((atMs - anna.dialledAt[index]) / 50) * 50);
      expect(gaps).toEqual([250, 500, 1000, 2000, 2000]);
      anna.offline = false;
      await anna.reaches("open");
      expect(anna.notices.splice(0)).toEqual([
        "Down. The connection was lost. This page keeps trying.",
        "Down. No line. This page keeps trying.",
        "Up.",
      ]);
    }
  });

  it("seldom tries again after a refusal", async () => {
    const { clock, browser } = network();
    const stranger = browser("eve", { secret: "open barley" });
    await clock.advance(RETRY_AFTER_REFUSAL_MS + 100);
    expect([stranger.dialledAt.length, stranger.uplink.cause]).toEqual([2, "refused"]);
    expect(stranger.notices).toEqual(["Down. The link's secret is wrong. Reload this page."]);
  });

  it("gives up on a far end that answers pings and never admits it", async () => {
    const { clock, browser } = network();
    const anna = browser("anna", { answer: (far) => void new Link(far, clock, GUEST) });
    await clock.advance(ADMIT_WITHIN_MS + 10);
    expect(anna.uplink.status).toMatchObject({ state: "away", problem: "It did not answer." });
  });

  it.each([0, 2, 4, 100])("leaves nothing running when it is closed after %i ms, and nor does a hub", async (ms) => {
    const { clock, timers, hub, browser } = network({ keepNumbersMs: 5000 });
    const anna = browser("anna");
    await clock.advance(ms);
    anna.uplink.close();
    await clock.advance(10);
    expect([hub.present, anna.channel.closed, anna.notices]).toEqual([[], true, []]);
    hub.close();
    await clock.advance(10);
    expect(timers.size).toBe(0);
  });
});

describe("a hub", () => {
  it("lists each browser with its stations, and for a while after it has gone", async () => {
    const { clock, hub, guest } = network();
    const [anna, ben] = [await guest("anna"), await guest("ben")];
    for (const each of [anna, ben, anna]) await each.station();
    ben.uplink.close();
    await clock.advance(10);
    expect(hub.list()).toMatchObject([
      { label: "Guest 1", state: "connected", roundTripMs: 2, stations: [101, 103] },
      { label: "Guest 2", state: "away", reason: "The other computer has left", stations: [] },
    ]);
    await clock.advance(LIST_DEPARTED_MS);
    expect(hub.list()).toHaveLength(1);
  });

  it("keeps one guest too many waiting, but lets a newer link replace an older", async () => {
    const { hub, browser, guest } = network();
    const [anna, ben, late] = [await guest("anna"), await guest("ben"), browser("late")];
    await late.reaches("away");
    expect(late.uplink.status.problem).toBe("The network already has 2 browsers.");
    ben.offline = true;
    await guest("ben");
    expect(hub.list().map(({ label }) => label)).toEqual(["Guest 1", "Guest 2"]);
    anna.uplink.close();
    await late.reaches("open");
  });

  it("removes a browser, which stops dialling, and keeps it out", async () => {
    const { clock, hub, browser, guest } = network({ keepNumbersMs: 5000 });
    const anna = await guest("anna");
    await anna.station();
    hub.remove(hub.list()[0].name);
    expect([hub.list(), hub.holdings]).toEqual([[], []]);
    const reloaded = browser("anna");
    await clock.advance(2 * RETRY_AFTER_REFUSAL_MS);
    for (const { uplink, dialledAt } of [anna, reloaded])
      expect([uplink.cause, dialledAt.length]).toEqual(["removed", 1]);
  });

  it.each([
    [5000, 102],
    [undefined, 101],
  ])("with keepNumbersMs of %s gives a newcomer %i after a link is lost", async (keepNumbersMs, number) => {
    const { guest } = network({ keepNumbersMs });
    const anna = await guest("anna");
    await anna.station();
    anna.offline = true;
    anna.channel.close();
    expect(await (await guest("ben")).station()).toBe(number);
  });

  it("tells everybody why it has closed", async () => {
    const { hub, guest } = network();
    const anna = await guest("anna");
    hub.close("revoked", "That is all");
    await anna.reaches("refused");
    expect(anna.uplink.status.problem).toContain("That is all.");
  });
});
