// Eight real-ROM machines at random work on a hostile line. `npm run soak` is the long form.

import { expect, it } from "vitest";
import { MODELS } from "../board/address-decode.ts";
import { makeBoardsPatient } from "../board/testing/patient-boards.ts";
import { sleep } from "../base/clock.ts";
import { Immediate } from "../econet/frame.ts";
import { startServers } from "../servers/servers.ts";
import { seededRandom } from "../base/seeded-random.ts";
import { readInstalledRom } from "../node/installed-roms.ts";
import { loadRoms } from "../machine/roms.ts";
import { SimulatedEconet, SimulatedMachine } from "../node/simulated-econet.ts";
import { SimulatedTab } from "../wire/testing/simulated-tab.ts";
import { Agent, Interrupted } from "./testing/agent.ts";
import { pattern, PORT } from "./testing/basic-lines.ts";

const OPERATIONS = Number(process.env.SOAK_OPERATIONS ?? 1000);
const SEED = Number(process.env.SOAK_SEED ?? 1);
const STATIONS = [101, 102, 103, 104, 105, 106, 107, 108];

/** Each machine's memory. Every station has its own 512 bytes of `POKED` in every other. */
const SOURCE = 0x3000;
const LANDING = 0x3a00;
const RECEIVED = 0x4400;
const CONSTANT = 0x4e00;
const POKED = 0x5000;
const MAX_BYTES = 0x900;
const REGION_BYTES = 0x200;
/** Every station adds to this file. */
const CONTESTED = "LOG";
const [ALREADY_OPEN, CHANNEL] = [0xc2, 0xde];

const random = seededRandom(SEED);
const below = (limit: number) => Math.floor(random() * limit);
const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;
const randomBytes = (length: number) => Uint8Array.from({ length }, () => below(256));
const someLength = () => (random() < 0.03 ? 4 + below(MAX_BYTES - 4) : 4 + below(40));

const network = new SimulatedEconet({ seed: SEED });
const { clock } = network;
const counts: Record<string, number> = {};
const count = (what: string) => (counts[what] = (counts[what] ?? 0) + 1);
/** By the number in their first four bytes. */
const packets: { bytes: Uint8Array; to: number; deliveries: number }[] = [];
/** The bytes of the contested file whose writers were told that all was well, by position. */
const appended = new Map<number, number>();
let operations = 0;

/** A station number, and whichever machine has it now. */
class Desk {
  agent!: Agent;
  /** Differs whenever the machine's memory may have been lost. */
  life = 0;
  alive = false;
  /** What its file may hold: one thing after an acknowledged save, and more after one that was not. */
  versions: (Uint8Array | null)[] = [null];
  /** Packets that its ROM acknowledged and that the agent has yet to collect. */
  private readonly owed = new Set<number>();
  private tab!: SimulatedTab;
  private block: number | null = null;
  private loggedOn = false;
  private leave: (() => void) | null = null;

  constructor(readonly station: number) {}

  get file() {
    return `F${this.station}`;
  }

  async work() {
    while (operations < OPERATIONS) {
      try {
        if (!this.leave) await this.join();
        await this.prepare();
        while (operations < OPERATIONS) await this.operate();
      } catch (error) {
        if (!(error instanceof Interrupted)) throw error;
      }
    }
    // Another may still be waiting for a reply, and an idle machine costs as much to run as a busy one.
    this.alive = false;
    this.life++;
    this.leave?.();
  }

  upset() {
    if (!this.alive || this.tab.state !== "here") return;
    if (random() < 0.3) return void this.goAway();
    this.alive = false;
    this.life++;
    this.owed.clear();
    this.agent.interrupt();
    if (random() < 0.5) return (count("resets"), this.agent.machine.pressBreak());
    count("departures");
    this.leave!();
    this.leave = null;
  }

  /** For long enough, as a rule, to be missed. */
  private async goAway() {
    if (this.tab.state !== "here") return;
    const how = random() < 0.5 ? "absent" : "frozen";
    count(`times ${how}`);
    await this.tab.away(how, () => sleep(clock, 1000 + below(3000)));
  }

