import { sameBytes } from "../base/bytes.ts";
import type { Address } from "../econet/address.ts";
import type { Visitor } from "../base/fair-shares.ts";
import { Lifetime } from "../base/lifetime.ts";
import { answerFindServer } from "../econet/find-server.ts";
import { DEFAULT_CONTROL, NO_BYTES } from "../econet/frame.ts";
import type { Packet } from "../econet/handshake.ts";
import { Port } from "../econet/ports.ts";
import type { Socket } from "../econet/socket.ts";
import { Station } from "../econet/station.ts";
import type { Printout } from "./printout.ts";
import type { Tray } from "./tray.ts";

const Enquiry = { status: 1, name: 6 } as const;
const NAME = "PRINT ";
const NAMES_ANSWERED = [NAME, "SPOOL "];
/** Any number of stations can print at once, so the printer is never busy. */
const READY = Uint8Array.of(0, 0, 0);
/** Bits 1 and 2 of a data packet's control byte. Bit 0 alternates. */
const [STAGE_BITS, START, END] = [0x06, 0x02, 0x06];
/** The ROMs end a job's first and last packets with a byte that is not to be printed. */
const MARKS: Record<number, number> = { [START]: 0x00, [END]: 0x03 };
/** A longer job goes on in another printout. */
export const MAX_PRINTOUT_BYTES = 1024 * 1024;
const MAX_CLIENTS = 1024;

interface Client {
  tenancy: string | undefined;
  /** The printout that its text goes into. */
  printoutId: string | null;
  lastPacket: Packet | null;
  /** That of the reply which is still being sent to it. */
  replying: Lifetime | null;
}

function isRepeat({ control, data }: Packet, last: Packet | null): boolean {
  return control === last?.control && sameBytes(data, last.data);
}

/** Writes into the room beyond `bytes` in their buffer, and doubles the buffer when there is none. */
function extended(bytes: Uint8Array, more: Uint8Array): Uint8Array {
  const length = bytes.length + more.length;
  const hasRoom = length <= bytes.buffer.byteLength;
  const whole = new Uint8Array(hasRoom ? bytes.buffer : new ArrayBuffer(2 * length), 0, length);
  if (!hasRoom) whole.set(bytes);
  whole.set(more, bytes.length);
  return whole;
}

/** An Acorn print server whose printer is a tray of printouts. */
export class PrintServer {
  private readonly station: Station;
  private readonly clients = new Map<Address, Client>();
  private readonly lifetime = new Lifetime();
  private readonly finders: ReadonlySet<Address>;
  private printoutsBegun = 0;

  /** An unfinished printout in the tray goes on as the job of whoever first has its station's number. */
  constructor(
    private readonly socket: Socket,
    private readonly tray: Tray,
    private readonly visitorAt: (station: Address) => Visitor | null = () => null,
  ) {
    const hasRoom = ({ from }: { from: Address }): boolean =>
      this.clients.size < MAX_CLIENTS || this.clients.has(from) || socket.holderOf(from)?.remote === false;
    this.station = this.lifetime.own(new Station(socket));
    this.station.listen(Port.printerEnquiry, (packet) => this.answerEnquiry(packet), hasRoom);
    this.station.listen(Port.printerData, (packet) => this.takeData(packet), hasRoom);
    this.finders = answerFindServer(this.station, "PRINT", Port.printerData);
    this.lifetime.add(socket.onHoldersChanged(() => this.forgetLeavers()));
    for (const { id, station, finished } of tray.printouts) if (!finished) this.clientAt(station).printoutId = id;
  }

  /** The stations that have yet to be given an answer. */
  get openRequests(): Address[] {
    const unanswered = [...this.clients].filter(([, { replying }]) => replying && !replying.ended);
    return [...this.finders, ...unanswered.map(([address]) => address)];
  }

  close(): void {
    this.lifetime.end();
  }

  private clientAt(address: Address): Client {
    const tenancy = this.socket.holderOf(address)?.tenancy;
    const client = this.clients.get(address) ?? { tenancy, printoutId: null, lastPacket: null, replying: null };
    this.clients.set(address, client);
    return client;
  }

  private forgetLeavers(): void {
    for (const [address, client] of this.clients) {
      const tenancy = this.socket.holderOf(address)?.tenancy;
      client.tenancy ??= tenancy;
      if (client.tenancy === tenancy) continue;
      client.replying?.end();
      this.finish(client);
      this.clients.delete(address);
    }
  }

  private answerEnquiry(packet: Packet): void {
    const name = String.fromCharCode(...packet.data.subarray(0, NAME.length)).toUpperCase();
    const asked = packet.data[NAME.length];
    if (asked === Enquiry.name) this.reply(packet, Port.printerStatus, new TextEncoder().encode(NAME));
    else if (asked === Enquiry.status && NAMES_ANSWERED.includes(name)) this.reply(packet, Port.printerStatus, READY);
  }

  private takeData(packet: Packet): void {
    const { from, control, data } = packet;
    const client = this.clientAt(from);
    if (!isRepeat(packet, client.lastPacket)) {
      const stage = control & STAGE_BITS;
      if (stage === START) this.finish(client);
      this.print(from, data.at(-1) === MARKS[stage] ? data.subarray(0, -1) : data);
      if (stage === END) this.finish(client, {});
    }
    client.lastPacket = packet;
    this.reply(packet, Port.printerData, Uint8Array.of(0));
  }

  private print(station: Address, text: Uint8Array): void {
    if (text.length === 0) return;
    const client = this.clientAt(station);
    const current = (): ReturnType<Tray["get"]> => (client.printoutId ? this.tray.get(client.printoutId) : undefined);
    if ((current()?.bytes.length ?? 0) + text.length > MAX_PRINTOUT_BYTES) this.finish(client);
    const timeMs = this.socket.clock.nowMs();
    const id = `${Math.floor(timeMs)}-${station}-${++this.printoutsBegun}`;
    const printout = current() ?? { id, station, timeMs, bytes: NO_BYTES, finished: false };
    client.printoutId = printout.id;
    const visitor = this.visitorAt(station);
    const guest = visitor && { guest: true, visitor };
    this.tray.put({ ...printout, ...guest, bytes: extended(printout.bytes, text) });
  }

  private finish(client: Client, how: Pick<Printout, "cutOff"> = { cutOff: true }): void {
    const printout = client.printoutId && this.tray.get(client.printoutId);
    if (printout) this.tray.put({ ...printout, ...how, bytes: printout.bytes.slice(), finished: true });
    client.printoutId = null;
  }

  private reply({ from, control }: Packet, port: number, data: Uint8Array): void {
    const client = this.clientAt(from);
    client.replying?.end();
    const replying = (client.replying = new Lifetime(this.lifetime));
    const end = (): void => replying.end();
    const packet = { to: from, port, control: control | DEFAULT_CONTROL, data };
    // This rejects only for a station that asks far faster than it listens, and which then goes unanswered.
    this.station.send(packet, { signal: replying.signal }).then(end, end);
  }
}
