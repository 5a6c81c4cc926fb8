import { describe, expect, it } from "vitest";
import { SimulatedClock } from "../base/simulated-clock.ts";
import { Immediate, NO_BYTES } from "../econet/frame.ts";
import { littleEndian } from "../fileserver/protocol/reply.ts";
import { pattern } from "../fileserver/testing/client.ts";
import { ADMIT_WITHIN_MS, askAdmission } from "../wire/link/admission.ts";
import { reservation } from "../wire/link/grants.ts";
import { MAX_CONNECTIONS_PER_ADDRESS } from "../wire/link/hub.ts";
import { STATION_SHARES } from "../wire/link/shares.ts";
import { History } from "../monitor/history.ts";
import { Link } from "../wire/link/link.ts";
import { channelPair } from "../wire/link/testing/channel-pair.ts";
import { HOST } from "../wire/link/trust.ts";
import { CLEAN_LINE } from "../wire/message.ts";
import { stationSeat } from "../wire/roster.ts";
import { BINDING } from "./addresses.ts";
import { KEEP_NUMBERS_MS } from "./network.ts";
import { PasswordCheck } from "./password.ts";
import { simulatedSite } from "./testing/simulated-site.ts";

describe("the owner's choices", () => {
  it("protect every computer from all but the owner's, over a restart, and bar nobody", async () => {
    const { clock, start, kill, browser, aunStation, network, finish } = await simulatedSite();
    await finish(network().volume.apply([{ type: "editUser", name: "SYST", password: "KEY" }]));
    await finish(network().owner.setProtected(true));
    await kill();
    await start();
    const [owners, annas, bens] = [await browser({ owner: true }), await browser(), await browser()];
    const clients = [await owners.client(), await annas.client(), await bens.client(), await aunStation()];
    const [teacher, anna, ben, far] = clients;
    const monitors = [owners, annas].map(({ room }) => {
      const history = new History();
      history.watch(room);
      return history;
    });
    const poked = [];
    for (const { station } of clients) station.listen(0, ({ from }) => poked.push(`${from}>${station.address}`));
    const poke = async (from, to) => {
      const once = { retryForMs: 0 };
      return (await finish(from.station.immediate(to.station.address, Immediate.poke, pattern(8), pattern(1), once)))
        .outcome;
    };
    for (const from of [anna, far]) {
      for (const to of clients) if (to !== from) expect(await poke(from, to)).toBe("not-listening");
      from.station.broadcast(0, NO_BYTES, Immediate.poke);
    }
    await clock.advance(10);
    const verdicts = monitors.map((history) => history.transactions().map(({ verdict }) => verdict.text));
    expect(verdicts).toEqual([Array(8).fill("Protected"), ["Protected", "Protected", "Protected", "Sent"]]);
    expect([await poke(teacher, anna), await poke(teacher, far), poked]).toEqual(["ok", "ok", ["101>102", "101>7"]]);
    for (const client of [teacher, anna, ben]) await finish(client.command("I AM SYST KEY"));
    await finish(network().owner.setProtected(false));
    expect(await poke(anna, ben)).toBe("ok");
    await expect(finish(ben.command("NEWUSER CAL"))).rejects.toThrow("a guest has reached");
    await finish(teacher.command("NEWUSER CAL"));
  });

  it("keep a removed browser out over a restart, until it is let back in", async () => {
    const { clock, start, kill, browser, network, finish } = await simulatedSite();
    const [, pupil] = [await browser({ owner: true }), await browser({ badge: "ben" })];
    await pupil.client();
    const { peers } = await network().owner.browsers();
    expect(peers).toMatchObject([
      { label: "Owner", owner: true },
      { label: "Guest 1", stations: [101] },
    ]);
    await finish(network().owner.removeBrowser(peers[1].name));
    await clock.until(() => pupil.ending?.cause === "removed", 100);
    await kill();
    await start();
    expect((await browser({ badge: "ben" })).ending.cause).toBe("removed");
    expect((await network().owner.browsers()).removed).toBe(1);
    await finish(network().owner.readmitBrowsers());
    expect((await browser({ badge: "ben" })).ending).toBeNull();
  });
});