  private async join() {
    const model = MODELS[below(2)];
    await sleep(clock, 2000 * Math.sign(this.life));
    const { wire, room, clock: tabClock } = (this.tab = new SimulatedTab(network));
    const machine = new SimulatedMachine({ model, roms: ROMS[model] }, tabClock, room);
    await machine.switchOn({ station: this.station, clock: random() < 0.3 ? "max" : 200 });
    this.agent = new Agent(machine, clock);
    this.block = null;
    this.leave = () => {
      const crashes = random() < 0.5;
      if (crashes) wire.close();
      machine.switchOff();
      machine.room.close();
    };
  }

  private async prepare() {
    await this.agent.start();
    // A receive block outlasts BREAK.
    if (this.block !== null) await this.agent.command(`FX52,${this.block}`);
    this.agent.machine.poke(CONSTANT, pattern(REGION_BYTES, this.station));
    this.block = await this.agent.openReceive(PORT, RECEIVED, MAX_BYTES);
    this.loggedOn = false;
    this.alive = true;
  }

  private async operate() {
    const peer = desks.filter((desk) => desk !== this)[below(desks.length - 1)];
    const choice = below(100);
    operations++;
    if (choice < 45) await this.send(peer);
    else if (choice < 60) await this.peek(peer);
    else if (choice < 75) await this.poke(peer);
    else if (choice < 78) await this.askMachineType(peer);
    else await this.useFileServer();
    await this.collect();
  }

  /** One try. True if it worked and the peer's memory has lasted since before it. */
  private async attempt(what: string, peer: Desk, ...block: [number, number, number, number, number?]) {
    const [life, alive] = [peer.life, peer.alive];
    const result = await this.agent.transmit(peer.station, ...block);
    expect([0, 0x40, 0x41, 0x42]).toContain(result);
    count(`${what} ${result === 0 ? "done" : "refused"}`);
    return result === 0 && alive && peer.life === life;
  }

  private async send(peer: Desk) {
    const bytes = Buffer.from(randomBytes(someLength()));
    const packet = { bytes, to: peer.station, deliveries: 0 };
    const number = packets.push(packet) - 1;
    bytes.writeUInt32LE(number);
    this.agent.machine.poke(SOURCE, bytes);
    const delivered = await this.attempt("packets", peer, 0x80, PORT, SOURCE, bytes.length);
    if (delivered && packet.deliveries === 0) peer.owed.add(number);
  }

  private async collect() {
    const due = [...this.owed];
    if (await this.agent.collect(this.block!)) {
      const number = Buffer.from(this.agent.machine.peek(RECEIVED, 4)).readUInt32LE();
      const packet = packets[number];
      expect(packet?.to).toBe(this.station);
      expect(same(this.agent.machine.peek(RECEIVED, packet.bytes.length), packet.bytes), "its bytes").toBe(true);
      expect(++packet.deliveries, "deliveries").toBe(1);
      this.owed.delete(number);
      this.block = await this.agent.openReceive(PORT, RECEIVED, MAX_BYTES);
    }
    expect(
      due.filter((number) => this.owed.has(number)),
      "acknowledged and lost",
    ).toEqual([]);
  }

  private async peek(peer: Desk) {
    const length = 1 + below(REGION_BYTES / 8);
    if (!(await this.attempt("peeks", peer, Immediate.peek, 0, LANDING, length, CONSTANT))) return;
    expect(this.agent.machine.peek(LANDING, length)).toEqual(pattern(length, peer.station));
  }

  private async poke(peer: Desk) {
    const bytes = randomBytes(1 + below(REGION_BYTES / 8));
    const address = POKED + (this.station - STATIONS[0]) * REGION_BYTES;
    this.agent.machine.poke(SOURCE, bytes);
    if (!(await this.attempt("pokes", peer, Immediate.poke, 0, SOURCE, bytes.length, address))) return;
    expect(peer.agent.machine.peek(address, bytes.length)).toEqual(bytes);
  }

  private async askMachineType(peer: Desk) {
    if (!(await this.attempt("machine types", peer, Immediate.machineType, 0, LANDING, 4))) return;
    expect(this.agent.machine.peek(LANDING, 1)[0]).toBe(peer.agent.machine.cpu.model.isMaster ? 5 : 1);
  }

  private async useFileServer() {
    const error = await (this.loggedOn ? this.useFile() : this.agent.command("I AM GUEST"));
    count(error === null ? "file calls done" : `file calls refused with &${error.toString(16)}`);
    this.loggedOn = error === null || error === ALREADY_OPEN;
  }

