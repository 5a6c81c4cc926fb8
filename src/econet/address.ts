import { type Check, whole } from "../base/check.ts";

/** `net * 256 + station`. Net 0 is the local one, so a local station's address is just its number. */
export type Address = number;

export const BROADCAST: Address = 0xffff;
export const FIRST_STATION = 1;
export const LAST_STATION = 254;
export const FILE_SERVER_STATION = 254;
export const PRINT_SERVER_STATION = 235;
const FIRST_AUTOMATIC_STATION = 101;

export const checkAddress: Check<Address> = whole(BROADCAST);
export const checkStationNumber: Check<number> = whole(LAST_STATION, FIRST_STATION);

export function addressOf(net: number, station: number): Address {
  return (net << 8) | station;
}

export function netOf(address: Address): number {
  return address >> 8;
}

export function stationOf(address: Address): number {
  return address & 0xff;
}

/** As Acorn writes it: `101` on the local net, `1.254` elsewhere. */
export function formatAddress(address: Address): string {
  return netOf(address) === 0 ? `${address}` : `${netOf(address)}.${stationOf(address)}`;
}

export function isStationNumber(value: number): boolean {
  return Number.isInteger(value) && value >= FIRST_STATION && value <= LAST_STATION;
}

/** The numbers given out automatically, in order: upwards from 101, then the low ones, never a server's. */
export const AUTOMATIC_STATIONS: readonly number[] = Array.from(
  { length: LAST_STATION },
  (_, index) => ((FIRST_AUTOMATIC_STATION - 1 + index) % LAST_STATION) + 1,
).filter((station) => station !== FILE_SERVER_STATION && station !== PRINT_SERVER_STATION);
