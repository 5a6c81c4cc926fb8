import { Fifo, wholeWords } from "./fifo.ts";
import { formatIp, type Lan, MAX_UDP_BYTES, parseIp, type UdpDatagram } from "./lan.ts";
import { RegisterFile } from "./register-file.ts";
import {
  Command,
  Common,
  Protocol,
  Sn,
  SOCKET_LAYOUT,
  SOCKET_SPAN,
  SocketInterrupt,
  SocketMode,
  SocketStatus,
} from "./registers.ts";

const UDP_HEADER_BYTES = 8;
const EVERY_HOST = 0xffffffff;
const KB = 1024;
const BLOCK_KB = 8;
const BLOCK_COUNT = 16;
const MOST_SOCKET_KB = 64;
const RTR_UNITS_PER_MS = 10;
const LONGEST_RTR = 0xffff;

/** What OPEN gives for each protocol. The last two are for socket 0 alone. */
const OPENINGS: Record<number, { status: number; segmentBytes: number } | undefined> = {
  [Protocol.tcp]: { status: SocketStatus.INIT, segmentBytes: 1460 },
  [Protocol.udp]: { status: SocketStatus.UDP, segmentBytes: MAX_UDP_BYTES },
  [Protocol.ipRaw]: { status: SocketStatus.IPRAW, segmentBytes: 1480 },
  [Protocol.macRaw]: { status: SocketStatus.MACRAW, segmentBytes: 1514 },
  [Protocol.pppoe]: { status: SocketStatus.PPPoE, segmentBytes: 1514 },
};

export interface SocketSummary {
  /** The data sheet's name for the value in Sn_SSR. */
  status: string;
  port: number;
  transmitFree: number;
  received: number;
}

/** A command in progress. It yields each number of milliseconds that it waits. */
type Task<Result = void> = Generator<number, Result, void>;

/** One of the eight sockets: its registers, its two FIFOs and its commands. */
export class Socket {
  tx: Fifo;
  rx: Fifo;
  private readonly registers = new RegisterFile(SOCKET_SPAN, SOCKET_LAYOUT);
  private status: number = SocketStatus.CLOSED;
  private resolving = false;
  /** The receive memory in use. What the host has read is freed only by RECV. */
  private heldBytes = 0;
  private task: Task | null = null;
  private dueMs = 0;

  constructor(
    private readonly index: number,
    private readonly common: RegisterFile,
    private readonly lan: Lan,
  ) {
    [this.tx, this.rx] = this.allot();
  }

  get requesting(): boolean {
    return (this.registers.get(Sn.IR) & this.registers.get(Sn.IMR)) !== 0;
  }

  get summary(): SocketSummary {
    const [status] = Object.entries(SocketStatus).find(([, value]) => value === this.read(Sn.SSR))!;
    return { status, port: this.port, transmitFree: this.tx.size - this.tx.unsent, received: this.rx.unread };
  }

  runTo(nowMs: number): void {
    while (this.task && this.dueMs <= nowMs) {
      const step = this.task.next();
      if (step.done) this.task = null;
      else this.dueMs += step.value;
    }
  }

  read(offset: number): number {
    if (offset === Sn.SSR) return this.resolving ? SocketStatus.ARP : this.status;
    // DPORTR can only be written.
    if ((offset & ~1) === Sn.DPORTR) return 0;
    this.registers.set(Sn.TX_FSR, 4, this.tx.size - this.tx.unsent);
    this.registers.set(Sn.RX_RSR, 4, this.rx.unread);
    return this.registers.get(offset);
  }

  write(offset: number, byte: number, nowMs: number): void {
    if (offset === Sn.CR) this.obey(byte, nowMs);
    else if (offset === Sn.IR) this.registers.set(Sn.IR, 1, this.registers.get(Sn.IR) & ~byte);
    else this.registers.write(offset, byte);
  }

  listensOn(port: number): boolean {
    return this.status === SocketStatus.UDP && this.port === port;
  }

  /** Gives false, and stores nothing, if the whole datagram does not fit. */
  receive({ from, data }: UdpDatagram): boolean {
    const needed = UDP_HEADER_BYTES + wholeWords(data.length);
    if (this.heldBytes + needed > this.rx.size) return false;
    const header = new DataView(new ArrayBuffer(UDP_HEADER_BYTES));
    header.setUint32(0, parseIp(from.ip));
    header.setUint16(4, from.port);
    header.setUint16(6, data.length);
    this.rx.put(new Uint8Array(header.buffer));
    this.rx.put(data);
    this.heldBytes += needed;
    this.raise(SocketInterrupt.receive);
    return true;
  }

  private get port(): number {
    return this.registers.get(Sn.PORTR, 2);
  }

  private obey(command: number, nowMs: number): void {
    const { status } = this;
    if (command === Command.open) this.open();
    else if (command === Command.close) this.close();
    else if (command === Command.receive) this.heldBytes = this.rx.unread;
    else if (command === Command.disconnect) this.disconnect();
    else if (this.task) return;
    else if (status === SocketStatus.INIT && command === Command.listen) this.status = SocketStatus.LISTEN;
    else if (status === SocketStatus.INIT && command === Command.connect) this.begin(this.connect(), nowMs);
    else if (command === Command.send || command === Command.sendMac) this.begin(this.send(command), nowMs);
  }

