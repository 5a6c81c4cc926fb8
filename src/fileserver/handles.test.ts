// Open files through absences, shared commits and changes of host.

import { describe, expect, it } from "vitest";
import { sleep } from "../base/clock.ts";
import { Station } from "../econet/station.ts";
import { type Kept, resumedNode } from "../wire/resumed-node.ts";
import { Room } from "../wire/room.ts";
import { ServerError } from "./errors.ts";
import { littleEndian } from "./protocol/reply.ts";
import { Client, pattern } from "./testing/client.ts";
import { addSleeper, AwkwardStore, scriptedNetwork } from "./testing/scripted-network.ts";

const COMMIT_MS = 10;
const put = (name: string, bytes: Uint8Array) => ({ type: "file", path: ["GUEST", name], bytes }) as const;
const atOffset = (handle: number, count: number, offset: number) => [
  [handle, 0],
  [littleEndian(count, 3), littleEndian(offset, 3)],
];

describe("a station that comes back", () => {
  async function withSleeper(mode: "in" | "up") {
    const network = await scriptedNetwork();
    const { net, disc, finish, logOn } = network;
    await disc.apply([put("F", pattern(4))]);
    const sleeper = addSleeper(net);
    const stale = new Client(new Station(await finish(sleeper.room.claimStation())));
    const other = await logOn();
    const handle = await finish(stale.command("I AM GUEST").then(() => stale.open("F", mode)));
    return { ...network, ...sleeper, stale, other, handle };
  }

  it.each([
    ["BPUT", (stale, handle) => stale.putByte(handle, 0)],
    ["a block", (stale, handle) => stale.ask(11, atOffset(handle, 2, 0), { data: pattern(2) })],
    ["EXT#", (stale, handle) => stale.ask(13, [handle, 1, 0, 0, 0])],
    ["PTR#", (stale, handle) => stale.ask(13, [handle, 0, 5, 0, 0])],
    ["BGET", (stale, handle) => stale.getByte(handle)],
  ])("gets Channel for %s once its file has been taken, on this host and the next", async (_, use) => {
    const { finish, whileAway, stale, other, handle, changeHost } = await withSleeper("up");
    const written = pattern(9, 3);
    await whileAway(async () => {
      const taken = await finish(other.open("F", "up"));
      await finish(other.ask(11, atOffset(taken, 9, 0), { data: written }).then(() => other.ask(7, [taken])));
    });
    await expect(finish(use(stale, handle))).rejects.toThrow("Channel");
    await changeHost();
    expect(await finish(stale.open("G", "out"))).not.toBe(handle);
    await expect(finish(use(stale, handle))).rejects.toThrow("Channel");
    await finish(stale.ask(7, [handle]).then(() => stale.command("BYE")));
    expect(await finish(other.load("F"))).toEqual(written);
  });

  it("loses a file that it was reading to a writer, and one that it was writing to a reader", async () => {
    for (const [mine, theirs] of [
      ["in", "up"],
      ["up", "in"],
    ] as const) {
      const { finish, whileAway, stale, other, handle } = await withSleeper(mine);
      await whileAway(() => finish(other.open("F", theirs)));
      await expect(finish(stale.getByte(handle))).rejects.toThrow("Channel");
    }
  });

  it("carries on if nobody has taken its file", async () => {
    const { finish, whileAway, stale, other, handle } = await withSleeper("up");
    await whileAway(() => finish(other.load("F")));
    await finish(stale.putByte(handle, 99));
    await expect(finish(other.open("F", "up"))).rejects.toThrow("Already open");
  });
});

