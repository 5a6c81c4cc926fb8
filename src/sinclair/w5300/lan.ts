// The W5300's Ethernet side, at the level of ARP and UDP.

import { type Check, having } from "../../base/check.ts";

/** The most that one unfragmented UDP datagram holds. */
export const MAX_UDP_BYTES = 1472;

export interface UdpEndpoint {
  /** Dotted, as `1.0.0.254`. */
  ip: string;
  port: number;
}

export interface UdpDatagram {
  from: UdpEndpoint;
  to: UdpEndpoint;
  /** Sent to every host on the cable. */
  broadcast: boolean;
  data: Uint8Array;
}

/** What the chip is plugged into. */
export interface Lan {
  /** An ARP request: the host's 48-bit hardware address, or null if nobody answers. */
  resolve(ip: string): number | null;
  send(datagram: UdpDatagram): void;
}

export function formatIp(ip: number): string {
  return [24, 16, 8, 0].map((shift) => (ip >>> shift) & 0xff).join(".");
}

export function parseIp(ip: string): number {
  return ip.split(".").reduce((sum, part) => sum * 256 + Number(part), 0);
}

export const checkLan: Check<Lan> = having("a Lan", "send");
