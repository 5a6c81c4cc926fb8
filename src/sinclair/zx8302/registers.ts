// The ZX8302's addresses and bits. Time is counted in cycles of the QL's processor clock.

export const CYCLES_PER_SECOND = 7_500_000;
export const CYCLES_PER_MS = CYCLES_PER_SECOND / 1000;

/** Each register's lowest address. */
export const ReadRegister = {
  /** Four bytes, the most significant first. */
  clock: 0x18000,
  status: 0x18020,
  interrupts: 0x18021,
  track1: 0x18022,
  track2: 0x18023,
} as const;

export const WriteRegister = {
  clockReset: 0x18000,
  clockStep: 0x18001,
  transmitControl: 0x18002,
  ipc: 0x18003,
  microdriveControl: 0x18020,
  interrupts: 0x18021,
  transmitData: 0x18022,
} as const;

export const TransmitControl = { baudMask: 0x07, modeMask: 0x18, directOutput: 0x80 } as const;
export const Mode = { serial1: 0x00, serial2: 0x08, microdrive: 0x10, network: 0x18 } as const;
export const BAUD_RATES = [19200, 9600, 4800, 2400, 1200, 600, 300, 75] as const;

export const Status = {
  networkActive: 0x01,
  transmitFull: 0x02,
  microdriveReady: 0x04,
  gap: 0x08,
  dtr1HeldUp: 0x10,
  cts2HeldUp: 0x20,
  ipcBusy: 0x40,
  ipcData: 0x80,
} as const;

export const MicrodriveControl = { select: 0x01, selectClock: 0x02, write: 0x04, erase: 0x08 } as const;

/** Read as pending, and written to clear. */
export const Interrupt = { gap: 0x01, interface: 0x02, transmit: 0x04, frame: 0x08, external: 0x10 } as const;
/** The top three bits of the interrupt register when it is written. */
export const InterruptEnable = { gap: 0x20, interface: 0x40, transmit: 0x80 } as const;
/** The same three bits when it is read. */
export const Signal = { crystal: 0x20, microdrivesStopped: 0x40, baudClock: 0x80 } as const;

const FIRST_ADDRESS = 0x18000;
const LAST_ADDRESS = 0x1bfff;
const DECODED_BITS = 0x23;
const A6 = 0x40;

/**
 * The lowest address of the register that `address` reaches, or null if it does not select the chip.
 * Later machines keep A6 for the display's register at $18063; early ones ignore it.
 */
export function decodeAddress(address: number, earlyMachine: boolean = false): number | null {
  if (address < FIRST_ADDRESS || address > LAST_ADDRESS || (!earlyMachine && address & A6)) return null;
  return FIRST_ADDRESS | (address & DECODED_BITS);
}
