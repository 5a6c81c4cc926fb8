// Motorola's MC6854 Advanced Data-Link Controller.
//
// Processor side: `read` and `write` at offsets 0 to 3, `reset`, and the `irq` level.
// Line side, a byte time at a step: `receive...` for what arrives, `transmit` for what leaves, the `rts` output,
// and `setCts` and `setDcd` for the two inputs, both of which are high when something is wrong.
//
// Not modelled: loop mode, NRZI and words of under 8 bits (see `unsupportedModes`); the RDSR, TDSR and DTR pins, which
// no Acorn board connects; and the choice of idle pattern, double flags and extended aborts, which no receiver can tell.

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
const EIGHT_BIT_WORDS = CR4.TxWLS1 | CR4.TxWLS2 | CR4.RxWLS1 | CR4.RxWLS2;

export class Mc6854 {
  readonly receiver = new Receiver();
  readonly transmitter = new Transmitter();
  private cr1: number = CR1.RxRS | CR1.TxRS;
  private cr2 = 0;
  private cr3 = 0;
  private cr4 = 0;
  private ctsPin = true;
  private ctsStored = false;
  private flagDetected = false;
  private flagsArriving = false;
  private rtsPin = false;
  /** A clear acts only on what the last status reads showed. */
  private seenInSr1 = 0;
  private seenInSr2 = 0;

  get irq(): boolean {
    return (this.sr1() & SR1.IRQ) !== 0;
  }

