// Cypress's SL811HS USB controller with nothing plugged in: 256 bytes behind an address register and a data register.

/** Transfer set A is at 00 and B at 08. */
const SET_B = 0x08;
const Register = {
  transferControl: 0x00,
  length: 0x02,
  /** Written, these two hold the token and the device's address. */
  packetStatus: 0x03,
  bytesLeft: 0x04,
  control: 0x05,
  interruptEnable: 0x06,
  interruptStatus: 0x0d,
  /** Read, this gives the revision. */
  frameLow: 0x0e,
  frameHigh: 0x0f,
} as const;

const ARM = 0x01;
const ARM_AND_ENABLE = 0x03;
const TIMED_OUT = 0x04;
const Control = { frameTimer: 0x01, suspend: 0x40 } as const;
const Interrupt = { doneA: 0x01, doneB: 0x02, frame: 0x10, noDevice: 0x40 } as const;
const REVISION_1_5 = 0x20;
const MASTER = 0x80;
const FRAME_HIGH_MASK = 0x3f;
const CLOCKS_PER_MS = 12_000;
const CLOCKS_PER_COUNT_READ = 64;

export class Sl811 {
  /** The address register, which steps after each access to the data register. */
  address = 0;
  private readonly memory = new Uint8Array(0x100);
  /** What the status and count registers of the two transfer sets read. */
  private readonly results = new Uint8Array(0x10);
  private pending = 0;
  private clock = 0;
  private frameStart = 0;

  /** True while INTRQ is high. */
  get interrupt(): boolean {
    return (this.status & this.memory[Register.interruptEnable]) !== 0;
  }

  /** The M/S pin gives the role until software writes one. The buffer memory keeps its contents. */
  reset(host: boolean): void {
    this.memory.fill(0, 0, this.results.length);
    this.memory[Register.frameHigh] = host ? MASTER : 0;
    this.results.fill(0);
    this.address = this.pending = 0;
  }

  runTo(nowMs: number): void {
    this.clock = Math.max(this.clock, Math.floor(nowMs * CLOCKS_PER_MS));
    const { frameClocks } = this;
    const elapsed = this.clock - this.frameStart;
    if (elapsed < frameClocks) return;
    this.frameStart = this.clock - (frameClocks && elapsed % frameClocks);
    if (frameClocks > 0 && this.active && this.memory[Register.control] & Control.frameTimer) {
      this.pending |= Interrupt.frame;
    }
  }

  readData(): number {
    const address = this.step();
    const inSet = address & ~SET_B;
    if (inSet === Register.packetStatus || inSet === Register.bytesLeft) return this.results[address];
    if (address === Register.interruptStatus) return this.status;
    if (address === Register.frameLow) return REVISION_1_5;
    if (address !== Register.frameHigh) return this.memory[address];
    return Math.floor(Math.max(0, this.frameClocks - (this.clock - this.frameStart)) / CLOCKS_PER_COUNT_READ);
  }

  writeData(byte: number): void {
    const address = this.step();
    this.memory[address] = byte;
    if (address === Register.interruptStatus) this.pending &= ~byte;
    else if (address === Register.frameHigh) this.frameStart = this.clock;
    else if ((address & ~SET_B) === Register.transferControl) this.transfer(address);
  }

  /** While the chip is suspended, the "no device" bit means "resume" instead. */
  private get status(): number {
    return this.pending | (this.memory[Register.control] & Control.suspend ? 0 : Interrupt.noDevice);
  }

  private get active(): boolean {
    return (this.memory[Register.frameHigh] & MASTER) !== 0 && !(this.memory[Register.control] & Control.suspend);
  }

  private get frameClocks(): number {
    return ((this.memory[Register.frameHigh] & FRAME_HIGH_MASK) << 8) | this.memory[Register.frameLow];
  }

  private step(): number {
    const address = this.address & 0xff;
    this.address = (address + 1) & 0xff;
    return address;
  }

  /** Nobody answers the token. The time-out is 18 bit times, which is over before a Z80 can look. */
  private transfer(set: number): void {
    if (!this.active || (this.memory[set] & ARM_AND_ENABLE) !== ARM_AND_ENABLE) return;
    this.memory[set] &= ~ARM;
    this.results[set + Register.packetStatus] = TIMED_OUT;
    this.results[set + Register.bytesLeft] = this.memory[set + Register.length];
    this.pending |= set === SET_B ? Interrupt.doneB : Interrupt.doneA;
  }
}
