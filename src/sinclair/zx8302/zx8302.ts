// The QL's peripheral chip, as its registers and pins. Call `runTo` with the time, then `read` or `write`.
// Not modelled: the 8049 at the far end of the IPC link, and the microdrives' tapes and bit coding.

import { argument, callable, number, onOrOff, someOf } from "../../base/check.ts";
import { IpcLink } from "./ipc-link.ts";
import { MicrodrivePort } from "./microdrive-port.ts";
import { RealTimeClock } from "./real-time-clock.ts";
import {
  BAUD_RATES,
  CYCLES_PER_SECOND,
  decodeAddress,
  Interrupt,
  InterruptEnable,
  Mode,
  ReadRegister,
  Signal,
  Status,
  TransmitControl,
  WriteRegister,
} from "./registers.ts";
import { Transmitter } from "./transmitter.ts";

const CRYSTAL_EDGES_PER_SECOND = 65536;

/** What is wired to the chip. Outputs are told only of changes. */
export interface Zx8302Wiring {
  /** Whether the line is active, by any station's doing. Without this, the chip hears only itself. */
  networkIn?(cycle: number): boolean;
  networkOut?(active: boolean, cycle: number): void;
  serialOut?(port: 1 | 2, mark: boolean, cycle: number): void;
  microdriveOut?(byte: number, cycle: number): void;
  /** The clock's count at cycle 0, in seconds since the start of 1961. */
  seconds?: number;
  /** Early machines do not decode A6. */
  earlyMachine?: boolean;
}

const checkWiring = someOf<Zx8302Wiring>({
  networkIn: callable(),
  networkOut: callable(),
  serialOut: callable(),
  microdriveOut: callable(),
  seconds: number,
  earlyMachine: onOrOff,
});

export class Zx8302 {
  /** The handshake inputs. The chip only reports them: it is for software to hold its bytes back. */
  dtr1HeldUp = false;
  cts2HeldUp = false;
  private cycle = 0;
  private control = 0;
  private enabled = 0;
  private pending = 0;
  private networkActive = false;
  private readonly serialMarks = { 1: true, 2: true };
  private readonly clock: RealTimeClock;
  private readonly ipc = new IpcLink();
  private readonly transmitter = new Transmitter({
    level: (_mark, cycle) => this.driveOutputs(cycle),
    bufferEmptied: () => this.raiseIfEnabled("transmit"),
  });
  private readonly microdrive = new MicrodrivePort({
    written: (byte, cycle) => this.wiring.microdriveOut?.(byte, cycle),
    bufferEmptied: () => this.raiseIfEnabled("transmit"),
  });

  constructor(private readonly wiring: Zx8302Wiring = {}) {
    argument("wiring", wiring, checkWiring);
    this.clock = new RealTimeClock(wiring.seconds ?? 0);
  }

  /** The level 2 interrupt request. */
  get interrupt(): boolean {
    return this.pending !== 0;
  }

  /** The chip's end of COMDATA. */
  get ipcData(): boolean {
    return this.ipc.output;
  }

  /** `running` has a bit for each drive, from bit 0 for `mdv1_`. */
  get microdrives(): { running: number; erasing: boolean; writing: boolean } {
    const { running, erasing, writing } = this.microdrive;
    return { running, erasing, writing };
  }

  /** Lets time pass. It never runs backwards. */
  runTo(cycle: number): void {
    this.cycle = Math.max(this.cycle, cycle);
    this.transmitter.runTo(this.cycle);
    this.microdrive.runTo(this.cycle);
  }

  /** Null if the address does not select the chip. */
  read(address: number): number | null {
    const register = decodeAddress(address, this.wiring.earlyMachine);
    switch (register) {
      case null:
        return null;
      case ReadRegister.status:
        return this.status();
      case ReadRegister.interrupts:
        return this.signals() | this.pending;
      case ReadRegister.track1:
        return this.microdrive.readTrack(1);
      case ReadRegister.track2:
        return this.microdrive.readTrack(2);
      default:
        return this.clock.readByte(register - ReadRegister.clock, this.cycle);
    }
  }

