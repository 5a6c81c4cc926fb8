// Motorola's MC6854 Advanced Data-Link Controller, a byte time at a step.
//
//                      ┌────────────┐
//   read, write  ◀───▶ │ D0-7   RxD │ ◀──  receiveFlag, receiveByte, receiveAbort, receiveIdle, setFlagFill
//   offset        ───▶ │ RS0-1  TxD │ ──▶  transmit, which is also TxC
//   reset         ───▶ │ RESET  RTS │ ──▶  rts
//   irq           ◀─── │ IRQ    CTS │ ◀──  setCts, high when the line is not clear
//   rdsr          ◀─── │ RDSR   DCD │ ◀──  setDcd, high when there is no clock
//   tdsr          ◀─── │ TDSR   DTR │ ──▶  dtr
//                      └────────────┘
//
// Outputs are true while active. The data sheet's pages are 4-555 and 4-556 for frames and aborts, 4-556 to 4-559 for
// operation, 4-562 for the pins, 4-563 for the FIFOs, 4-565 to 4-568 for the control registers, and 4-568 to 4-571 for
// status. docs/chip.md lists what is not modelled, and examples/chip.js drives a frame each way.

import { Receiver } from "./receiver.ts";
import { CR1, CR2, CR3, CR4, FIFO_BYTES, SR1, SR2 } from "./registers.ts";
import { Sent, Transmitter } from "./transmitter.ts";

export interface AdlcState {
  cr1: number;
  cr2: number;
  cr3: number;
  cr4: number;
  sr1: number;
  sr2: number;
  /** Next out first. */
  rxFifo: number[];
  txFifo: number[];
}

const SR2_TOP_PRIORITY = SR2.ERR | SR2.FV | SR2.DCD | SR2.OVRN | SR2.RxABT;
const SR1_CLEARABLE = SR1.FD | SR1.CTS | SR1.TxU;
const SR2_CLEARABLE = SR2_TOP_PRIORITY | SR2.IDLE;
const EIGHT_BIT_WORDS = CR4.TxWLS1 | CR4.TxWLS2 | CR4.RxWLS1 | CR4.RxWLS2;

export class Mc6854 {
  /** @deprecated This half of the chip may change in any release. Use the pins and `state()`. */
  receiver = new Receiver();
  /** @deprecated As `receiver`. */
  transmitter = new Transmitter();
  private cr1: number = CR1.RxRS | CR1.TxRS;
  private cr2 = 0;
  private cr3 = 0;
  private cr4 = 0;
  private ctsPin = true;
  private dcdPin = false;
  private rtsPin = false;
  /** What RxD has been carrying: seven ones or more are an abort, and fifteen or more are idle. */
  private heard: "data" | "flags" | "abort" | "idle" = "data";
  private ctsStored = false;
  private flagDetected = false;
  private frameComplete = false;
  /** A clear acts only on what the last status reads showed. */
  private seenInSr1 = 0;
  private seenInSr2 = 0;

  get irq(): boolean {
    return (this.sr1() & SR1.IRQ) !== 0;
  }

  /** It outlasts its control bit until the frame in progress has closed. */
  get rts(): boolean {
    return this.rtsPin;
  }

  get rdsr(): boolean {
    return (this.sr1() & SR1.RDA) !== 0;
  }

  get tdsr(): boolean {
    return this.showsTdra && (this.sr1() & SR1.TDRA) !== 0;
  }

  get dtr(): boolean {
    return (this.cr3 & CR3.DTR) !== 0;
  }

  /** A frame or an abort is being sent, or is waiting in the FIFO. */
  get transmitting(): boolean {
    return this.transmitter.busy;
  }

  /** A frame is being sent whose last byte has not been written. */
  get frameOpen(): boolean {
    return this.transmitter.frameOpen;
  }

  /** `transmit` would change something. While this is false, a caller may save the time and not call it. */
  get needsTxClock(): boolean {
    return this.transmitting || this.loopedBack || (this.fillsWithFlags && !this.showsTdra && !this.frameComplete);
  }

  get receiverEnabled(): boolean {
    return !(this.cr1 & CR1.RxRS);
  }

  /** The receiver is joined to the transmitter, and deaf to the line. */
  get loopedBack(): boolean {
    return (this.cr3 & (CR3.TST | CR3.LOOP)) === CR3.TST;
  }

  /** Whether SR1 shows the transmit FIFO's fill, rather than the frame's completion. */
  get showsTdra(): boolean {
    return !(this.cr2 & CR2.FC);
  }

  /** Whether a write at offsets 1 and 3 reaches CR3 and CR4. */
  get addressControl(): boolean {
    return (this.cr1 & CR1.AC) !== 0;
  }

  /** Modes that the running program has selected and this model lacks. */
  get unsupportedModes(): string[] {
    const running = (this.cr1 & (CR1.RxRS | CR1.TxRS)) !== (CR1.RxRS | CR1.TxRS);
    const modes = [];
    if (this.cr3 & CR3.LOOP) modes.push("loop mode");
    if (this.cr4 & CR4.NRZI) modes.push("NRZI coding");
    if (running && (this.cr4 & EIGHT_BIT_WORDS) !== EIGHT_BIT_WORDS) modes.push("words of under 8 bits");
    return modes;
  }