describe("commits", () => {
  async function slowNetwork(stations: number) {
    const store = new AwkwardStore();
    const network = await scriptedNetwork({}, store);
    await network.disc.apply([put("In", pattern(600))]);
    const clients: Client[] = [];
    while (clients.length < stations) clients.push(await network.logOn());
    store.beforeCommit = () => sleep(network.net.clock, COMMIT_MS);
    return { ...network, store, clients };
  }

  it("are not needed to read, nor waited for while another station's is stuck", async () => {
    const { net, store, finish, clients } = await slowNetwork(2);
    const [reader, writer] = clients;
    const [input, output] = [await finish(reader.open("In", "in")), await finish(writer.open("Out", "out"))];
    const read = [await finish(reader.getByte(input))];
    store.commits = 0;
    store.beforeCommit = () => sleep(net.clock, 400);
    const startMs = net.clock.elapsedMs;
    const writing = writer.putByte(output, 1);
    while (read.length < 50) read.push(await finish(reader.getByte(input)));
    await finish(reader.ask(13, [input, 0, 7, 0, 0]));
    const { data } = await finish(reader.ask(10, atOffset(input, 256, 100), { control: reader.controlFor(input) }));
    expect([read, data]).toEqual([[...pattern(50)], pattern(600).slice(100, 356)]);
    expect([store.commits, net.clock.elapsedMs - startMs < 400]).toEqual([1, true]);
    await finish(writing);
  });

  it("are not waited for by a LOAD", async () => {
    const { store, finish, clients } = await slowNetwork(1);
    store.beforeCommit = () => new Promise(() => {});
    expect(await finish(clients[0].load("In"))).toEqual(pattern(600));
  });

  it("are shared by writers, and none is answered before its bytes are stored", async () => {
    const { store, finish, clients } = await slowNetwork(6);
    const handles = await finish(Promise.all(clients.map((client, at) => client.open(`F${at}`, "out"))));
    store.commits = 0;
    const write = async (client: Client, at: number) => {
      for (let count = 1; count <= 10; count++) {
        await client.putByte(handles[at], at);
        expect(await store.getAll("page/")).toContainEqual(new Uint8Array(count).fill(at));
      }
    };
    await finish(Promise.all(clients.map(write)));
    expect(store.commits).toBeLessThanOrEqual(21);
  });

  it("fail only for the station whose write does not fit, and nobody is shown that write", async () => {
    const { net, store, disc, finish, clients } = await slowNetwork(4);
    const [greedy, watcher, ...writers] = clients;
    const handles = await finish(Promise.all(writers.map((client, at) => client.open(`F${at}`, "out"))));
    store.beforeCommit = async (writes) => {
      await sleep(net.clock, COMMIT_MS);
      if ([...writes.values()].some((value) => value?.length === 300)) throw new ServerError("discFull");
    };
    const repeat = async (work: (count: number) => Promise<unknown>) => {
      for (let count = 0; count < 8; count++) await work(count);
    };
    await finish(
      Promise.all([
        repeat(() => expect(greedy.save("Big", pattern(300))).rejects.toThrow("Disc full")),
        repeat(async () => expect(await watcher.names()).not.toContain("Big")),
        ...writers.map((writer, at) => repeat((count) => writer.putByte(handles[at], count))),
      ]),
    );
    for (const name of ["F0", "F1"]) expect([...(await disc.read(["GUEST", name]))]).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });
});

describe("a writer whose store fails", () => {
  async function writing() {
    const store = new AwkwardStore();
    const network = await scriptedNetwork({}, store);
    const client = await network.logOn();
    const handle = await network.finish(client.open("F", "out"));
    await network.finish(client.putByte(handle, 1));
    const putWhile = async (kind: "discFault" | "discChanged") => {
      store.beforeCommit = () => Promise.reject(new ServerError(kind));
      network.net.clock.after(100, () => (store.beforeCommit = () => {}));
      await network.finish(client.putByte(handle, 2).finally(() => (store.beforeCommit = () => {})));
    };
    return { ...network, client, handle, putWhile };
  }

  it("goes on after a fault without writing over its last byte", async () => {
    const { disc, finish, client, handle, putWhile } = await writing();
    await expect(putWhile("discFault")).rejects.toThrow("Disc fault");
    await finish(client.putByte(handle, 3));
    expect(await disc.read(["GUEST", "F"])).toEqual(Uint8Array.of(1, 3));
  });

  it("is not answered by a deposed host, so that it offers the next the same sequence bit", async () => {
    const { host, finish, client, handle, putWhile } = await writing();
    await expect(putWhile("discChanged")).rejects.toThrow("No reply");
    await finish(client.putByte(handle, 3, true));
    expect(await host.disc.read(["GUEST", "F"])).toEqual(Uint8Array.of(1, 3));
  });
});

