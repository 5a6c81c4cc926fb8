// WIZnet's W5300 on an 8-bit bus. Call `runTo` with the time, then `read` or `write`.
// Not modelled: TCP connections, the reception of raw IP and Ethernet frames, PPPoE, and the 10 ms after a reset.

import { argument } from "../../base/check.ts";
import { checkLan, formatIp, type Lan, MAX_UDP_BYTES, parseIp, type UdpDatagram, type UdpEndpoint } from "./lan.ts";
import { RegisterFile } from "./register-file.ts";
import {
  ADDRESS_MASK,
  Common,
  COMMON_LAYOUT,
  FIRST_SOCKET_ADDRESS,
  Indirect,
  Mode,
  PORT_UNREACHABLE,
  Sn,
  SOCKET_COUNT,
  SOCKET_SPAN,
} from "./registers.ts";
import { Socket, type SocketSummary } from "./socket.ts";

const UNPLUGGED: Lan = { resolve: () => null, send: () => {} };

/** What became of a datagram. One that is too long would come in fragments, which the chip cannot put together. */
export type Reception = "stored" | "too long" | "another address" | "port closed" | "no room";

export class W5300 {
  private common!: RegisterFile;
  private sockets!: Socket[];
  private readonly indirectAddress = new Uint8Array(2);
  /** The last word through a transmit FIFO, until another register is touched. A receive FIFO gives this instead. */
  private staleWord: Uint8Array | null = null;
  private nowMs = 0;

  constructor(private readonly lan: Lan = UNPLUGGED) {
    argument("lan", lan, checkLan);
    this.reset();
  }

  /** True while /INT is low. */
  get interrupt(): boolean {
    return (((this.common.get(Common.IR) << 8) | this.socketRequests()) & this.common.get(Common.IMR, 2)) !== 0;
  }

  /** What SIPR holds. */
  get ip(): string {
    return formatIp(this.common.get(Common.SIPR, 4));
  }

  /** A look at each socket that disturbs nothing. */
  inspect(): SocketSummary[] {
    return this.sockets.map((socket) => socket.summary);
  }

  reset(): void {
    this.common = new RegisterFile(FIRST_SOCKET_ADDRESS, COMMON_LAYOUT);
    this.sockets = Array.from({ length: SOCKET_COUNT }, (_, index) => new Socket(index, this.common, this.lan));
    this.indirectAddress.fill(0);
    this.staleWord = null;
  }

  /** Lets time pass. It never runs backwards. */
  runTo(nowMs: number): void {
    this.nowMs = Math.max(this.nowMs, nowMs);
    for (const socket of this.sockets) socket.runTo(this.nowMs);
  }

  read(pins: number): number {
    const address = pins & ADDRESS_MASK;
    if (!this.isIndirect(address)) return this.readRegister(address);
    if ((address & ~1) === Indirect.AR) return this.indirectAddress[address & 1];
    return (address & ~1) === Indirect.DR ? this.readRegister(this.indirectTarget(address)) : 0;
  }

  write(pins: number, value: number): void {
    const address = pins & ADDRESS_MASK;
    const byte = value & 0xff;
    if (!this.isIndirect(address)) this.writeRegister(address, byte);
    else if ((address & ~1) === Indirect.AR) this.indirectAddress[address & 1] = byte;
    else if ((address & ~1) === Indirect.DR) this.writeRegister(this.indirectTarget(address), byte);
  }

  /** A datagram comes off the cable. */
  receive(datagram: UdpDatagram): Reception {
    if (datagram.data.length > MAX_UDP_BYTES) return "too long";
    if (!datagram.broadcast && datagram.to.ip !== this.ip) return "another address";
    const socket = this.sockets.find((each) => each.listensOn(datagram.to.port));
    if (!socket) return "port closed";
    return socket.receive(datagram) ? "stored" : "no room";
  }

  /** A host answers by ICMP that nothing listens on its port. */
  receivePortUnreachable({ ip, port }: UdpEndpoint): void {
    this.common.set(Common.UIPR, 4, parseIp(ip));
    this.common.set(Common.UPORTR, 2, port);
    this.common.set(Common.IR, 1, this.common.get(Common.IR) | PORT_UNREACHABLE);
  }

  private inMode(bit: number): boolean {
    return (this.common.get(Common.MR, 2) & bit) !== 0;
  }

  private isIndirect(address: number): boolean {
    return address >= Indirect.AR && this.inMode(Mode.indirect);
  }

  private indirectTarget(dataAddress: number): number {
    const [high, low] = this.indirectAddress;
    return (((high << 8) | low) & ADDRESS_MASK & ~1) | (dataAddress & 1);
  }

  private socketRequests(): number {
    return this.sockets.reduce((bits, socket, index) => bits | (Number(socket.requesting) << index), 0);
  }

  private readRegister(address: number): number {
    if (isFifo(address)) return this.accessFifo(address);
    this.staleWord = null;
    if (address >= FIRST_SOCKET_ADDRESS) return this.socketAt(address).read(address % SOCKET_SPAN);
    return address === Common.IR + 1 ? this.socketRequests() : this.common.get(address);
  }

  private writeRegister(address: number, byte: number): void {
    if (isFifo(address)) return void this.accessFifo(address, byte);
    this.staleWord = null;
    if (address >= FIRST_SOCKET_ADDRESS) this.socketAt(address).write(address % SOCKET_SPAN, byte, this.nowMs);
    else if (address === Common.MR + 1 && byte & Mode.reset) this.reset();
    else if (address === Common.IR) this.common.set(Common.IR, 1, this.common.get(Common.IR) & ~byte);
    else this.common.write(address, byte);
  }

  /** Writes `byte`, or reads if there is none. The access at the odd address finishes a word. */
  private accessFifo(address: number, byte?: number): number {
    const transmit = ((address % SOCKET_SPAN) & ~1) === Sn.TX_FIFOR;
    const testing = this.inMode(Mode.memoryTest);
    if (!testing && transmit !== (byte !== undefined)) return 0;
    const fifo = this.socketAt(address)[transmit ? "tx" : "rx"];
    const half = (address & 1) ^ Number(this.inMode(Mode.fifoSwap));
    if (byte !== undefined) fifo.poke(half, byte);
    if (transmit) (this.staleWord ??= new Uint8Array(2))[half] = fifo.peek(half);
    const value = this.staleWord?.[half] ?? fifo.peek(half);
    if ((address & 1) === 0) return value;
    if (transmit || testing || fifo.unread > 0) fifo.nextWord();
    if (!transmit) this.staleWord = null;
    return value;
  }

  private socketAt(address: number): Socket {
    return this.sockets[Math.floor((address - FIRST_SOCKET_ADDRESS) / SOCKET_SPAN)];
  }
}

function isFifo(address: number): boolean {
  const register = (address % SOCKET_SPAN) & ~1;
  return address >= FIRST_SOCKET_ADDRESS && (register === Sn.TX_FIFOR || register === Sn.RX_FIFOR);
}
