// What each visitor and each user can have of the servers, and what the owner can always do.

import { describe, expect, it } from "vitest";
import { PRINT_SERVER_STATION } from "../econet/address.ts";
import { Port } from "../econet/ports.ts";
import { startServers } from "../servers/servers.ts";
import { Star } from "../wire/link/testing/star.ts";
import { Workspace } from "./edits/workspace.ts";
import { littleEndian } from "./protocol/reply.ts";
import { Client, numberIn, pattern } from "./testing/client.ts";

const CONTENTS = [
  ...["ANNA", "BEN"].flatMap((name) => [
    { type: "user", name: `OAK.${name}`, password: "KEY" } as const,
    { type: "file", path: ["OAK", name, "Work"], bytes: pattern(9) } as const,
  ]),
  { type: "file", path: ["GUEST", "Big"], bytes: pattern(70_000) },
] as const;

async function classroom() {
  const star = new Star();
  const net = star.host;
  const servers = await net.clock.finish(startServers(net.addRoom(), { contents: CONTENTS }));
  /** Gives the error's words, or "" for none. */
  const outcome = (work: Promise<unknown>) =>
    net.clock.finish(work).then(
      () => "",
      ({ message }) => message,
    );
  /** Each call of the result adds a station to the same browser. */
  const addBrowser = async (computer?) => {
    computer ??= await star.addGuest({ delayMs: 0 });
    return async (user?: string) => {
      const client = new Client(await computer.addStation());
      if (user) await net.clock.finish(client.command(`I AM ${user}`));
      return client;
    };
  };
  const visitor = async (user?: string) => (await addBrowser())(user);
  return { net, servers, disc: servers.disc, outcome, addBrowser, visitor, owner: await addBrowser(net) };
}

const create = (client: Client, name: string, length: number) =>
  client.ask(29, [Array(8).fill(0), littleEndian(length, 3), `${name}\r`]);

describe("a visitor, from however many stations", () => {
  it("fills only its own share of GUEST's space, and cannot keep the owner from deleting", async () => {
    const { net, disc, outcome, addBrowser, visitor } = await classroom();
    const greedy = await addBrowser();
    const [first, second] = [await greedy("GUEST"), await greedy("GUEST")];
    await net.clock.finish(create(first, "Hog", 8_380_000));
    const handle = await net.clock.finish(first.open("Hog", "up"));
    expect(await outcome(second.save("A", pattern(10_000)))).toBe("Insufficient space");
    expect(await outcome((await visitor("GUEST")).save("B", pattern(10_000)))).toBe("");
    const workspace = await Workspace.open(disc, 0);
    await expect(workspace.commit([workspace.displace(["GUEST", "Hog"])])).rejects.toThrow("Already open");
    await workspace.commit([workspace.deletion(["GUEST", "Hog"])]);
    expect([await outcome(first.putByte(handle, 1)), await outcome(second.save("A", pattern(10_000)))]).toEqual([
      "Channel",
      "",
    ]);
  });

  it("cannot keep the owner from deleting a directory for good by staying in it", async () => {
    const { disc, outcome, visitor } = await classroom();
    const anna = await visitor("OAK.ANNA KEY");
    await expect(disc.apply([{ type: "remove", path: ["OAK"] }])).rejects.toThrow("Already open");
    await disc.apply([{ type: "remove", path: ["OAK"], evenIfOpen: true }]);
    expect([await outcome(anna.save("F", pattern(1))), await outcome(anna.command("DIR $"))]).toEqual([
      "Not found",
      "",
    ]);
  });

  it("has only its own share of the transfers under way", async () => {
    const { net, outcome, addBrowser, visitor } = await classroom();
    const greedy = await addBrowser();
    const codes = [];
    for (const name of "ABCD") {
      const client = await greedy("GUEST");
      const request = client.requestFor(1, [Array(8).fill(0), littleEndian(0xffffff, 3), `${name}\r`]);
      codes.push((await net.clock.finish(client.send(Port.fileServer, request).then(() => client.receive(0x90))))[1]);
    }
    expect(codes).toEqual([0, 0x83, 0x83, 0x83]);
    expect(await outcome((await visitor("GUEST")).load("Big"))).toBe("");
  });

  it("has ten tries a minute at a password, and keeps nobody else from it", async () => {
    const { net, outcome, addBrowser, visitor, owner } = await classroom();
    const guesser = await addBrowser();
    const stations = [await guesser(), await guesser()];
    for (let guess = 0; guess < 10; guess++) {
      expect(await outcome(stations[guess & 1].command(`I AM OAK.ANNA X${guess}`))).toBe("Wrong password");
    }
    expect(await outcome(stations[0].command("I AM oak.anna KEY"))).toMatch(/too many wrong passwords; wait \d+ s/);
    await Promise.all([await visitor("OAK.ANNA KEY"), await owner("OAK.ANNA KEY"), await guesser("OAK.BEN KEY")]);
    await net.clock.advance(60_000);
    expect(await outcome(stations[0].command("I AM OAK.ANNA KEY"))).toBe("");
    for (let guess = 0; guess < 10; guess++) await outcome(stations[0].command(`PASS X${guess} MINE`));
    expect(await outcome(stations[0].command("PASS KEY MINE"))).toMatch(/too many wrong passwords/);
  });

  it("pushes only its own printouts out of the tray", async () => {
    const { net, servers, addBrowser, visitor } = await classroom();
    const print = async ({ station }: Client) => {
      for (const control of [0x82, 0x87]) {
        await net.clock.finish(
          station.send({ to: PRINT_SERVER_STATION, port: 0xd1, control, data: Uint8Array.of(65, 3) }),
        );
      }
    };
    const [modest, greedy] = [await visitor(), await addBrowser()];
    for (let job = 0; job < 9; job++) await print(modest);
    for (let stations = 0; stations < 16; stations++) {
      const client = await greedy();
      for (let job = 0; job < 7; job++) await print(client);
    }
    expect(servers.printouts).toHaveLength(100);
    expect(servers.printouts.filter(({ station }) => station === modest.station.address)).toHaveLength(9);
  });
});