  /** True while active. It outlasts its control bit until the frame in progress has closed. */
  get rts(): boolean {
    return this.rtsPin;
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

  state(): AdlcState {
    const { cr1, cr2, cr3, cr4, receiver, transmitter } = this;
    return {
      cr1,
      cr2,
      cr3,
      cr4,
      sr1: this.sr1(),
      sr2: this.sr2(),
      rxFifo: receiver.contents,
      txFifo: transmitter.contents,
    };
  }

  /** The RESET pin. */
  reset(): void {
    this.cr2 &= ~CR2.RTS;
    this.cr3 &= ~(CR3.LOOP | CR3.TST | CR3.DTR);
    this.writeCr1(this.cr1 | CR1.RxRS | CR1.TxRS);
  }

  read(offset: number): number {
    if (offset === 0) return (this.seenInSr1 = this.sr1());
    if (offset === 1) return (this.seenInSr2 = this.sr2());
    return this.receiver.read();
  }

  write(offset: number, value: number): void {
    if (offset === 0) this.writeCr1(value);
    else if (offset === 1 && this.addressControl) this.cr3 = value;
    else if (offset === 1) this.writeCr2(value);
    else if (offset === 3 && this.addressControl) this.writeCr4(value);
    else if (!(this.cr1 & CR1.TxRS)) this.writeData(value, offset === 3);
    this.noteFlags();
  }

  /** SR1 without the side effect of reading it; or what it would be with the FIFOs at other fills. */
  sr1(rxFill: number = this.receiver.available, txFill: number = this.transmitter.fill): number {
    const { cr1, cr2, receiver, transmitter } = this;
    const prioritised = cr2 & CR2.PSE;
    const s2rq = receiver.stored !== 0 || receiver.addressPresent;
    const cts = this.ctsPin || this.ctsStored;
    const room = FIFO_BYTES - txFill >= this.transferBytes && !cts && !(cr1 & CR1.TxRS);
    const tdraOrFc = this.showsTdra ? room : transmitter.frameComplete;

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

  sr2(rxFill: number = this.receiver.available): number {
    let status = this.receiver.stored | this.receiver.live;
    if (this.receiver.addressPresent) status |= SR2.AP;
    if (rxFill >= this.transferBytes) status |= SR2.RDA;
    if (!(this.cr2 & CR2.PSE)) return status;
    return status & SR2_TOP_PRIORITY || status & SR2.IDLE || status & SR2.AP || status;
  }

  setCts(high: boolean): void {
    if (high && !this.ctsPin && !(this.cr1 & CR1.TxRS)) this.ctsStored = true;
    this.ctsPin = high;
  }

  /** High when there is no clock, without which nothing can be received, not even idle. */
  setDcd(high: boolean): void {
    if (high === ((this.receiver.live & SR2.DCD) !== 0)) return;
    this.receiver.live = 0;
    if (high) this.raise(SR2.DCD);
  }

  /** Whether somebody is filling the line with flags. */
  setFlagFill(arriving: boolean): void {
    this.flagsArriving = arriving;
    if (arriving) this.receiver.live &= SR2.DCD;
    this.noteFlags();
  }

  receiveFlag(): void {
    if (!this.loopedBack) this.takeFlag();
  }

  /** Every byte between the flags, the CRC's two included. */
  receiveByte(byte: number): void {
    if (!this.loopedBack) this.receiver.byte(byte, this.cr3);
  }

  /** Seven ones in a row. */
  receiveAbort(): void {
    if (!this.loopedBack) this.receiver.abort();
  }

  /** Fifteen ones in a row. */
  receiveIdle(): void {
    this.receiver.live &= ~SR2.RxABT;
    this.raise(SR2.IDLE);
  }

  /** One byte time of a busy transmitter. Gives the byte sent, or one of `Sent`. */
  transmit(): number {
    const opening = !this.transmitter.started;
    const sent = this.transmitter.shift();
    if (this.showsTdra) this.transmitter.frameComplete = false;
    this.updateRts();
    if (!this.loopedBack) return sent;
    if (opening || sent === Sent.flagEnded) this.takeFlag();
    if (sent === Sent.abort) this.receiver.abort();
    if (sent >= 0) this.receiver.byte(sent, this.cr3);
    return sent;
  }

  private get transferBytes(): number {
    return this.cr2 & CR2.TWO_BYTE ? 2 : 1;
  }

  private raise(condition: number): void {
    if (this.receiverEnabled && !(this.receiver.live & condition)) this.receiver.stored |= condition;
    this.receiver.live |= condition;
  }

  private takeFlag(): void {
    this.receiver.live &= SR2.DCD;
    if (!this.receiverEnabled) return;
    this.receiver.flag(this.cr3);
    if (this.cr3 & CR3.FDSE) this.flagDetected = true;
  }

  private noteFlags(): void {
    if (this.flagsArriving && this.receiverEnabled && this.cr3 & CR3.FDSE) this.flagDetected = true;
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
      this.ctsStored = false;
    }
    this.updateRts();
  }

  private writeCr2(value: number): void {
    this.cr2 = value & ~(CR2.TxLAST | CR2.CLR_RxST | CR2.CLR_TxST);
    if (value & CR2.TxLAST) this.transmitter.markLast();
    if (this.showsTdra) this.transmitter.frameComplete = false;
    if (value & CR2.CLR_RxST) {
      this.receiver.clear(this.seenInSr2);
      if (this.seenInSr1 & SR1.FD) this.flagDetected = false;
      this.seenInSr1 &= ~SR1.FD;
      this.seenInSr2 = 0;
    }
    if (value & CR2.CLR_TxST) {
      if (this.seenInSr1 & SR1.CTS) this.ctsStored = false;
      if (this.seenInSr1 & SR1.TxU) this.transmitter.underrun = false;
      if (this.seenInSr1 & SR1.TDRA) this.transmitter.frameComplete = false;
      this.seenInSr1 &= SR1.FD;
    }
    this.updateRts();
  }

  private writeCr4(value: number): void {
    this.cr4 = value & ~CR4.ABT;
    if (value & CR4.ABT && !(this.cr1 & CR1.TxRS)) this.transmitter.abort();
  }

  private updateRts(): void {
    this.rtsPin = (this.cr2 & CR2.RTS) !== 0 || (this.rtsPin && this.transmitter.busy);
  }
}