describe("a reader whose host changes", () => {
  async function reading(store = new AwkwardStore()) {
    const network = await scriptedNetwork({}, store);
    await network.disc.apply([put("In", pattern(20))]);
    const client = await network.logOn();
    const handle = await network.finish(client.open("In", "in"));
    const next = () => network.finish(client.getByte(handle));
    return { ...network, client, handle, next };
  }

  it("carries on from the right byte if it had paused", async () => {
    const { net, next, changeHost } = await reading();
    const read = [await next(), await next(), await next()];
    await net.clock.advance(600);
    await changeHost();
    expect([...read, await next()]).toEqual([...pattern(4)]);
  });

  it("gets Channel if it had not, until it gives a position", async () => {
    const { finish, logOn, client, handle, next, changeHost } = await reading();
    for (let count = 0; count < 3; count++) await next();
    await changeHost();
    await expect(next()).rejects.toThrow("Channel");
    for (const [code, fields] of [
      [12, [handle, 0]],
      [17, [handle]],
      [10, [handle, 1, 1, 0, 0]],
    ] as const) {
      await expect(finish(client.ask(code, fields))).rejects.toThrow("Channel");
    }
    await expect(finish((await logOn()).open("In", "up"))).rejects.toThrow("Already open");
    await finish(client.ask(13, [handle, 0, 3, 0, 0]));
    expect([await next(), await next()]).toEqual([...pattern(5).slice(3)]);
    await changeHost();
    const { data } = await finish(client.ask(10, atOffset(handle, 4, 5), { control: client.controlFor(handle) }));
    expect([...data, await next()]).toEqual([...pattern(10).slice(5)]);
  });

  it("gets an error, and not an old byte, if the store was too full for its pointer", async () => {
    const store = new AwkwardStore();
    const { next, changeHost } = await reading(store);
    store.beforeCommit = (writes) => [...writes.values()].some(Boolean) && Promise.reject(new ServerError("discFull"));
    expect([await next(), await next()]).toEqual([...pattern(2)]);
    await changeHost();
    await expect(next()).rejects.toThrow("Who are you?");
  });
});

describe("a machine that resumes", () => {
  /** Writes a byte, and then comes back under a new node once for each of `resumes`. */
  async function afterResuming(...resumes: Kept[]) {
    const network = await scriptedNetwork();
    const { net, finish } = network;
    let room = net.addRoom();
    const client = new Client(new Station(await finish(room.claimStation({ station: 7 }))));
    const handle = await finish(client.command("I AM GUEST").then(() => client.open("F", "out")));
    await finish(client.putByte(handle, 1));
    for (const kept of resumes) {
      room.close();
      await network.changeHost();
      room = new Room(net.bus.connect(), { clock: net.clock, node: resumedNode(room.node, kept) });
      Object.assign(client, { station: new Station(await finish(room.claimStation({ station: 7 }))) });
    }
    return { ...network, client, handle, other: await network.logOn() };
  }

  it("goes on with its open files, and still keeps others from them", async () => {
    const { finish, client, handle, other } = await afterResuming("files", "files");
    await expect(finish(other.load("F"))).rejects.toThrow("Already open");
    await finish(client.putByte(handle, 2).then(() => client.ask(7, [handle])));
    expect([...(await finish(other.load("F")))]).toEqual([1, 2]);
  });

  it("may keep its logon and lose its files, which do not come back", async () => {
    const { finish, client, handle, other } = await afterResuming("logon", "files");
    expect([...(await finish(other.load("F")))]).toEqual([1]);
    const next = await finish(client.open("G", "out"));
    await expect(finish(client.putByte(handle, 2))).rejects.toThrow("Channel");
    await finish(client.putByte(next, 3));
  });

  it("may be logged off, and stays so", async () => {
    const { finish, client } = await afterResuming("files", "nothing", "files");
    await expect(finish(client.names())).rejects.toThrow("Who are you");
  });
});