describe("a pupil", () => {
  it.each([
    ["deleted", { type: "remove", path: ["OAK", "ANNA"] }],
    ["moved", { type: "rename", path: ["OAK", "ANNA"], to: ["Gone"] }],
  ] as const)("whose directory was %s owns nothing of the class's", async (_, change) => {
    const { disc, outcome, owner } = await classroom();
    await disc.apply([change]);
    const anna = await owner("OAK.ANNA KEY");
    for (const line of ["DELETE BEN.Work", "ACCESS &.BEN.Work WR/WR", "CDIR ANNA", "RENAME BEN MINE"]) {
      expect(await outcome(anna.command(line)), line).toBe("Insufficient access");
    }
    expect(await outcome(anna.save("&.BEN.Work", pattern(1)))).toBe("Insufficient access");
  });

  it("does not own a directory that has become a classmate's since she logged on", async () => {
    const { disc, outcome, owner } = await classroom();
    const anna = await owner("OAK.ANNA KEY");
    await disc.apply([{ type: "rename", path: ["OAK", "ANNA"], to: ["OAK", "ANNAJ"] }]);
    expect(await outcome(anna.command("DELETE Work"))).toBe("Insufficient access");
    await disc.apply([{ type: "rename", path: ["OAK", "ANNAJ"], to: ["OAK", "ANNA"] }]);
    expect(await outcome(anna.command("DELETE Work"))).toBe("");
  });

  it("is logged off everywhere when she is given a new password, but not when she sets one", async () => {
    const { disc, outcome, visitor } = await classroom();
    const [anna, thief, ben] = [
      await visitor("OAK.ANNA KEY"),
      await visitor("oak.anna key"),
      await visitor("OAK.BEN KEY"),
    ];
    expect(await outcome(ben.command("PASS KEY NEW"))).toBe("");
    await disc.apply([{ type: "editUser", name: "OAK.ANNA", password: "NEW" }]);
    for (const client of [anna, thief]) expect(await outcome(client.save("F", pattern(1)))).toBe("Who are you?");
    expect(await outcome(ben.save("F", pattern(1)))).toBe("");
  });

  it("has her allowance back when the owner deletes, and pays again if that is undone", async () => {
    const { net, disc, outcome, visitor } = await classroom();
    await disc.apply([{ type: "editUser", name: "OAK.ANNA", freeBytes: 100_000 }]);
    const anna = await visitor("OAK.ANNA KEY");
    const left = async () => numberIn((await net.clock.finish(anna.ask(30, "\r"))).first, 2, 4);
    await net.clock.finish(anna.command("CDIR D").then(() => create(anna, "D.F", 90_000)));
    const spent = await left();
    expect(await outcome(create(anna, "G", 90_000))).toBe("Insufficient space");
    const workspace = await Workspace.open(disc, 0);
    const deletion = workspace.deletion(["OAK", "ANNA", "D"]);
    await workspace.commit([deletion]);
    expect(await left()).toBe(100_000);
    await disc.apply([deletion.inverse]);
    expect(await left()).toBe(spent);
    await disc.apply([{ type: "remove", path: ["OAK", "ANNA", "D", "F"] }]);
    expect(await outcome(create(anna, "G", 90_000))).toBe("");
  });
});
