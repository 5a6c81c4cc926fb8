// The ZXNETUSB card as the ZX-Bus sees it. Call `runTo` with the time, then any of the four bus accesses.

import { argument, oneOf, someOf } from "../../base/check.ts";
import { Sl811 } from "../sl811/sl811.ts";
import { checkLan, type Lan } from "../w5300/lan.ts";
import { W5300 } from "../w5300/w5300.ts";
import { addressForPort, addressForWindow, decodePort, PORT_MAPS, type PortMap } from "./card-decode.ts";

/** #83AB. */
const Control = {
  w5300Request: 0x01,
  sl811Request: 0x02,
  w5300Enabled: 0x04,
  sl811Enabled: 0x08,
  w5300Running: 0x10,
  sl811Running: 0x20,
  toBus: 0x40,
  request: 0x80,
} as const;
const CONTROL_WRITABLE = 0x7c;

/** The bits of #82AB that both maps share. */
const Access = { windowMask: 0x03, window: 0x04, invertA0: 0x08, ports: 0x10 } as const;
const ACCESS_MASK = 0x1f;
const WINDOW_AND_PORTS = Access.window | Access.ports;
const WINDOW_SHIFT = 14;

/** In the original map the page is in #82AB and the USB bits in #81AB. The later map has them the other way round. */
const Original = { pageShift: 5, device: 0x01, power: 0x02 } as const;
const Later = { pageMask: 0x0f, device: 0x40, power: 0x80 } as const;

/** What a read gives when no chip drives the bus. */
export const FLOATING_BUS = 0xff;

export interface CardOptions {
  /** "original" unless given. */
  map?: PortMap;
  /** What the W5300 is plugged into. */
  lan?: Lan;
}

const checkOptions = someOf<CardOptions>({ map: oneOf(...PORT_MAPS), lan: checkLan });

export class ZxNetUsbCard {
  readonly map: PortMap;
  readonly w5300: W5300;
  readonly sl811 = new Sl811();
  private control = 0;
  private access = 0;
  /** The W5300's high address bits for port access. */
  private page = 0;
  /** The SL811's M/S pin. As host the card powers the USB socket; nothing else is there to. */
  private usbDevice = true;

  constructor(options: CardOptions = {}) {
    const { map = "original", lan } = argument("options", options, checkOptions);
    this.map = map;
    this.w5300 = new W5300(lan);
  }

  /** True while the card holds the Z80's /INT low. It supplies no vector. */
  get interrupt(): boolean {
    return (this.control & Control.toBus) !== 0 && (this.readControl() & Control.request) !== 0;
  }

  /** The machine's reset line. */
  reset(): void {
    this.access = this.page = 0;
    this.usbDevice = true;
    this.writeControl(0);
  }

  runTo(nowMs: number): void {
    this.w5300.runTo(nowMs);
    this.sl811.runTo(nowMs);
  }

  /** Null if the port is not the card's. */
  readPort(port: number): number | null {
    const original = this.map === "original";
    switch (decodePort(port)) {
      case null:
        return null;
      case "data":
        if (this.access & Access.ports) return this.readW5300(addressForPort(port, this.page, this.map));
        return this.sl811Answers ? this.sl811.readData() : FLOATING_BUS;
      case "#80AB":
        return this.sl811Answers ? this.sl811.address : FLOATING_BUS;
      case "#81AB":
        return original ? this.usbBits(Original) : this.page;
      case "#82AB":
        return this.access | (original ? this.page << Original.pageShift : this.usbBits(Later));
      case "#83AB":
        return this.readControl();
    }
  }

  writePort(port: number, value: number): void {
    const original = this.map === "original";
    const byte = value & 0xff;
    switch (decodePort(port)) {
      case "data":
        if (this.access & Access.ports) this.writeW5300(addressForPort(port, this.page, this.map), byte);
        else if (this.sl811Answers) this.sl811.writeData(byte);
        break;
      case "#80AB":
        if (this.sl811Answers) this.sl811.address = byte;
        break;
      case "#81AB":
        if (original) this.usbDevice = (byte & Original.device) !== 0;
        else this.page = byte & Later.pageMask;
        break;
      case "#82AB":
        // The card's logic takes a request for both kinds of access as one for neither.
        this.access = byte & ACCESS_MASK & ((byte & WINDOW_AND_PORTS) === WINDOW_AND_PORTS ? ~WINDOW_AND_PORTS : ~0);
        if (original) this.page = byte >> Original.pageShift;
        else this.usbDevice = (byte & Later.device) !== 0;
        break;
      case "#83AB":
        this.writeControl(byte);
    }
  }

  /** Whether the 16K window is open over this address. */
  covers(address: number): boolean {
    return (this.access & Access.window) !== 0 && address >> WINDOW_SHIFT === (this.access & Access.windowMask);
  }

  /** Null if the machine's own memory answers. The card can take the place of ROM only. */
  readMemory(address: number, romSelected: boolean): number | null {
    return romSelected && this.covers(address) ? this.readW5300(addressForWindow(address)) : null;
  }

  /** A write reaches the W5300 whatever is paged in, and any RAM there takes it too. */
  writeMemory(address: number, value: number): void {
    if (this.covers(address)) this.writeW5300(addressForWindow(address), value);
  }

  private get sl811Answers(): boolean {
    return (this.control & Control.sl811Running) !== 0 && !(this.access & Access.ports);
  }

  private usbBits({ device, power }: { device: number; power: number }): number {
    return this.usbDevice ? device : power;
  }

  private readControl(): number {
    const { control } = this;
    const w5300 = this.w5300.interrupt ? Control.w5300Request : 0;
    const sl811 = this.sl811.interrupt ? Control.sl811Request : 0;
    const request = (w5300 && control & Control.w5300Enabled) || (sl811 && control & Control.sl811Enabled);
    return control | w5300 | sl811 | (request ? Control.request : 0);
  }

  private writeControl(byte: number): void {
    if (this.control & ~byte & Control.w5300Running) this.w5300.reset();
    // On both edges, since the role can be changed while the chip is held.
    if ((this.control ^ byte) & Control.sl811Running) this.sl811.reset(!this.usbDevice);
    this.control = byte & CONTROL_WRITABLE;
  }

  private pinsFor(address: number): number {
    return this.access & Access.invertA0 ? address ^ 1 : address;
  }

  private readW5300(address: number): number {
    return this.control & Control.w5300Running ? this.w5300.read(this.pinsFor(address)) : FLOATING_BUS;
  }

  private writeW5300(address: number, byte: number): void {
    if (this.control & Control.w5300Running) this.w5300.write(this.pinsFor(address), byte);
  }
}
