import { onTestFinished } from "vitest";
import type { Packet } from "../../econet/handshake.ts";
import { Station } from "../../econet/station.ts";
import { MemoryBus } from "../../wire/memory-wire.ts";
import { Room } from "../../wire/room.ts";
import { SimulatedNetwork } from "../../wire/simulated-network.ts";
import { parseConfig } from "../config.ts";
import { Gateway } from "../gateway.ts";
import { freePort, LOCALHOST } from "./free-port.ts";
import { Loopback } from "./loopback.ts";
import { Peer } from "./peer.ts";

export const fileOf = (text: string, name = "Econet.cfg") => ({ name, text });

/** A room, its gateway, and peers on real UDP sockets. Stations are named `101` or `1.254`. */
export class Rig<Network extends SimulatedNetwork = SimulatedNetwork> {
  readonly clock;
  readonly udp;
  /** Each listed station's UDP port. */
  readonly ports: Record<string, number> = {};
  gateway!: Gateway;
  private readonly open: { close(): unknown }[] = [];

  constructor(readonly net = new SimulatedNetwork() as Network) {
    this.clock = net.clock;
    this.udp = new Loopback(this.clock);
    onTestFinished(() => this.clock.finish(Promise.all(this.open.map((each) => each.close()))).then(() => {}));
  }

  async list(...names: (string | number)[]) {
    for (const name of names) this.ports[name] ??= await freePort();
  }

  /** A program on the station's line, or with no name, an unlisted one. */
  async peer(name?: string | number, port?: number) {
    if (name !== undefined) await this.list(name);
    const peer = await new Peer(this.clock).listen(this.udp, port ?? this.ports[name]);
    this.open.push(peer);
    return peer;
  }

  /** Starts a gateway with a line for every listed station. */
  async start(settings = "AUNMODE 1", bus = this.net.bus) {
    const lines = Object.entries(this.ports).map(([name, port]) => {
      const [station, net = 0] = name.split(".").reverse();
      return `${net} ${station} ${LOCALHOST} ${port}`;
    });
    const config = parseConfig(fileOf([settings, ...lines].join("\n")));
    const { udp, clock } = this;
    const gateway = await clock.finish(Gateway.start({ config, udp, clock, wire: bus.connect() }));
    this.open.push(gateway);
    await clock.advance(5);
    this.gateway ??= gateway;
    return gateway;
  }

  /** A room that only UDP joins to the first, through a gateway of its own. */
  async otherRoom(settings?: string) {
    const bus = new MemoryBus(this.clock);
    await this.start(settings, bus);
    return new Room(bus.connect(), { clock: this.clock });
  }

  /** A scripted station that keeps what it is sent on ports &90 and &99. */
  async station(station: number, room: Room = this.net.addRoom()) {
    const scripted = new Station(await this.clock.finish(room.claimStation({ station })));
    const got: Packet[] = [];
    for (const port of [0x90, 0x99]) scripted.listen(port, (packet) => got.push(packet));
    await this.clock.advance(5);
    return Object.assign(scripted, { got });
  }

  /** Gives the outcome. It is tried once, unless `retryForMs` says otherwise. */
  send(from: Station, to: number, data: Iterable<number>, retryForMs = 0) {
    return this.clock.finish(from.send({ to, port: 0x99, data: Uint8Array.from(data) }, { retryForMs }));
  }

  stateOf(name: string | number) {
    return this.gateway.registry.rows().find((row) => row.name === `${name}`)?.state;
  }
}

/** Station 101 in the room, and a program at 254. */
export async function clientAndServer(settings?: string) {
  const rig = new Rig();
  await rig.list(101);
  const server = await rig.peer(254);
  await rig.start(settings);
  return { rig, server, client: await rig.station(101) };
}
