// What other computers, and the stations that they have been in, can and cannot do to the disc.

import { describe, expect, it } from "vitest";
import { BROADCAST } from "../econet/address.ts";
import { Immediate } from "../econet/frame.ts";
import { Port } from "../econet/ports.ts";
import { Station } from "../econet/station.ts";
import { Star } from "../wire/link/testing/star.ts";
import { resumedNode } from "../wire/resumed-node.ts";
import { Room } from "../wire/room.ts";
import { Access, DISC_CAPACITY_BYTES } from "./disc.ts";
import { GUEST_ALLOWANCE_BYTES, GUESTS_STOP_AT_BYTES } from "./protocol/guest-rules.ts";
import { littleEndian } from "./protocol/reply.ts";
import { LINK_SEAT } from "./strangers.ts";
import { Client, numberIn, pattern } from "./testing/client.ts";
import { scriptedNetwork } from "./testing/scripted-network.ts";

const SHIPPED = [
  { type: "file", path: ["Welcome", "POEM"], bytes: pattern(9), access: 0x0d, date: 0x9353 },
  { type: "file", path: ["BOOT", "Menu"], bytes: pattern(9), access: 0x0d, date: 0x9353 },
  { type: "user", name: "WELCOME" },
  { type: "user", name: "BOOT" },
  { type: "user", name: "ANNA" },
  { type: "directory", path: ["ANNA"] },
] as const;

async function sharedNetwork() {
  const network = await scriptedNetwork();
  const { net, disc, finish } = network;
  await disc.apply(SHIPPED);
  const star = new Star(net);
  const addGuest = async (user?: string) => {
    const computer = await star.addGuest({ delayMs: 0 });
    const client = new Client(await computer.addStation());
    if (user) await finish(client.command(`I AM ${user}`));
    return Object.assign(client, { leave: () => (computer.relay.close(), net.clock.advance(10)) });
  };
  /** Gives the error's words, or "" for none. */
  const outcome = (work: Promise<unknown>) =>
    finish(work).then(
      () => "",
      ({ message }) => message,
    );
  const say = (client: Client, line: string) => outcome(client.command(line));
  const poke = async (from: Client, to: Client) => {
    const stop = to.station.listen(0, () => {});
    await finish(from.station.immediate(to.station.address, Immediate.poke, new Uint8Array(8), pattern(1)));
    stop();
  };
  const setPassword = (password: string) => disc.apply([{ type: "editUser", name: "SYST", password }]);
  return { ...network, addGuest, outcome, say, poke, setPassword };
}

const grow = async (client: Client, name: string, length: number) => {
  const handle = await client.open(name, "out");
  await client.ask(13, [handle, 0, littleEndian(length, 3)]).finally(() => client.ask(7, [handle]));
};

