const NIBBLE = 0x0f;
/** Ones follow the nibble out, so the wire is left free. */
const FILL_BIT = 0x08;
/** The IPC clocks past the start bit, and then past the data bit. */
const PULSES_PER_BIT = 2;

/** The two wires to the 8049: COMDATA, which either end can pull low, and COMCTL, which the IPC pulses. */
export class IpcLink {
  /** COMDATA as it stood at the IPC's last pulse. */
  received = true;
  private shifter = NIBBLE;
  private pulsesLeft = 0;

  get busy(): boolean {
    return this.pulsesLeft > 0;
  }

  /** What the ZX8302 puts on COMDATA. */
  get output(): boolean {
    return (this.shifter & 1) === 1;
  }

  /** From bit 0 up: start, data, stop, stop. Without a start bit, as in the 1 written at boot, nothing begins. */
  write(value: number): void {
    this.shifter = value & NIBBLE;
    this.pulsesLeft = this.output ? 0 : PULSES_PER_BIT;
  }

  /** Gives true if this pulse finishes a bit. */
  pulse(levelFromIpc: boolean): boolean {
    if (!this.busy) return false;
    this.received = this.output && levelFromIpc;
    this.shifter = (this.shifter >> 1) | FILL_BIT;
    return --this.pulsesLeft === 0;
  }
}
