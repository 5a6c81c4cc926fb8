import { BROADCAST, FILE_SERVER_STATION, isStationNumber, PRINT_SERVER_STATION } from "../../econet/address.ts";
import { ADDRESS_BYTES, Immediate, IMMEDIATE_PORT, Step } from "../../econet/frame.ts";
import { MAX_CLAIMS } from "../check-message.ts";
import type { TrafficMessage } from "../message.ts";
import { addressOfSeat, stationSeat } from "../roster.ts";
import type { Rates } from "./link.ts";

/** What the far end of a link may do. Role seats never cross a link, whatever this says. */
export interface Trust extends Rates {
  /** Its claims beat ours. Exactly one end of a link must think this of the other: two computers' clocks cannot decide. */
  senior: boolean;
  /** Claims on other seats are ignored. */
  mayHold(seat: string): boolean;
  /** Seats that it may not hold and is shown as taken, so that it chooses others. */
  reserved: readonly string[];
  /** Claiming more ends the link. */
  maxSeats: number;
  /** Changing its claims more often ends the link. */
  changesPerSecond: number;
  /** Asked at each of its broadcasts, which cost a message for every peer. A refused one is lost. */
  mayBroadcast(): boolean;
  /** Its faults and line conditions apply here. */
  controlsLine: boolean;
  /** It is sent every frame, and not just broadcasts and those addressed to it. */
  overhears: boolean;
  /** It is the owner's browser, so its stations are no guests: protection does not stop them. */
  owner?: boolean;
}

/** The two that Acorn's protection mask cannot forbid. */
const ALWAYS_ALLOWED: readonly number[] = [Immediate.continue, Immediate.machineType];

/** Whether it begins a PEEK, POKE, JSR, procedure call or HALT. A station takes any broadcast for a first frame. */
export function intrudes({ type, step, to, bytes }: TrafficMessage): boolean {
  if (type !== "frame" || (step !== Step.scout && to !== BROADCAST)) return false;
  return bytes[ADDRESS_BYTES + 1] === IMMEDIATE_PORT && !ALWAYS_ALLOWED.includes(bytes[ADDRESS_BYTES]);
}

/** How a host treats a guest. The rates are several times what a BBC Micro can reach. */
export const GUEST: Trust = {
  senior: false,
  mayHold: (seat) => isStationNumber(addressOfSeat(seat) ?? 0),
  reserved: [FILE_SERVER_STATION, PRINT_SERVER_STATION].map(stationSeat),
  maxSeats: 16,
  changesPerSecond: 25,
  mayBroadcast: () => true,
  controlsLine: false,
  overhears: false,
  messagesPerSecond: 2500,
  bytesPerSecond: 512 * 1024,
};

/** How a guest treats its host, which speaks for everybody else: what other guests do must not look like its flood. */
export const HOST: Trust = {
  senior: true,
  mayHold: () => true,
  reserved: [],
  maxSeats: MAX_CLAIMS,
  changesPerSecond: 50_000,
  mayBroadcast: () => true,
  controlsLine: true,
  overhears: true,
  messagesPerSecond: 50_000,
  bytesPerSecond: 16 * 1024 * 1024,
};