  private begin(task: Task, nowMs: number): void {
    this.task = task;
    this.dueMs = nowMs;
    this.runTo(nowMs);
  }

  private open(): void {
    const protocol = this.registers.get(Sn.MR, 2) & SocketMode.protocolMask;
    const opening = OPENINGS[protocol];
    if (!opening || (protocol >= Protocol.macRaw && this.index !== 0)) return;
    this.close();
    this.status = opening.status;
    [this.tx, this.rx] = this.allot();
    this.heldBytes = 0;
    const asked = this.registers.get(Sn.MSSR, 2);
    this.registers.set(Sn.MSSR, 2, Math.min(asked || Infinity, opening.segmentBytes));
  }

  private close(): void {
    this.status = SocketStatus.CLOSED;
    this.resolving = false;
    this.task = null;
  }

  private disconnect(): void {
    const tcpStates: number[] = [SocketStatus.INIT, SocketStatus.LISTEN, SocketStatus.SYNSENT];
    if (tcpStates.includes(this.status)) this.close();
  }

  /** MTYPER splits the memory in two, and the sockets take from each part in order until it runs out. */
  private allot(): [tx: Fifo, rx: Fifo] {
    const transmitBlocks = [...this.common.get(Common.MTYPER, 2).toString(2)].filter((bit) => bit === "1").length;
    const share = (sizes: number, blocks: number): Fifo => {
      const askedKb = (socket: number): number => Math.min(this.common.get(sizes + socket), MOST_SOCKET_KB);
      let leftKb = blocks * BLOCK_KB;
      for (let socket = 0; socket < this.index; socket++) leftKb -= askedKb(socket);
      return new Fifo(Math.max(0, Math.min(askedKb(this.index), leftKb)) * KB);
    };
    return [share(Common.TMSR, transmitBlocks), share(Common.RMSR, BLOCK_COUNT - transmitBlocks)];
  }

  /** No host on the cable speaks TCP, so every SYN goes unanswered. */
  private *connect(): Task {
    if (yield* this.resolve()) {
      this.status = SocketStatus.SYNSENT;
      let wait = this.common.get(Common.RTR, 2);
      for (let retries = this.common.get(Common.RCR); retries >= 0; retries--) {
        yield wait / RTR_UNITS_PER_MS;
        if (2 * wait <= LONGEST_RTR) wait *= 2;
      }
    }
    this.status = SocketStatus.CLOSED;
    this.raise(SocketInterrupt.timeout);
  }

  private *send(command: number): Task {
    const { status, registers } = this;
    if (status !== SocketStatus.UDP && status !== SocketStatus.IPRAW && status !== SocketStatus.MACRAW) return;
    const length = Math.min(registers.get(Sn.TX_WRSR, 4), this.tx.size);
    const broadcast = this.isBroadcast();
    const multicast = (registers.get(Sn.MR, 2) & SocketMode.multicast) !== 0;
    const needsArp = !broadcast && !multicast && command !== Command.sendMac && status !== SocketStatus.MACRAW;
    const from = { ip: formatIp(this.common.get(Common.SIPR, 4)), port: this.port };
    const to = { ip: formatIp(registers.get(Sn.DIPR, 4)), port: registers.get(Sn.DPORTR, 2) };
    const reached = !needsArp || (yield* this.resolve());
    const data = this.tx.take(length);
    if (!reached) return this.raise(SocketInterrupt.timeout);
    const segmentBytes = Math.min(registers.get(Sn.MSSR, 2) || Infinity, MAX_UDP_BYTES);
    for (let sent = 0; status === SocketStatus.UDP && sent < length; sent += segmentBytes) {
      this.lan.send({ from, to, broadcast, data: data.subarray(sent, sent + segmentBytes) });
    }
    this.raise(SocketInterrupt.sendOk);
  }

  private isBroadcast(): boolean {
    const ip = this.registers.get(Sn.DIPR, 4);
    return ip === EVERY_HOST || ip === (this.common.get(Common.SIPR, 4) | ~this.common.get(Common.SUBR, 4)) >>> 0;
  }

  /** Asks by ARP for the destination, or for the gateway if that is on another subnet. */
  private *resolve(): Task<boolean> {
    const { common, registers } = this;
    const ip = registers.get(Sn.DIPR, 4);
    const distant = (ip ^ common.get(Common.SIPR, 4)) & common.get(Common.SUBR, 4);
    const nextHop = formatIp(distant ? common.get(Common.GAR, 4) : ip);
    for (let retries = common.get(Common.RCR); retries >= 0; retries--) {
      const hardwareAddress = this.lan.resolve(nextHop);
      if (hardwareAddress !== null) {
        registers.set(Sn.DHAR, 6, hardwareAddress);
        return true;
      }
      this.resolving = true;
      yield common.get(Common.RTR, 2) / RTR_UNITS_PER_MS;
      this.resolving = false;
    }
    return false;
  }

  /** A masked event is not recorded. */
  private raise(event: number): void {
    this.registers.set(Sn.IR, 1, this.registers.get(Sn.IR) | (event & this.registers.get(Sn.IMR)));
  }
}
