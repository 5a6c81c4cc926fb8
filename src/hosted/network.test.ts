import { describe, expect, it } from "vitest";
import { SimulatedClock } from "../base/simulated-clock.ts";
import { NO_BYTES } from "../econet/frame.ts";
import { Station } from "../econet/station.ts";
import { MemoryStore } from "../fileserver/storage/store.ts";
import { Client, pattern } from "../fileserver/testing/client.ts";
import { ADMIT_WITHIN_MS, askAdmission } from "../wire/link/admission.ts";
import { MAX_CONNECTIONS_PER_ADDRESS } from "../wire/link/hub.ts";
import { MAX_STATIONS_PER_ADDRESS } from "../wire/link/shares.ts";
import { Uplink } from "../wire/link/uplink.ts";
import { Link } from "../wire/link/link.ts";
import { channelPair } from "../wire/link/testing/channel-pair.ts";
import { HOST } from "../wire/link/trust.ts";
import { MemoryBus } from "../wire/memory-wire.ts";
import { Room } from "../wire/room.ts";
import { BINDING, NETWORK_END } from "./addresses.ts";
import { HostedNetwork, KEEP_NUMBERS_MS } from "./network.ts";
import { PasswordCheck } from "./password.ts";

/** A hosted network that can be killed and started again, and browsers that keep dialling it. */
async function site() {
  const clock = new SimulatedClock();
  const store = new MemoryStore();
  const channels = [];
  let network: HostedNetwork | null;
  let badges = 0;
  const start = async () => {
    const options = { bus: new MemoryBus(clock), clock, store, trouble: null, contents: async () => [] };
    network = await clock.finish(HostedNetwork.start(options));
  };
  const kill = async () => {
    await clock.advance(100);
    for (const near of channels.splice(0)) {
      near.close();
      near.cut = true;
    }
    void network.close();
    network = null;
    await clock.advance(100);
  };
  const call = ({ address = "one", owner = false, secret = "" } = {}) => {
    const [near, far] = channelPair(clock, 1);
    channels.push(near);
    network.hub.accept(near, { address, owner, admit: { secret, binding: BINDING } });
    return far;
  };
  async function browser({ badge = `${++badges}`, node = undefined, ...caller } = {}) {
    const bus = new MemoryBus(clock);
    const room = new Room(bus.connect(), { clock, node });
    const self = { room, ending: undefined, offline: false, channel: null, uplink: null as Uplink };
    const dial = async () => {
      if (!network || self.offline) throw new Error("Down.");
      return { channel: (self.channel = call(caller)), binding: BINDING };
    };
    const admit = { badge, secret: "" };
    self.uplink = new Uplink({ wire: bus.connect(), clock, dial, admit, trust: HOST, farEnd: NETWORK_END });
    self.uplink.changed.add(
      ({ problem }) => (self.ending = self.uplink.cause && { cause: self.uplink.cause, reason: problem }),
    );
    // Every browser here believes that it leads the class, which leaves it to the server to refuse.
    const local = { leads: true, post: (() => {}) as (note) => void };
    self.uplink.classNotes.local = local;
    await clock.until(() => self.ending !== undefined);
    return Object.assign(self, {
      local,
      async client(options = {}) {
        const station = new Station(await clock.finish(room.claimStation(options)));
        await clock.advance(5);
        return new Client(station);
      },
    });
  }
  await start();
  return { clock, start, kill, call, browser, network: () => network, finish: (work) => clock.finish(work) };
}

