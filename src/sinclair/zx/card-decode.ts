// Which part of the ZXNETUSB card a Z80 address reaches.

import { ADDRESS_MASK, FIRST_SOCKET_ADDRESS, Sn, SOCKET_SPAN } from "../w5300/registers.ts";

/** The card's specification gives the original map. In December 2018 its logic moved bits between #81AB and #82AB. */
export const PORT_MAPS = ["original", "later"] as const;
export type PortMap = (typeof PORT_MAPS)[number];

export type CardPort = "data" | "#80AB" | "#81AB" | "#82AB" | "#83AB";

const PORT_LOW_BYTE = 0xab;
const A15 = 0x8000;
const CONTROL_PORTS = ["#80AB", "#81AB", "#82AB", "#83AB"] as const;
const FIFO_AREAS = 0x2000;
const RECEIVE_AREA = 0x1000;
/** How many of the W5300's address bits come from the port's high byte. */
const BITS_FROM_PORT = { original: 7, later: 6 } as const;

/** Null if the port is not the card's. The control ports decode only A15, A9 and A8 of the high byte. */
export function decodePort(port: number): CardPort | null {
  if ((port & 0xff) !== PORT_LOW_BYTE) return null;
  return port & A15 ? CONTROL_PORTS[(port >> 8) & 3] : "data";
}

/** The W5300's address for a data port, before any inversion of A0. `page` gives the bits that the port does not. */
export function addressForPort(port: number, page: number, map: PortMap): number {
  const bits = BITS_FROM_PORT[map];
  return (page << bits) | ((port >> 8) & ((1 << bits) - 1));
}

/** The W5300's address for a place in the 16K window, before any inversion of A0. */
export function addressForWindow(address: number): number {
  if (!(address & FIFO_AREAS)) return address & ADDRESS_MASK;
  const socket = (address >> 9) & 7;
  return (
    FIRST_SOCKET_ADDRESS + socket * SOCKET_SPAN + (address & RECEIVE_AREA ? Sn.RX_FIFOR : Sn.TX_FIFOR) + (address & 1)
  );
}