describe("a hosted network", () => {
  it("keeps a browser's number and logon over a restart, though a newcomer is there first", async () => {
    const { clock, start, kill, browser, finish } = await simulatedSite();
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
    const { clock, start, kill, browser, finish } = await simulatedSite();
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
    const { clock, browser } = await simulatedSite();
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
    const { clock, browser, call, network } = await simulatedSite();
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
    const { clock, browser } = await simulatedSite();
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
    const { clock, browser, finish } = await simulatedSite();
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
    const { clock, browser, call } = await simulatedSite();
    expect((await browser({ owner: true, secret: "the real one" })).ending.cause).toBe("refused");
    const silent = new Link(call(), clock, HOST);
    await clock.advance(ADMIT_WITHIN_MS + 10);
    expect(silent.ending.reason).toMatch(/did not say who/);
  });

  it("keeps numbers for a class, for other addresses and for the owner, however many browsers a visitor poses as", async () => {
    const { browser, finish, network, clock } = await simulatedSite();
    const held = () => network().hub.holdings.flatMap(({ seats }) => seats).length;
    /** A bare link asks for the next numbers. Gives how it then stands. */
    const take = async (address: string, count: number) => {
      const [[near, far], first] = [channelPair(clock, 0), held() + 1];
      const link = new Link(far, clock, HOST);
      network().hub.accept(near, { address, admit: { name: `from${first}` } });
      const numbers = Array.from({ length: count }, (_, index) => first + index + Number(first + index >= 235));
      const claims = numbers.map((station) => ({ ...reservation(stationSeat(station), station), settled: true }));
      link.send({ type: "presence", node: "node", asking: false, claims, conditions: CLEAN_LINE });
      await clock.advance(1);
      return link.ending?.cause ?? "connected";
    };
    for (let poses = 0; poses < 6; poses++) expect(await take("school", 16)).toBe("connected");
    for (let pupils = 0; pupils < 32; pupils++) expect(await take("school", 1)).toBe("connected");
    expect([await take("school", 1), held()]).toEqual(["full", STATION_SHARES.address]);
    for (let poses = 0; poses < 3; poses++) expect(await take("elsewhere", 16)).toBe("connected");
    for (let poses = 0; poses < 60; poses++) expect(await take("elsewhere", 1)).toBe("connected");
    expect([await take("third", 1), held()]).toEqual(["full", STATION_SHARES.all]);
    const owner = await browser({ address: "school", owner: true });
    await finish((await owner.client()).command("I AM GUEST"));
  });

  it("lets a caller in past any number who say nothing", async () => {
    const { browser, call, clock } = await simulatedSite();
    const links = Array.from(
      { length: MAX_CONNECTIONS_PER_ADDRESS },
      () => new Link(call({ owner: true }), clock, HOST),
    );
    expect((await browser({ owner: true })).ending).toBeNull();
    expect(links.filter(({ ending }) => ending)).toEqual([links[0]]);
  });

  it("shares GUEST's space by browser, beneath a ceiling for each address that leaves some for a class", async () => {
    const { browser, finish } = await simulatedSite();
    const save = async (address: string, name: string, length: number) => {
      const client = await (await browser({ address })).client();
      await finish(client.command("I AM GUEST"));
      const made = client.ask(29, [Array(8).fill(0), littleEndian(length, 3), `${name}\r`]);
      return finish(made).then(
        () => "saved",
        ({ message }) => message,
      );
    };
    for (const name of "ABC") expect(await save("school", name, 8_300_000)).toBe("saved");
    expect(await save("school", "D", 8_300_000)).toBe("Insufficient space");
    expect([await save("school", "D", 200_000), await save("home", "E", 8_300_000)]).toEqual(["saved", "saved"]);
  });

  it("loses most of a storm of broadcasts, and none of anybody else's", async () => {
    const { clock, browser } = await simulatedSite();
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
  const at = (address: string, browser: unknown = 0) => ({ address, browser: `${address} ${browser}` });

  it("gives the pass however its accent is spelt, and another password gives another", () => {
    const [check, changed] = ["caf\u00e9", "tea"].map(
      (word) => new PasswordCheck(word, "secret", new SimulatedClock()),
    );
    expect(check.try(" cafe\u0301 ", at("one"))).toEqual({ pass: check.pass });
    expect(check.try("CAFE", at("one"))).toBe("wrong");
    expect(changed.pass).not.toBe(check.pass);
  });

  it("makes a guesser wait, and not the class at its address, who may mistype too", async () => {
    const clock = new SimulatedClock();
    const check = new PasswordCheck("right", "secret", clock);
    /** Gives how many guesses were answered. */
    const guess = (visitor, times = 20) =>
      times > 0 && check.try("no", visitor) === "wrong" ? 1 + guess(visitor, times - 1) : 0;
    expect([guess(at("school")), check.try("right", at("school"))]).toEqual([10, { waitMs: 60_000 }]);
    for (let pupil = 1; pupil <= 30; pupil++) {
      expect([guess(at("school", pupil), 2), check.try("right", at("school", pupil))]).toEqual([
        2,
        { pass: check.pass },
      ]);
    }
    await clock.advance(60_000);
    expect(check.try("right", at("school"))).toEqual({ pass: check.pass });
    const posing = (address) =>
      Array.from({ length: 70 }, (_, pose) => guess(at(address, pose))).reduce((a, b) => a + b);
    expect([posing("one"), check.try("right", at("school"))]).toEqual([128, { pass: check.pass }]);
    expect([..."abcdef"].map(posing).reduce((a, b) => a + b)).toBe(512 - 128);
  });
});