describe("a hosted network", () => {
  it("keeps a browser's number and logon over a restart, though a newcomer is there first", async () => {
    const { clock, start, kill, browser, finish } = await site();
    const pupil = await browser();
    const anna = await pupil.client();
    await finish(anna.command("I AM GUEST"));
    await finish(anna.save("WORK", pattern(300)));
    await kill();
    pupil.offline = true;
    await start();
    const newcomer = await (await browser()).client({ preferred: 101 });
    expect(newcomer.station.address).toBe(102);
    pupil.offline = false;
    await clock.until(() => pupil.ending === null, 3000);
    expect(await finish(anna.load("WORK"))).toEqual(pattern(300));
  });

  it("gives no logon to a browser that takes the number later and copies all that it saw of its holder", async () => {
    const { clock, start, kill, browser, finish } = await site();
    const pupil = await browser({ node: "seen" });
    const anna = await pupil.client();
    await finish(anna.command("I AM GUEST"));
    await kill();
    pupil.uplink.close();
    await start();
    await clock.advance(KEEP_NUMBERS_MS);
    const impostor = await (await browser({ node: "seen" })).client();
    impostor.handles = anna.handles;
    expect(impostor.station.address).toBe(101);
    await expect(finish(impostor.names())).rejects.toThrow("Who are you?");
  });

  it("keeps the number of a browser whose connection drops, and frees that of one that leaves", async () => {
    const { clock, browser } = await site();
    const [dropped, leaver] = [await browser(), await browser()];
    await dropped.client();
    await leaver.client();
    dropped.offline = true;
    dropped.channel.close();
    leaver.uplink.close();
    await clock.advance(50);
    expect((await (await browser()).client()).station.address).toBe(102);
  });

  it("keeps a browser's numbers while another of its tabs takes the link over", async () => {
    const { clock, browser, call, network } = await site();
    const pupil = await browser({ badge: "same" });
    await pupil.client();
    pupil.offline = true;
    const busyTab = call();
    askAdmission(new Link(busyTab, clock, HOST), { secret: "", binding: BINDING }, "same", () => (busyTab.cut = true));
    await clock.until(() => pupil.ending !== null);
    expect((await (await browser()).client()).station.address).toBe(102);
    expect(network().hub.holdings.flatMap(({ seats }) => seats)).toEqual(["102", "101"]);
  });

  it("lets the owner alone ask for a guest's picture", async () => {
    const { clock, browser } = await site();
    const [pupil, nosy, owner] = [await browser(), await browser(), await browser({ owner: true })];
    await pupil.client();
    const picture = { type: "picture", station: 101, bytes: pattern(9) } as const;
    const seen = [];
    pupil.local.post = (note) => {
      seen.push(note.type);
      pupil.uplink.classNotes.hearLocal(picture);
    };
    for (const asker of [nosy, owner]) {
      asker.local.post = (note) => seen.push([asker === owner, note]);
      asker.uplink.classNotes.hearLocal({ type: "look", station: 101 });
      await clock.advance(20);
    }
    expect(seen).toEqual(["look", [true, picture]]);
  });

  it("treats every station as a guest's, the owner's too, but lets only the owner overhear and jam", async () => {
    const { clock, browser, finish } = await site();
    const [owner, guest, other] = [await browser({ owner: true }), await browser(), await browser()];
    await expect(finish((await owner.client()).command("I AM SYST"))).rejects.toThrow("Insufficient privilege");
    const overhearers = new Set();
    for (const each of [owner, other]) each.room.traffic.add(() => overhearers.add(each));
    await finish((await guest.client()).command("I AM GUEST"));
    expect([owner, other].map((each) => overhearers.has(each))).toEqual([true, false]);
    for (const jammer of [guest, owner]) {
      jammer.room.setConditions({ jammed: true });
      await clock.advance(10);
      expect(other.room.roster.conditions.jammed).toBe(jammer === owner);
    }
  });

  it("refuses a caller who lacks the secret, and drops one who says nothing", async () => {
    const { clock, browser, call } = await site();
    expect((await browser({ owner: true, secret: "the real one" })).ending.cause).toBe("refused");
    const silent = new Link(call(), clock, HOST);
    await clock.advance(ADMIT_WITHIN_MS + 10);
    expect(silent.ending.reason).toMatch(/did not say who/);
  });

  it("leaves numbers for others, however many browsers one address poses as", async () => {
    const { browser, finish, network, call, clock } = await site();
    for (let held = 0; held < MAX_STATIONS_PER_ADDRESS; held += 16) {
      const { room } = await browser();
      const numbers = Array.from({ length: 16 }, (_, index) => held + index + 1);
      await finish(Promise.all(numbers.map((station) => room.claimStation({ station }))));
    }
    expect((await browser()).ending).toEqual({ cause: "full", reason: expect.stringContaining("128 stations") });
    expect(network().hub.holdings.flatMap(({ seats }) => seats)).toHaveLength(MAX_STATIONS_PER_ADDRESS);
    const links = Array.from({ length: MAX_CONNECTIONS_PER_ADDRESS }, () => new Link(call(), clock, HOST));
    await clock.advance(5);
    expect(links.at(-1).ending.reason).toContain("160 browsers");
    await finish((await (await browser({ address: "two" })).client()).command("I AM GUEST"));
  });

  it("loses most of a storm of broadcasts, and none of anybody else's", async () => {
    const { clock, browser } = await site();
    const [noisy, quiet, listener] = [
      await (await browser()).client(),
      await (await browser()).client(),
      await (await browser()).client(),
    ].map(({ station }) => station);
    const heard = { [noisy.address]: 0, [quiet.address]: 0 };
    listener.listen(1, ({ from }) => heard[from]++);
    for (let sent = 0; sent < 2500; sent++) noisy.broadcast(1, NO_BYTES);
    for (let sent = 0; sent < 20; sent++) quiet.broadcast(1, NO_BYTES);
    await clock.advance(10);
    expect(Math.round(heard[noisy.address] / 100)).toBe(10);
    expect(heard[quiet.address]).toBe(20);
  });
});

describe("the password", () => {
  it("gives the pass however its accent is spelt, and another password gives another", () => {
    const [check, changed] = ["caf\u00e9", "tea"].map(
      (word) => new PasswordCheck(word, "secret", new SimulatedClock()),
    );
    expect(check.try(" cafe\u0301 ", "one")).toEqual({ pass: check.pass });
    expect(check.try("CAFE", "one")).toBe("wrong");
    expect(changed.pass).not.toBe(check.pass);
  });

  it("makes an address wait after ten wrong guesses, and everybody after a hundred", async () => {
    const clock = new SimulatedClock();
    const check = new PasswordCheck("right", "secret", clock);
    const guess = (address) =>
      Array.from({ length: 20 }, () => check.try("no", address)).filter((it) => it === "wrong");
    expect(guess("one")).toHaveLength(10);
    expect(check.try("right", "one")).toEqual({ waitMs: 5000 });
    expect(check.try("right", "two")).toEqual({ pass: check.pass });
    expect(Array.from({ length: 50 }, (_, address) => guess(`${address}`)).flat()).toHaveLength(90);
    await clock.advance(5000);
    expect(check.try("right", "one")).toEqual({ pass: check.pass });
  });
});