describe("system rights", () => {
  it("go from a user with no password when a guest comes, and stay gone after the guest and the host", async () => {
    const { host, finish, logOn, addGuest, say, outcome, changeHost } = await sharedNetwork();
    const owner = await logOn("SYST");
    const handle = await finish(owner.open("Diary", "out"));
    expect([await say(owner, "NEWUSER BEN"), await host.supervisor.guarding()]).toEqual(["", "private"]);
    const guest = await addGuest();
    for (const line of ['PASS "" MINE', "PRIV GUEST S", "SETPASS SYST MINE", "INFO $.SYST"]) {
      expect(await say(owner, line), line).toMatch(/^Insufficient privilege: .*password/);
    }
    for (const use of [() => owner.getByte(handle), () => owner.putByte(handle, 1)]) {
      expect(await outcome(use())).toMatch(/^Insufficient privilege/);
    }
    expect(await host.supervisor.logons()).toMatchObject([{ user: "SYST", barred: expect.stringMatching(/password/) }]);
    await guest.leave();
    await changeHost();
    expect(await say(await logOn(), "I AM SYST")).toMatch(/^Insufficient privilege/);
  });

  it("come back with one call, which the owner can take back", async () => {
    const { host, disc, finish, logOn, addGuest, say, outcome, changeHost } = await sharedNetwork();
    const owner = await logOn("SYST");
    const handle = await finish(owner.open("Diary", "out"));
    await finish(owner.putByte(handle, 1));
    const guest = await addGuest("GUEST");
    expect(await outcome(owner.putByte(handle, 2))).toMatch(/^Insufficient privilege/);
    await host.supervisor.setGuarding("trusting");
    await finish(owner.putByte(handle, 3));
    expect(await disc.read(["SYST", "Diary"])).toEqual(Uint8Array.of(1, 3));
    expect([await say(owner, "NEWUSER BEN"), await say(guest, 'PASS "" X')]).toEqual(["", ""]);
    expect(await say(guest, "I AM SYST")).toMatch(/password/);
    await host.supervisor.setGuarding("private");
    expect(await host.supervisor.guarding()).toBe("guarded");
    await guest.leave();
    await host.supervisor.setGuarding("private");
    expect(await (await changeHost()).supervisor.guarding()).toBe("private");
    expect(await say(owner, "NEWUSER CAL")).toBe("");
  });

  it("go from a station that a guest pokes, or that a poked station pokes, but not from one that refuses", async () => {
    const { finish, logOn, addGuest, say, poke, setPassword, changeHost } = await sharedNetwork();
    await setPassword("KEY");
    const [first, second, guest] = [await logOn("SYST KEY"), await logOn("SYST KEY"), await addGuest()];
    await finish(guest.station.immediate(first.station.address, Immediate.machineType));
    await finish(
      guest.station.immediate(first.station.address, Immediate.poke, undefined, undefined, { retryForMs: 0 }),
    );
    await poke(second, first);
    expect(await say(first, "NEWUSER BEN")).toBe("");
    await poke(guest, first);
    expect([await say(first, "PRIV GUEST S"), await say(second, "NEWUSER CAL")]).toEqual([
      expect.stringMatching(/guest has reached/),
      "",
    ]);
    await poke(first, second);
    await guest.leave();
    await changeHost();
    expect(await say(second, "PRIV GUEST S")).toMatch(/guest has reached/);
    expect(await say(first, "I AM SYST KEY")).toMatch(/guest has reached/);
    expect(await say(await logOn("SYST KEY"), "NEWUSER DEE")).toBe("");
  });

  it("stay with a station that loads or opens a guest's file, or uses a guest's file server", async () => {
    const { finish, logOn, addGuest, say, setPassword } = await sharedNetwork();
    await setPassword("KEY");
    const [owner, guest] = [await logOn("SYST KEY"), await addGuest("GUEST")];
    await finish(guest.save("F", pattern(5)));
    await finish(owner.load("$.GUEST.F").then(() => owner.open("$.GUEST.F", "in")));
    guest.station.listen(Port.fileServer, () => {});
    await finish(owner.station.send({ to: guest.station.address, port: Port.fileServer, data: pattern(5) }));
    expect([await say(owner, "NEWUSER BEN"), await say(guest, "I AM SYST KEY")]).toEqual(["", ""]);
  });

  it("do not come back to a machine that resumes, but do to one that is switched off and on", async () => {
    const { net, finish, addGuest, say, poke, setPassword } = await sharedNetwork();
    await setPassword("KEY");
    const switchOn = async (node: string) =>
      new Client(new Station(await finish(new Room(net.bus.connect(), { clock: net.clock, node }).claimStation())));
    const node = resumedNode("first", "files");
    await poke(await addGuest(), await switchOn(node));
    expect(await say(await switchOn(resumedNode(node, "nothing")), "I AM SYST KEY")).toMatch(/guest has reached/);
    expect(await say(await switchOn(resumedNode("second", "files")), "I AM SYST KEY")).toBe("");
  });

  it("go from every station after an immediate operation is broadcast", async () => {
    const { net, logOn, addGuest, say, setPassword } = await sharedNetwork();
    await setPassword("KEY");
    const [owner, guest] = [await logOn("SYST KEY"), await addGuest()];
    void guest.station.immediate(BROADCAST, Immediate.jsr);
    await net.settle();
    expect(await say(owner, "PRIV GUEST S")).toMatch(/guest has reached/);
  });

  it("are not given to another computer for a password that a guest may have seen", async () => {
    const { logOn, addGuest, say, poke, setPassword } = await sharedNetwork();
    await setPassword("KEY");
    const [owner, friend, guest] = [await logOn("SYST KEY"), await addGuest("SYST KEY"), await addGuest()];
    expect([await say(friend, "NEWUSER BEN"), await say(owner, "BYE")]).toEqual(["", ""]);
    await poke(guest, owner);
    expect(await say(guest, "I AM SYST key")).toMatch(/may have seen/);
    await setPassword("NEW");
    expect(await say(friend, "NEWUSER CAL")).toBe("Who are you?");
    expect([await say(friend, "I AM SYST NEW"), await say(friend, "PASS NEW NEWER")]).toEqual(["", ""]);
    expect(await say(friend, "NEWUSER CAL")).toBe("");
  });

  it("are not given to what a link runs", async () => {
    const { net, finish, logOn, say } = await sharedNetwork();
    await finish(net.addRoom().claim([LINK_SEAT]));
    const client = await logOn();
    await finish(client.save("F", pattern(1)));
    expect([await say(client, "DELETE F"), await say(client, 'PASS "" X')]).toEqual([
      "",
      expect.stringMatching(/^Ins/),
    ]);
    expect(await say(client, "I AM SYST")).toMatch(/^Insufficient privilege/);
  });
});

