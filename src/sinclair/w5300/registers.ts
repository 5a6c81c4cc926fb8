// The W5300's registers on an 8-bit bus. Words are big-endian, so a one-byte value sits at the odd address.

export const SOCKET_COUNT = 8;
export const FIRST_SOCKET_ADDRESS = 0x200;
export const SOCKET_SPAN = 0x40;
export const ADDRESS_MASK = 0x3ff;

export const Common = {
  MR: 0x000,
  IR: 0x002,
  IMR: 0x004,
  SHAR: 0x008,
  GAR: 0x010,
  SUBR: 0x014,
  SIPR: 0x018,
  RTR: 0x01c,
  RCR: 0x01f,
  TMSR: 0x020,
  RMSR: 0x028,
  MTYPER: 0x030,
  PTIMER: 0x037,
  PMAGICR: 0x039,
  UIPR: 0x048,
  UPORTR: 0x04c,
  BRDYR: 0x060,
  IDR: 0x0fe,
} as const;

/** In indirect mode these take the place of IR and IMR. */
export const Indirect = { AR: 0x002, DR: 0x004 } as const;

/** Offsets from a socket's first address. */
export const Sn = {
  MR: 0x00,
  CR: 0x03,
  IMR: 0x05,
  IR: 0x07,
  SSR: 0x09,
  PORTR: 0x0a,
  DHAR: 0x0c,
  DPORTR: 0x12,
  DIPR: 0x14,
  MSSR: 0x18,
  KPALVTR: 0x1a,
  PROTOR: 0x1b,
  TOSR: 0x1d,
  TTLR: 0x1f,
  TX_WRSR: 0x20,
  TX_FSR: 0x24,
  RX_RSR: 0x28,
  FRAGR: 0x2d,
  TX_FIFOR: 0x2e,
  RX_FIFOR: 0x30,
} as const;

export const Mode = { indirect: 0x0001, memoryTest: 0x0020, reset: 0x0080, fifoSwap: 0x0100 } as const;
/** In the high byte of IR. */
export const PORT_UNREACHABLE = 0x40;

export const Protocol = { tcp: 1, udp: 2, ipRaw: 3, macRaw: 4, pppoe: 5 } as const;
export const SocketMode = { protocolMask: 0x0f, multicast: 0x80 } as const;
export const SocketInterrupt = { receive: 0x04, timeout: 0x08, sendOk: 0x10 } as const;

export const Command = {
  open: 0x01,
  listen: 0x02,
  connect: 0x04,
  disconnect: 0x08,
  close: 0x10,
  send: 0x20,
  sendMac: 0x21,
  receive: 0x40,
} as const;

/** The values of Sn_SSR that can be reached with no TCP peer. */
export const SocketStatus = {
  CLOSED: 0x00,
  ARP: 0x01,
  INIT: 0x13,
  LISTEN: 0x14,
  SYNSENT: 0x15,
  UDP: 0x22,
  IPRAW: 0x32,
  MACRAW: 0x42,
  PPPoE: 0x5f,
} as const;

/** A register that only stores: its address, its length in bytes, its value at reset, and the bits that can be written. */
export type Layout = (readonly [address: number, bytes: number, reset?: number, writable?: number])[];

export const COMMON_LAYOUT: Layout = [
  [Common.MR, 2, 0x3800, 0x3d3d],
  [Common.IMR, 2, 0, 0xf0ff],
  [Common.SHAR, 6],
  [Common.GAR, 4],
  [Common.SUBR, 4],
  [Common.SIPR, 4],
  [Common.RTR, 2, 2000],
  [Common.RCR, 1, 8],
  [Common.TMSR, 4, 0x08080808],
  [Common.TMSR + 4, 4, 0x08080808],
  [Common.RMSR, 4, 0x08080808],
  [Common.RMSR + 4, 4, 0x08080808],
  [Common.MTYPER, 2, 0x00ff],
  [Common.PTIMER, 1, 0x28],
  [Common.PMAGICR, 1],
  // Each buffer-ready pin's mode and depth. The card leaves the pins themselves unconnected.
  ...[0, 4, 8, 12].map((pin) => [Common.BRDYR + pin, 4, 0, 0x00e7ffff] as const),
  [Common.IDR, 2, 0x5300, 0],
];

export const SOCKET_LAYOUT: Layout = [
  [Sn.MR, 2, 0, 0x01ef],
  [Sn.IMR, 1, 0xff],
  [Sn.PORTR, 2],
  [Sn.DHAR, 6, 0xffffffffffff],
  [Sn.DPORTR, 2],
  [Sn.DIPR, 4],
  [Sn.MSSR, 2],
  [Sn.KPALVTR, 1],
  [Sn.PROTOR, 1],
  [Sn.TOSR, 1],
  [Sn.TTLR, 1, 0x80],
  [Sn.TX_WRSR, 4, 0, 0x1ffff],
  [Sn.FRAGR, 1, 0x40],
];
