import { Lifetime } from "../base/lifetime.ts";
import {
  type Address,
  FILE_SERVER_STATION,
  FIRST_STATION,
  formatAddress,
  isStationNumber,
  netOf,
  PRINT_SERVER_STATION,
} from "../econet/address.ts";
import { type Cancel, sleep } from "../base/clock.ts";
import { Listeners } from "../base/listeners.ts";
import { EVERY_NET_SEAT, netSeat, stationSeat } from "../wire/roster.ts";
import type { Directory } from "./directory.ts";
import { type Endpoint, formatEndpoint, lastOctetOf, withLastOctet } from "./endpoint.ts";
import type { FarSeats } from "./far-seats.ts";
import type { LocalPorts } from "./local-ports.ts";
import type { LineState, StatusRow } from "./status.ts";
import { type BindRefusal, probe, type Udp } from "./udp.ts";

export const SURVEY_MS = 500;
/** A program that is being restarted keeps its number for this long, or the browser would take its port. */
export const GRACE_MS = 5000;
/** A port that seems to have been taken may only be under another gateway's probe. */
const SECOND_LOOK_MS = 20;
const MAX_LEARNED = 64;
/** Stations of other nets beyond this many are reached all the same, but are not shown. */
const MAX_SHOWN = 256;

/**
 * Keeps one file true for everybody. A line of the room's net belongs to whoever has it first: the gateway listens
 * there only while that station is in the room, and takes the number only while another program or computer has it.
 */
export class Registry {
  readonly changed = new Listeners<StatusRow[]>();
  /** A far station has given up its number. */
  readonly departed = new Listeners<Address>();
  private readonly lines = new Map<Address, { state: LineState; heldMs: number }>();
  private surveying: Promise<void> = Promise.resolve();
  private surveyDue = false;
  private cancelTimer: Cancel = () => {};
  private reported = "";
  private readonly lifetime = new Lifetime();

  constructor(
    private readonly directory: Directory,
    private readonly udp: Udp,
    private readonly seats: FarSeats,
    private readonly ports: LocalPorts,
  ) {}

  async start(): Promise<void> {
    const { directory, seats } = this;
    const { gateway } = directory.config;
    for (const net of directory.farNets) seats.want(netSeat(net));
    for (const address of this.shownFarStations()) seats.want(stationSeat(address));
    if (gateway) seats.want(EVERY_NET_SEAT);
    const restOfOwnNet = directory.wholeNets.get(0) ?? (directory.ownNet === 0 ? null : gateway);
    if (restOfOwnNet && this.udp.reaches(restOfOwnNet.ip)) seats.want(netSeat(0));
    seats.room.roster.changed.add(() => void this.survey());
    await this.survey();
    await seats.allHeld();
  }

  /** A datagram from a line's address proves that a program has it, sooner than a survey would. */
  heardFrom(address: Address): void {
    const learned = this.directory.learned.get(address);
    if (learned) {
      // To the back of the queue for being forgotten.
      this.directory.forget(address);
      this.directory.learn(address, learned);
    } else if (this.lines.get(address)?.state === "free") {
      this.note(address, "held");
      this.report();
    }
  }

  /** Numbers a stranger by the last octet of its address, as BeebEm does, or else with the lowest free number. */
  learn(endpoint: Endpoint): Address | undefined {
    const { directory, seats } = this;
    if (directory.learned.size >= MAX_LEARNED) this.forget(directory.learned.keys().next().value as Address);
    const spare = Array.from({ length: PRINT_SERVER_STATION - FIRST_STATION }, (_, index) => FIRST_STATION + index);
    // A server's number is never given to a stranger, who would be sent everybody's passwords.
    const octet = [lastOctetOf(endpoint.ip)].filter((n) => n !== FILE_SERVER_STATION && n !== PRINT_SERVER_STATION);
    const address = [...octet, ...spare].find(
      (n) => isStationNumber(n) && !directory.listed.has(n) && !directory.learned.has(n) && !seats.isTakenInRoom(n),
    );
    if (address === undefined) return undefined;
    directory.learn(address, endpoint);
    seats.want(stationSeat(address));
    this.report();
    return address;
  }