describe("shipped accounts and files", () => {
  it.each(["GUEST", "WELCOME", "BOOT"])("keep %s's password and boot option from any station", async (user) => {
    const { disc, logOn, addGuest, say, outcome } = await sharedNetwork();
    const before = await disc.users();
    for (const client of [await logOn(user), await addGuest(user)]) {
      expect(await say(client, 'PASS "" HAHA')).toMatch(/^Insufficient privilege/);
      expect(await outcome(client.ask(22, [3]))).toMatch(/^Insufficient privilege/);
    }
    expect(await disc.users()).toEqual(before);
  });

  it.each([
    ["WELCOME", "POEM"],
    ["BOOT", "Menu"],
  ])("let %s read its files and change nothing", async (user, name) => {
    const { disc, finish, logOn, addGuest, say, outcome } = await sharedNetwork();
    const early = await logOn(user);
    const earlyHandle = await finish(early.open(name, "up"));
    const [guest, before] = [await addGuest(user), await disc.list([user])];
    expect(await outcome(early.putByte(earlyHandle, 1))).toBe("Insufficient access");
    await finish(early.ask(7, [0]));
    for (const line of [`DELETE ${name}`, `RENAME ${name} X`, `ACCESS ${name}`, "CDIR D"]) {
      expect(await say(guest, line), line).toBe("Insufficient access");
    }
    for (const work of [() => guest.save(name, pattern(1)), () => guest.open(name, "out")]) {
      expect(await outcome(work())).toBe("Insufficient access");
    }
    expect(await outcome(guest.putByte(await finish(guest.open(name, "up")), 1))).toBe("File read only");
    expect([await finish(guest.load(name)), await disc.list([user])]).toEqual([pattern(9), before]);
  });

  it("keep their dates from other users, who may still change their own password and option", async () => {
    const { disc, finish, addGuest, say, outcome } = await sharedNetwork();
    const anna = await addGuest("ANNA");
    await finish(anna.open("$.Welcome.POEM", "up"));
    expect(await outcome(anna.ask(19, [5, 1, 1, "$.Welcome.POEM\r"]))).toBe("Insufficient access");
    expect(await disc.find(["Welcome", "POEM"])).toMatchObject({ date: 0x9353 });
    expect([await say(anna, 'PASS "" MINE'), await outcome(anna.ask(22, [3]))]).toEqual(["", ""]);
  });

  it("stay open to this computer however many times guests log on", async () => {
    const { net, store, finish, logOn, addGuest, changeHost } = await sharedNetwork();
    const guest = await addGuest("GUEST");
    const [session] = await store.getAll("session/");
    const tasks = Array.from({ length: 1023 }, (_, at) => ({ ...session, task: at + 1 }));
    await store.commit(new Map(tasks.map((task) => [`session/${task.address}/${task.task}`, task])));
    await changeHost();
    await net.settle();
    for (const client of [await logOn(), await addGuest("GUEST"), guest]) await finish(client.names());
  });
});

describe("space", () => {
  it("runs out for a user's guests together, but not for the owner's station, and comes back", async () => {
    const { disc, finish, logOn, addGuest, outcome } = await sharedNetwork();
    const [first, second] = [await addGuest("ANNA"), await addGuest("ANNA")];
    expect(await outcome(grow(first, "A", 0xffffff))).toBe("Insufficient space");
    await finish(grow(first, "A", GUEST_ALLOWANCE_BYTES - 10_000));
    expect(numberIn((await finish(second.ask(30, "\r"))).first, 2, 4)).toBeLessThan(10_000);
    expect(await outcome(second.save("B", pattern(10_000)))).toBe("Insufficient space");
    expect(await outcome(second.ask(29, [Array(8).fill(0), littleEndian(10_000, 3), "B\r"]))).toMatch(/space/);
    await finish(grow(await logOn("ANNA"), "Own", 0xffffff));
    await finish(first.command("DELETE Own"));
    expect(await outcome(second.save("B", pattern(10_000)))).toBe("Insufficient space");
    await disc.apply([{ type: "rename", path: ["ANNA", "A"], to: [":aside", "A"] }]);
    await finish(second.save("B", pattern(10_000)));
  });

  it("is spent by empty files and directories too", async () => {
    const { finish, addGuest, outcome } = await sharedNetwork();
    const guest = await addGuest("GUEST");
    await finish(grow(guest, "A", GUEST_ALLOWANCE_BYTES - 3 * 2048));
    await finish(guest.command("CDIR D").then(() => guest.save("E", pattern(0))));
    expect([await outcome(guest.command("CDIR F")), await outcome(guest.open("G", "out"))]).toEqual(
      Array(2).fill("Insufficient space"),
    );
  });

  it("is what the owner allows a user, and ends short of a full disc however many users there are", async () => {
    const { disc, store, finish, addGuest, outcome } = await sharedNetwork();
    await disc.apply([{ type: "editUser", name: "ANNA", freeBytes: DISC_CAPACITY_BYTES }]);
    const anna = await addGuest("ANNA");
    let count = 0;
    while ((await outcome(grow(anna, `F${count}`, 0xffffff))) === "") count++;
    expect(count).toBe(23);
    await finish(grow(anna, "Rest", 0xf00000));
    expect(await outcome(grow(await addGuest("GUEST"), "F", 0x200000))).toBe("Insufficient space");
    expect((await store.get("header")).usedBytes).toBeLessThanOrEqual(GUESTS_STOP_AT_BYTES);
  });
});

