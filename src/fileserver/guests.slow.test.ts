// A guest's BBC Micro and the host's, on the real ROMs.

import { describe, expect, it } from "vitest";
import { Step } from "../econet/frame.ts";
import { SimulatedEconet } from "../node/simulated-econet.ts";
import { Star } from "../wire/link/testing/star.ts";
import { MemoryStore } from "./storage/store.ts";
import { pattern } from "./testing/client.ts";
import { MODELS, romNetwork } from "./testing/rom-network.ts";
import { addHost, addSleeper } from "./testing/scripted-network.ts";

describe.each(MODELS)("a guest's %s", (model) => {
  async function hosting(password = "") {
    const { net, servers, machine: owner } = await romNetwork(model);
    await servers.disc.apply([{ type: "editUser", name: "SYST", password }]);
    expect(await owner.run(`*I AM SYST ${password}`)).toBe("");
    const users = await servers.disc.users();
    const computer = await new Star(net).addGuest({ delayMs: 1 });
    const guest = await net.addMachine({ model, room: computer.addRoom() });
    expect(await guest.run("*I AM GUEST")).toBe("");
    const expectSameUsers = async () => expect(await servers.disc.users()).toEqual(users);
    return { net, servers, owner, guest, expectSameUsers };
  }

  it("types by remote at a station where SYST is logged on, and gains nothing", async () => {
    const password = model === "B" ? "" : "KEY";
    const { net, owner, guest, expectSameUsers } = await hosting(password);
    await guest.type(`CLS\n*REMOTE ${owner.station}\n`);
    await net.clock.until(() => /REMOTE \d+\n[^]*\n>/.test(guest.screenText()));
    for (const line of ["*PRIV GUEST S", `*PASS "${password}" MINE`, `*I AM SYST ${password}`]) {
      await guest.type(`CLS:PRINT 6*7\n${line}\n`);
      await net.clock.until(() => /^ +42\n.*\n+Insufficient privilege[^]*\n>\s*$/.test(owner.screenText()));
      await guest.type("CLS\n");
      await net.clock.until(() => !owner.screenText().includes("42"));
    }
    await expectSameUsers();
  });

  it("spoils no shipped account, and cannot fill the disc", async () => {
    const { servers, guest, expectSameUsers } = await hosting("KEY");
    for (const line of ["*OPT 4,3", '*PASS "" HAHA']) expect(await guest.run(line)).toMatch(/^Insufficient privilege/);
    expect(await guest.run('F=OPENOUT"BIG":PTR#F=&FFFFFF:BPUT#F,1:CLOSE#F')).toMatch(/^Insufficient space/);
    await expectSameUsers();
    expect((await servers.disc.find(["GUEST", "BIG"])).length).toBe(0);
  });
});

describe.each(MODELS)("a %s with a file open", (model) => {
  async function network() {
    const [net, store] = [new SimulatedEconet(), new MemoryStore()];
    const host = addHost(net, store);
    const sleeper = addSleeper(net);
    const machine = await net.addMachine({ model, room: sleeper.room });
    await host.disc.apply([{ type: "file", path: ["GUEST", "F"], bytes: pattern(600) }]);
    expect(await machine.run("*I AM GUEST")).toBe("");
    return { net, store, host, machine, ...sleeper };
  }

  it("cannot undo what another station wrote while it was away, and can open the file again", async () => {
    const { net, host, machine, whileAway } = await network();
    const other = await net.addMachine();
    await other.run("*I AM GUEST");
    expect(await machine.run('F=OPENUP"F":BPUT#F,1')).toBe("");
    await whileAway(async () => expect(await other.run('F=OPENUP"F":BPUT#F,7:BPUT#F,8:CLOSE#F')).toBe(""));
    expect(await machine.run("BPUT#F,2:CLOSE#F")).toMatch(/^Channel/);
    // ANFS offers its unwritten bytes again at each of these, and gives them up at the logon.
    for (const line of ["CLOSE#0", "*BYE"]) expect(await machine.run(line)).toMatch(model === "B" ? /^$/ : /^Channel/);
    expect(await machine.run("*I AM GUEST")).toBe(model === "B" ? "" : "Data Lost");
    expect([...(await host.disc.read(["GUEST", "F"]))]).toEqual([7, 8, ...pattern(600).slice(2)]);
    expect(await machine.run('G=OPENUP"F":PRINT BGET#G:CLOSE#G')).toBe("7");
  });

  it("reads the right bytes or stops when the host crashes, and goes on from a PTR#", async () => {
    const { net, store, host, machine } = await network();
    expect(await machine.run('F=OPENIN"F":A=BGET#F')).toBe("");
    host.crash();
    const next = addHost(net, store);
    await net.clock.until(() => next.disc);
    const sum = "S=0:FOR I=1 TO 20:S=S+BGET#F:NEXT:PRINT S";
    const sumFrom = (at: number) =>
      `${pattern(600).reduce((total, byte, i) => total + (i >= at && i < at + 20 ? byte : 0), 0)}`;
    expect(await machine.run(sum)).toBe(model === "B" ? "Channel" : sumFrom(1));
    expect(await machine.run(`PTR#F=500:${sum}`)).toBe(sumFrom(500));
  });
});

it.each([4, 6, 8])("a B saves equal blocks of 1,280 bytes when final ack %i is damaged", async (damaged) => {
  const net = new SimulatedEconet();
  const host = addHost(net, new MemoryStore());
  const wire = net.bus.connect();
  const narrow = (message) => ({
    ...message,
    claims: message.claims?.map((claim) => ({ ...claim, maxPayloadBytes: 1280 })),
  });
  const machine = await net.addMachine({
    room: net.addRoom({ ...wire, send: (message) => wire.send(narrow(message)) }),
  });
  await machine.run("*I AM GUEST");
  const bytes = Uint8Array.of(...new Uint8Array(3840), ...pattern(1280));
  machine.poke(0x3000, bytes);
  let handshakes = 0;
  host.room.traffic.add(({ type, step }) => {
    if (type === "frame" && step === Step.scoutAck && ++handshakes === damaged)
      host.room.armFault("corrupt", Step.finalAck);
  });
  expect(await machine.run("*SAVE F 3000+1400")).toBe("");
  expect([handshakes >= 10, Buffer.compare(await host.disc.read(["GUEST", "F"]), bytes)]).toEqual([true, 0]);
});