  write(address: number, value: number): void {
    const byte = value & 0xff;
    switch (decodeAddress(address, this.wiring.earlyMachine)) {
      case WriteRegister.clockReset:
        return this.clock.reset(this.cycle);
      case WriteRegister.clockStep:
        return this.clock.step(byte, this.cycle);
      case WriteRegister.transmitControl:
        this.control = byte;
        this.transmitter.setBaud(BAUD_RATES[byte & TransmitControl.baudMask], this.cycle);
        return this.driveOutputs(this.cycle);
      case WriteRegister.ipc:
        return this.ipc.write(byte);
      case WriteRegister.microdriveControl:
        this.microdrive.writeControl(byte);
        return this.watchGap();
      case WriteRegister.interrupts:
        this.enabled = byte;
        this.pending &= ~byte;
        return this.watchGap();
      case WriteRegister.transmitData:
        if (this.mode === Mode.microdrive) return this.microdrive.writeData(byte, this.cycle);
        return this.transmitter.write(byte);
    }
  }

  /** The IPC pulses COMCTL. It sends a 0 by holding COMDATA low meanwhile. */
  pulseIpcClock(dataFromIpc: boolean = true): void {
    if (this.ipc.pulse(dataFromIpc)) this.raiseIfEnabled("interface");
  }

  /** The display's vertical sync. Like the external interrupt, it has no mask. */
  signalFrame(): void {
    this.pending |= Interrupt.frame;
  }

  signalExternal(): void {
    this.pending |= Interrupt.external;
  }

  setMicrodriveGap(gap: boolean): void {
    this.microdrive.tapeGap = gap;
    this.watchGap();
  }

  /** A byte comes off the running drive's tape. */
  receiveFromMicrodrive(track: 1 | 2, byte: number): void {
    this.microdrive.receive(track, byte);
  }

  private get mode(): number {
    return this.control & TransmitControl.modeMask;
  }

  private status(): number {
    return (
      ((this.wiring.networkIn?.(this.cycle) ?? this.networkActive) ? Status.networkActive : 0) |
      (this.transmitter.full || this.microdrive.full ? Status.transmitFull : 0) |
      (this.microdrive.readReady ? Status.microdriveReady : 0) |
      (this.microdrive.gap ? Status.gap : 0) |
      (this.dtr1HeldUp ? Status.dtr1HeldUp : 0) |
      (this.cts2HeldUp ? Status.cts2HeldUp : 0) |
      (this.ipc.busy ? Status.ipcBusy : 0) |
      (this.ipc.received ? Status.ipcData : 0)
    );
  }

  private signals(): number {
    const crystalEdges = Math.floor(((this.cycle % CYCLES_PER_SECOND) * CRYSTAL_EDGES_PER_SECOND) / CYCLES_PER_SECOND);
    return (
      (crystalEdges & 1 ? Signal.crystal : 0) |
      (this.microdrive.running === 0 ? Signal.microdrivesStopped : 0) |
      (this.transmitter.baudClock ? Signal.baudClock : 0)
    );
  }

  private raiseIfEnabled(source: keyof typeof InterruptEnable): void {
    if (this.enabled & InterruptEnable[source]) this.pending |= Interrupt[source];
  }

  /** Minerva counts on an interrupt when it unmasks a gap that is already there. */
  private watchGap(): void {
    if (this.microdrive.gap) this.raiseIfEnabled("gap");
  }

  private driveOutputs(cycle: number): void {
    const { mark } = this.transmitter;
    this.driveSerial(1, mark || this.mode !== Mode.serial1, cycle);
    this.driveSerial(2, mark || this.mode !== Mode.serial2, cycle);
    const active = this.mode === Mode.network && ((this.control & TransmitControl.directOutput) !== 0 || !mark);
    if (active === this.networkActive) return;
    this.networkActive = active;
    this.wiring.networkOut?.(active, cycle);
  }

  private driveSerial(port: 1 | 2, mark: boolean, cycle: number): void {
    if (this.serialMarks[port] === mark) return;
    this.serialMarks[port] = mark;
    this.wiring.serialOut?.(port, mark, cycle);
  }
}
