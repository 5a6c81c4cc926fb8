import { describe, expect, it } from "vitest";
import { sleep } from "../base/clock.ts";
import { SimulatedClock } from "../base/simulated-clock.ts";
import { PRINT_SERVER_STATION } from "../econet/address.ts";
import { latin1 } from "../fileserver/testing/client.ts";
import { MODELS, romNetwork } from "../fileserver/testing/rom-network.ts";
import { AwkwardStore } from "../fileserver/testing/scripted-network.ts";
import { SimulatedNetwork } from "../wire/simulated-network.ts";
import { MAX_PRINTOUT_BYTES, PrintServer } from "./print-server.ts";
import { storedTray } from "./stored-tray.ts";
import { MAX_PRINTOUTS, Tray } from "./tray.ts";

const [START, MIDDLE, END] = [0x82, 0x80, 0x86];
const [STATUS_PORT, ENQUIRY_PORT, DATA_PORT] = [0x9e, 0x9f, 0xd1];

async function printRoom() {
  const net = new SimulatedNetwork();
  const tray = new Tray();
  new PrintServer(await net.clock.finish(net.addRoom().claimStation({ station: PRINT_SERVER_STATION })), tray);
  const addClient = async () => {
    const station = await net.addStation();
    const replies = [];
    for (const port of [STATUS_PORT, DATA_PORT]) station.listen(port, (packet) => replies.push(packet));
    const send = async (control: number, text: string | Uint8Array, port = DATA_PORT) => {
      const data = typeof text === "string" ? Buffer.from(text, "latin1") : text;
      await net.clock.finish(station.send({ to: PRINT_SERVER_STATION, port, control, data }));
      await net.settle();
    };
    return { station, replies, send };
  };
  const printed = () => tray.printouts.map(({ station, bytes, finished }) => [station, latin1(bytes), finished]);
  return { net, tray, addClient, printed };
}

describe.each(MODELS)("a %s", (model) => {
  it("prints a listing", async () => {
    const { machine, servers } = await romNetwork(model);
    const program = Array.from({ length: 9 }, (_, at) => `${at + 1}0 REM LINE NUMBER ${at + 1} OF NINE`);
    for (const line of [...program, "*FX5,4", "VDU 2", "LIST", "VDU 3"]) await machine.run(line);
    expect(servers.printouts).toMatchObject([{ station: machine.station, finished: true }]);
    const lines = latin1(servers.printouts[0].bytes).split(/[\n\r]+/);
    expect(lines).toEqual([">LIST", ...program.map((line) => `   ${line}`), ">VDU 3", ""]);
  });
});

describe("the print server", () => {
  it("keeps stations' jobs apart, and prints a repeated packet once", async () => {
    const { addClient, printed } = await printRoom();
    const [a, b] = [await addClient(), await addClient()];
    await a.send(START, "\0");
    await b.send(START + 1, "\0");
    await a.send(MIDDLE + 1, "ha");
    await b.send(MIDDLE, "other");
    for (const control of [MIDDLE + 1, MIDDLE, MIDDLE]) await a.send(control, "ha");
    for (const control of [END + 1, END + 1]) await a.send(control, "!\x03");
    expect(printed()).toEqual([
      [101, "haha!", true],
      [102, "other", false],
    ]);
    expect(a.replies.map(({ control }) => control)).toEqual([0x82, 0x81, 0x81, 0x80, 0x80, 0x87, 0x87]);
  });

  it("cuts off the job of a station that starts again or leaves", async () => {
    const { net, addClient, printed, tray } = await printRoom();
    const { send, station } = await addClient();
    await send(MIDDLE, "one");
    await send(START + 1, "\0");
    await send(END, "whole\x03");
    await send(MIDDLE + 1, "two");
    station.close();
    await net.settle();
    expect(printed()).toEqual([
      [101, "one", true],
      [101, "whole", true],
      [101, "two", true],
    ]);
    expect(tray.printouts.map(({ cutOff }) => cutOff)).toEqual([true, undefined, true]);
  });

  it("answers enquiries for its own names only, broadcast or not", async () => {
    const { net, addClient } = await printRoom();
    const { send, station, replies } = await addClient();
    for (const enquiry of ["print \x01\0", "LASER \x01\0", "LASER \x06\0"]) await send(0x80, enquiry, ENQUIRY_PORT);
    station.broadcast(ENQUIRY_PORT, Buffer.from("SPOOL \x01\0"));
    await net.settle();
    expect(replies.map(({ data }) => latin1(data))).toEqual(["\0\0\0", "PRINT ", "\0\0\0"]);
  });

  it("splits a very long job, and drops the oldest printouts from a full tray", async () => {
    const { addClient, tray } = await printRoom();
    const { send } = await addClient();
    for (let part = 0; part < 17; part++) await send(MIDDLE + (part & 1), "x".repeat(0x10000));
    expect(tray.printouts.map(({ bytes }) => bytes.length)).toEqual([MAX_PRINTOUT_BYTES, 0x10000]);
    for (let job = 0; job <= MAX_PRINTOUTS; job++) await send(END + (job & 1), `${job}\x03`);
    expect(tray.printouts.map(({ bytes }) => latin1(bytes)).slice(0, 1)).toEqual(["1"]);
    expect(tray.printouts).toHaveLength(MAX_PRINTOUTS);
  });

  it("copies a growing job only a few times over", async () => {
    const { addClient, tray, printed } = await printRoom();
    const { send } = await addClient();
    const buffers = new Set<ArrayBufferLike>();
    tray.changed.add((id) => buffers.add(tray.get(id).bytes.buffer));
    const lines = Array.from({ length: 200 }, (_, at) => `${at}`.padEnd(80));
    for (const [at, line] of lines.entries()) await send(MIDDLE + (at & 1), line);
    expect(printed()).toEqual([[101, lines.join(""), false]]);
    expect([...buffers].reduce((sum, { byteLength }) => sum + byteLength, 0)).toBeLessThan(4 * 200 * 80);
  });

  it("stores a flood of jobs with one commit at a time, and has the latest after a restart", async () => {
    const [clock, store] = [new SimulatedClock(), new AwkwardStore()];
    store.beforeCommit = () => sleep(clock, 10);
    const tray = await storedTray(store, clock);
    for (let job = 0; job < 150; job++) {
      tray.put({ id: `${job}`, station: 101, bytes: Uint8Array.of(job), timeMs: job, finished: job < 149 });
    }
    await clock.advance(2000);
    const restarted = await storedTray(store, clock);
    expect([store.commits, restarted.printouts]).toEqual([
      2,
      tray.printouts.map((job) => (job.id === "149" ? { ...job, finished: true, cutOff: true } : job)),
    ]);
  });

  it.each([1, MAX_PRINTOUT_BYTES])("loses only a guest's own printouts to its flood of %i-byte jobs", (size) => {
    const tray = new Tray();
    const print = (id: string, station: number, guest: boolean, bytes = new Uint8Array(1)) =>
      tray.put({ id, station, guest, bytes, timeMs: 0, finished: true });
    print("owner's", 101, false);
    print("friend's", 102, true);
    const bytes = new Uint8Array(size);
    for (let job = 0; job < 120; job++) print(`${job}`, 103 + (job & 3), true, bytes);
    const ids = tray.printouts.map(({ id }) => id);
    expect([ids[0], ids[1], ids.at(-1), ids.length]).toEqual(["owner's", "friend's", "119", size === 1 ? 100 : 17]);
  });
});