  private useFile() {
    const choice = below(16);
    return choice < 6 ? this.save(choice === 0) : choice < 10 ? this.load() : this.append();
  }

  /** It may go away with the file open, and another take its place at the end. */
  private async append() {
    const { error: refusal, length } = await this.agent.openToAppend(CONTESTED);
    if (refusal !== null) return refusal;
    const { life } = this;
    if (random() < 0.25) await this.goAway().then(() => sleep(clock, 300));
    if (life !== this.life) throw new Interrupted();
    const byte = 1 + below(255);
    const error = await this.agent.append(byte);
    if (error === null) {
      expect(appended.has(length), `${this.station} was told that it had written over byte ${length}`).toBe(false);
      appended.set(length, byte);
    }
    if (error === CHANNEL) count("stale handles");
    await checkContested();
    return error;
  }

  private async save(byByte: boolean) {
    const bytes = randomBytes(byByte ? 1 + below(6) : someLength());
    // An open file is there for all to see as it grows.
    const stages = byByte ? Array.from(bytes, (_, length) => bytes.slice(0, length)) : [];
    this.versions.push(bytes, ...stages);
    this.agent.machine.poke(SOURCE, bytes);
    const saving = `SAVE ${this.file} ${SOURCE.toString(16)}+${bytes.length.toString(16)}`.toUpperCase();
    const error = await (byByte ? this.agent.putBytes(this.file, bytes) : this.agent.command(saving));
    if (error === null) this.versions = [bytes];
    await this.checkDisc();
    return error;
  }

  private async load() {
    const stored = await this.checkDisc();
    if (!stored) return this.save(false);
    this.agent.machine.poke(LANDING, new Uint8Array(MAX_BYTES));
    const error = await this.agent.command(`LOAD ${this.file} ${LANDING.toString(16).toUpperCase()}`);
    const loaded = (version: Uint8Array | null) =>
      version && same(this.agent.machine.peek(LANDING, version.length + 1), Uint8Array.of(...version, 0));
    if (error === null) expect(this.versions.some(loaded), `what ${this.station} loaded`).toBe(true);
    return error;
  }

  async checkDisc() {
    const path = ["GUEST", this.file];
    const stored = (await servers.disc.find(path)) && (await servers.disc.read(path));
    const allowed = this.versions.some((version) => (version && stored ? same(version, stored) : version === stored));
    expect(allowed, `${this.file} holds ${stored?.join()}, not ${this.versions.join(" or ")}`).toBe(true);
    return stored;
  }
}

async function checkContested() {
  const due = [...appended];
  const stored = await servers.disc.read(["GUEST", CONTESTED]);
  expect(
    due.filter(([at, byte]) => stored[at] !== byte),
    "acknowledged bytes that were lost",
  ).toEqual([]);
}

const ROMS = { B: await loadRoms("B", readInstalledRom), Master: await loadRoms("Master", readInstalledRom) };
const contents = [{ type: "file", path: ["GUEST", CONTESTED], bytes: new Uint8Array() }] as const;
const servers = await clock.finish(startServers(network.addRoom(), { contents }));
const desks = STATIONS.map((station) => new Desk(station));

async function makeTrouble() {
  while (operations < OPERATIONS) {
    const delayMs = random() < 0.1 ? below(40) : below(3);
    Object.assign(network.bus.options, { delayMs, jitterMs: below(3), corruption: random() < 0.5 ? 0.03 : 0 });
    await sleep(clock, 500);
    if (random() < 0.4) desks[below(desks.length)].upset();
  }
}

it(`survives ${OPERATIONS} random operations from seed ${SEED} with nothing wrong, doubled, lost or hung`, async () => {
  makeBoardsPatient(STATIONS.slice(2));
  await clock.finish(Promise.all([makeTrouble(), ...desks.map((desk) => desk.work())]), Infinity);
  for (const desk of desks) await desk.checkDisc();
  await checkContested();
  if (process.env.SOAK_OPERATIONS) console.log(counts, `${Math.round(clock.elapsedMs / 1000)} s on the line`);
  for (const what of ["packets", "peeks", "pokes", "file calls"]) {
    expect(counts[`${what} done`], what).toBeGreaterThan(OPERATIONS / 50);
  }
  expect(Object.keys(counts)).toEqual(expect.arrayContaining(["resets", "departures", "times absent", "times frozen"]));
  expect(appended.size).toBeGreaterThan(OPERATIONS / 200);
});