  /** Every received byte that is still in the chip. The first is what a read of the FIFO would give. */
  get receivedBytes(): number[] {
    return this.receiver.data;
  }

  /** The value of a byte now arriving could change the status, by extending an address. */
  get examinesBytes(): boolean {
    return (this.cr3 & CR3.AEX) !== 0 && this.receiver.expectsAddress;
  }

  /** A copy without the data: each received byte is replaced by its index in `receivedBytes`, and all others by 0. */
  outline(): Mc6854 {
    const copy = Object.assign(new Mc6854(), this);
    copy.receiver = this.receiver.outline();
    copy.transmitter = this.transmitter.outline();
    return copy;
  }

  state(): AdlcState {
    const { cr1, cr2, cr3, cr4 } = this;
    const [rxFifo, txFifo] = [this.receiver.contents, this.transmitter.contents];
    return { cr1, cr2, cr3, cr4, sr1: this.sr1(), sr2: this.sr2(), rxFifo, txFifo };
  }

  /** The RESET pin. */
  reset(): void {
    this.cr2 &= ~CR2.RTS;
    this.writeCr3(this.cr3 & ~(CR3.LOOP | CR3.DTR));
    this.writeCr1(this.cr1 | CR1.RxRS | CR1.TxRS);
  }

  read(offset: number): number {
    if (offset > 1) return this.receiver.read();
    const status = offset === 0 ? this.sr1() : this.sr2();
    if (offset === 0) this.seenInSr1 = status & SR1_CLEARABLE;
    else this.seenInSr2 = status & SR2_CLEARABLE;
    return status;
  }

  write(offset: number, value: number): void {
    if (offset === 0) this.writeCr1(value);
    else if (offset === 1 && this.addressControl) this.writeCr3(value);
    else if (offset === 1) this.writeCr2(value);
    else if (offset === 3 && this.addressControl) this.writeCr4(value);
    else if (!(this.cr1 & CR1.TxRS)) this.writeData(value, offset === 3);
    if (this.heard === "flags") this.takeFlag();
  }

  /** SR1 without the side effect of reading it; or what it would be with the FIFOs at other fills. */
  sr1(rxFill: number = this.receiver.available, txFill: number = this.transmitter.fill): number {
    const { cr1, cr2, receiver, transmitter } = this;
    const prioritised = cr2 & CR2.PSE;
    const s2rq = receiver.stored !== 0 || receiver.addressPresent;
    const cts = this.ctsPin || this.ctsStored;
    const room = FIFO_BYTES - txFill >= this.transferBytes && !cts && !(cr1 & CR1.TxRS);
    const tdraOrFc = this.showsTdra ? room : this.frameComplete;

    let status = 0;
    if (this.flagDetected) status |= SR1.FD;
    if (s2rq && !(prioritised && status)) status |= SR1.S2RQ;
    if (this.sr2(rxFill) & SR2.RDA && !(prioritised && status)) status |= SR1.RDA;
    if (cts) status |= SR1.CTS;
    if (transmitter.underrun && !(prioritised && cts)) status |= SR1.TxU;
    if (tdraOrFc && !(prioritised && (cts || transmitter.underrun))) status |= SR1.TDRA;

    const receiverCalls = this.flagDetected || s2rq || (rxFill >= this.transferBytes && !(cr1 & CR1.RDSR));
    const transmitterCalls =
      this.ctsStored || transmitter.underrun || (tdraOrFc && !(this.showsTdra && cr1 & CR1.TDSR));
    if ((cr1 & CR1.RIE && receiverCalls) || (cr1 & CR1.TIE && transmitterCalls)) status |= SR1.IRQ;
    return status;
  }

  /** SR2 without the side effect of reading it. */
  sr2(rxFill: number = this.receiver.available): number {
    const { receiver, heard } = this;
    let status = receiver.stored;
    if (this.dcdPin) status |= SR2.DCD;
    if (this.listening) status |= heard === "idle" ? SR2.IDLE : heard === "abort" ? SR2.RxABT : 0;
    if (receiver.addressPresent) status |= SR2.AP;
    if (rxFill >= this.transferBytes) status |= SR2.RDA;
    if (!(this.cr2 & CR2.PSE)) return status;
    return status & SR2_TOP_PRIORITY || status & SR2.IDLE || status & SR2.AP || status;
  }

  setCts(high: boolean): void {
    if (high && !this.ctsPin && !(this.cr1 & CR1.TxRS)) this.ctsStored = true;
    this.ctsPin = high;
  }

  /** While it is high, and until its stored status has been cleared, nothing is received. */
  setDcd(high: boolean): void {
    if (high === this.dcdPin) return;
    this.dcdPin = high;
    this.heard = "data";
    if (!high) return;
    this.receiver.dropOpenFrame();
    if (this.receiverEnabled) this.receiver.stored |= SR2.DCD;
  }

  /** Whether somebody is filling the line with flags. Anything else that is received ends that too. */
  setFlagFill(arriving: boolean): void {
    if (this.loopedBack) return;
    if (arriving) this.hear(Sent.flagFill);
    else if (this.heard === "flags") this.heard = "data";
  }