describe("rights that are taken away", () => {
  it("go at once, with what was opened by them", async () => {
    const { disc, finish, logOn, say, outcome } = await sharedNetwork();
    const owner = await logOn("SYST");
    await finish(owner.command("PRIV ANNA S"));
    const anna = await logOn("ANNA");
    const [own, theirs] = [await finish(anna.open("Own", "out")), await finish(anna.open("$.SYST.F", "out"))];
    await finish(anna.command("DIR $.SYST").then(() => owner.command("PRIV ANNA")));
    expect(await say(anna, "PRIV ANNA S")).toBe("Insufficient privilege");
    expect(await outcome(anna.save("G", pattern(1)))).toBe("Insufficient access");
    expect([await outcome(anna.putByte(theirs, 1)), await outcome(anna.putByte(own, 1))]).toEqual(["Channel", ""]);
    await disc.apply([{ type: "editUser", name: "ANNA", limited: true }]);
    expect(await say(anna, 'PASS "" X')).toBe("Insufficient privilege");
    await finish(owner.command("REMUSER ANNA").then(() => owner.command("NEWUSER ANNA")));
    expect(await outcome(anna.putByte(own, 2))).toBe("Who are you?");
    expect(await finish(owner.load("$.ANNA.Own"))).toEqual(Uint8Array.of(1));
  });

  it("include a guest's public access to a file that it has open", async () => {
    const { disc, finish, logOn, addGuest, outcome } = await sharedNetwork();
    await disc.apply([{ type: "file", path: ["ANNA", "F"], bytes: pattern(1), access: Access.locked - 1 }]);
    const [anna, guest] = [await logOn("ANNA"), await addGuest("GUEST")];
    const handle = await finish(guest.open("$.ANNA.F", "up"));
    await finish(guest.putByte(handle, 1).then(() => anna.command("ACCESS F WR/R")));
    expect(await outcome(guest.putByte(handle, 2))).toBe("File read only");
  });

  it("leave one system user, who can reset any password", async () => {
    const { logOn, say } = await sharedNetwork();
    const [owner, anna] = [await logOn("SYST"), await logOn("ANNA")];
    for (const line of ["REMUSER SYST", "PRIV SYST"]) expect(await say(owner, line)).toMatch(/must remain/);
    expect([await say(anna, 'PASS "" LOST'), await say(anna, "SETPASS GUEST X")]).toEqual([
      "",
      "Insufficient privilege",
    ]);
    expect([await say(owner, "SETPASS ANNA NEW"), await say(anna, "I AM ANNA NEW")]).toEqual(["", ""]);
    expect([await say(owner, "PRIV ANNA S"), await say(owner, "REMUSER SYST")]).toEqual(["", ""]);
    expect(await say(owner, "NEWUSER SYST")).toBe("Who are you?");
  });
});

describe("the owner", () => {
  it("sees who is logged on, logs them off, and changes one thing about a user at a time", async () => {
    const { host, disc, finish, addGuest, say } = await sharedNetwork();
    const anna = await addGuest("anna");
    await finish(anna.open("F", "out"));
    const { address } = anna.station;
    const logon = { address, user: "anna", system: false, remote: true, openFiles: 1, barred: null };
    expect(await host.supervisor.logons()).toEqual([logon]);
    await host.supervisor.logOff(address);
    expect([await host.supervisor.logons(), await say(anna, "INFO F")]).toEqual([[], "Who are you?"]);
    const edits = [{ password: "KEY" }, { freeBytes: 5000 }, { limited: true }, { bootOption: 2 }];
    await disc.apply(edits.map((edit) => ({ type: "editUser", name: "Anna", ...edit })));
    expect(await disc.users()).toContainEqual(Object.assign({ type: "user", name: "ANNA", system: false }, ...edits));
    await finish(anna.command("I AM ANNA KEY"));
    await disc.apply([{ type: "removeUser", name: "ANNA" }]);
    expect(await host.supervisor.logons()).toEqual([]);
    await expect(disc.apply([{ type: "editUser", name: "ANNA" }])).rejects.toThrow("ANNA: User not known");
  });
});