  rows(): StatusRow[] {
    const { listed, learned, wholeNets, config } = this.directory;
    const far = (ip: string): LineState => (this.udp.reaches(ip) ? "remote" : "unreachable");
    const local = new Set([...this.lines.keys(), ...learned.keys(), ...this.seats.roomStations()]);
    const rows = [...local, ...this.shownFarStations()]
      .sort((a, b) => a - b)
      .map((address): StatusRow => {
        const name = formatAddress(address);
        const placed = this.ports.isPlaced(address) || listed.has(address) || learned.has(address);
        const endpoint = placed ? this.directory.endpointOf(address) : undefined;
        if (!endpoint) return { name, place: "", state: "unlisted" };
        const known = learned.has(address) ? "learned" : (this.lines.get(address)?.state ?? "remote");
        const state = this.ports.isPlaced(address) ? "room" : known === "remote" ? far(endpoint.ip) : known;
        return { name, place: formatEndpoint(endpoint), state };
      });
    for (const [net, { ip, port, by }] of wholeNets) {
      const place = by === "octet" ? `${withLastOctet(ip, "*")}:${port}` : `${ip}:${port}+station`;
      rows.push({ name: netSeat(net), place, state: far(ip) });
    }
    const { gateway } = config;
    if (gateway)
      rows.push({ name: EVERY_NET_SEAT, place: `${formatEndpoint(gateway)} (GATEWAY)`, state: far(gateway.ip) });
    return rows;
  }

  async close(): Promise<void> {
    this.lifetime.end();
    await this.surveying;
    await Promise.all(this.ports.stations.map((local) => this.ports.close(local)));
  }

  private shownFarStations(): Address[] {
    return [...this.directory.listed.keys()].filter((address) => netOf(address) !== 0).slice(0, MAX_SHOWN);
  }

  /** One at a time, so that a probe is never taken for another program. */
  private survey(): Promise<void> {
    if (this.surveyDue) return this.surveying;
    this.surveyDue = true;
    return (this.surveying = this.surveying.then(async () => {
      this.surveyDue = false;
      if (!this.lifetime.ended) await this.surveyNow();
      this.cancelTimer();
      this.cancelTimer = this.lifetime.after(this.seats.room.clock, SURVEY_MS, () => void this.survey());
    }));
  }

  private async surveyNow(): Promise<void> {
    const { directory, ports } = this;
    const present = this.seats.roomStations();
    const gone = ports.stations.filter((local) => !present.includes(local));
    await Promise.all(gone.map((local) => ports.close(local)));
    const ownLines = [...directory.listed.keys()].filter((address) => netOf(address) === 0);
    const surveyOne = async (address: Address): Promise<void> => {
      const endpoint = directory.endpointOf(address);
      if (!endpoint || ports.isPlaced(address)) return;
      const look = async (): Promise<BindRefusal | "free"> =>
        present.includes(address) ? ((await ports.place(address, endpoint)) ?? "free") : probe(this.udp, endpoint);
      let found = await look();
      if (found === "held" && directory.listed.has(address) && this.lines.get(address)?.state !== "held") {
        await sleep(this.seats.room.clock, SECOND_LOOK_MS);
        found = await look();
      }
      if (directory.listed.has(address)) this.note(address, found);
    };
    await Promise.all(Array.from(new Set([...present, ...ownLines]), surveyOne));
    // A GATEWAY can call only those stations that it has heard from.
    if (directory.config.gateway) await Promise.all(this.seats.roomStations().map((local) => ports.open(local)));
    this.report();
  }

  private note(address: Address, found: BindRefusal | "free"): void {
    const nowMs = this.seats.room.clock.nowMs();
    const line = this.lines.get(address);
    if (found === "free" && line?.state === "held" && nowMs - line.heldMs < GRACE_MS) return;
    const state = ({ free: "free", held: "held", foreign: "remote", forbidden: "unreachable" } as const)[found];
    this.lines.set(address, { state, heldMs: nowMs });
    if (state === "held" || state === "remote") this.seats.want(stationSeat(address));
    else if (this.seats.has(stationSeat(address))) this.forget(address);
  }

  private forget(address: Address): void {
    this.directory.forget(address);
    this.seats.giveUp(stationSeat(address));
    this.departed.emit(address);
  }

  private report(): void {
    const rows = this.rows();
    const text = JSON.stringify(rows);
    if (text === this.reported) return;
    this.reported = text;
    this.changed.emit(rows);
  }
}