  /** `crcValid` overrules the chip's own check of the frame that this flag closes. */
  receiveFlag(crcValid?: boolean): void {
    if (this.loopedBack) return;
    this.heard = "data";
    this.takeFlag(crcValid);
  }

  /** Every byte between the flags, the CRC's two included. */
  receiveByte(byte: number): void {
    if (!this.loopedBack) this.hear(byte);
  }

  /** Seven ones in a row. */
  receiveAbort(): void {
    if (!this.loopedBack && this.heard !== "idle") this.hearAbort();
  }

  /** Fifteen ones in a row. */
  receiveIdle(): void {
    if (!this.loopedBack) this.hearIdle();
  }

  /** One byte time passes. Gives the byte sent, or one of `Sent`. A frame's opening flag goes with its first byte. */
  transmit(): number {
    const { transmitter } = this;
    const { opening, busy } = transmitter;
    const sent = busy ? transmitter.shift(this.cr4) : this.fillsWithFlags ? Sent.flagFill : Sent.ones;
    const lastFlag = (sent === Sent.flagEnded || sent === Sent.flagFill) && transmitter.fill === 0;
    const abortOver = busy && (sent === Sent.abort || sent === Sent.ones) && !transmitter.aborting;
    if ((lastFlag || abortOver) && !this.showsTdra) this.frameComplete = true;
    this.updateRts();
    if (this.loopedBack && opening) this.takeFlag();
    if (this.loopedBack) this.hear(sent);
    return sent;
  }

  private get transferBytes(): number {
    return this.cr2 & CR2.TWO_BYTE ? 2 : 1;
  }

  private get fillsWithFlags(): boolean {
    return (this.cr2 & CR2.FLAG_IDLE) !== 0 && !(this.cr1 & CR1.TxRS);
  }

  private get listening(): boolean {
    return this.receiverEnabled && !this.dcdPin && !(this.receiver.stored & SR2.DCD);
  }

  /** One byte time at the receiver, of anything that `transmit` can give. */
  private hear(sent: number): void {
    if (sent === Sent.abort || sent === Sent.ones) {
      return this.heard === "abort" || this.heard === "idle" ? this.hearIdle() : this.hearAbort();
    }
    this.heard = sent === Sent.flagFill ? "flags" : "data";
    if (sent >= 0) this.receiver.byte(sent, this.cr3);
    else if (sent !== Sent.flagBegun) this.takeFlag();
  }

  private hearAbort(): void {
    this.heard = "abort";
    this.receiver.abort();
  }

  private hearIdle(): void {
    if (this.heard === "idle") return;
    this.heard = "idle";
    this.receiver.abort();
    if (this.listening) this.receiver.stored |= SR2.IDLE;
  }

  private takeFlag(crcValid?: boolean): void {
    if (!this.listening) return;
    this.receiver.flag(this.cr3, crcValid);
    if (this.cr3 & CR3.FDSE) this.flagDetected = true;
  }

  private writeData(byte: number, last: boolean): void {
    this.transmitter.write(byte);
    if (last) this.transmitter.markLast();
  }

  private writeCr1(value: number): void {
    this.cr1 = value & ~CR1.DISC;
    if (value & CR1.DISC) this.receiver.discontinue();
    if (value & CR1.RxRS) {
      this.receiver.reset();
      this.flagDetected = false;
    }
    if (value & CR1.TxRS) {
      this.transmitter.reset();
      this.ctsStored = this.frameComplete = false;
    }
    this.updateRts();
  }

  private writeCr2(value: number): void {
    this.cr2 = value & ~(CR2.TxLAST | CR2.CLR_RxST | CR2.CLR_TxST);
    if (value & CR2.TxLAST) this.transmitter.markLast();
    if (this.showsTdra) this.frameComplete = false;
    if (value & CR2.CLR_RxST) {
      this.receiver.clear(this.seenInSr2);
      if (this.seenInSr1 & SR1.FD) this.flagDetected = false;
      this.seenInSr1 &= ~SR1.FD;
      this.seenInSr2 = 0;
    }
    if (value & CR2.CLR_TxST) {
      if (this.seenInSr1 & SR1.CTS) this.ctsStored = false;
      if (this.seenInSr1 & SR1.TxU) this.transmitter.underrun = false;
      this.seenInSr1 &= SR1.FD;
    }
    this.updateRts();
  }

  private writeCr3(value: number): void {
    const wasLoopedBack = this.loopedBack;
    this.cr3 = value;
    if (this.loopedBack === wasLoopedBack) return;
    this.heard = "data";
    this.receiver.dropOpenFrame();
  }

  private writeCr4(value: number): void {
    this.cr4 = value & ~CR4.ABT;
    if (value & CR4.ABT && !(this.cr1 & CR1.TxRS)) this.transmitter.abort((value & CR4.ABTEX) !== 0);
  }

  private updateRts(): void {
    this.rtsPin = (this.cr2 & CR2.RTS) !== 0 || (this.rtsPin && this.transmitter.busy);
  }
}
