// A pcap file of the traffic as AUN would carry it, since Wireshark has no link type for Econet's own frames.

import {
  acornIpOf,
  answerTo,
  AUN_PORT,
  AunType,
  type Datagram,
  datagramOf,
  encodeDatagram,
  SEQUENCE_STEP,
} from "../../aun/datagram.ts";
import { type Address, BROADCAST } from "../../econet/address.ts";
import { NO_BYTES, Step } from "../../econet/frame.ts";
import { isDamaged, type LineEvent, payloadOf, type Transaction } from "../transaction.ts";

const PCAP_MAGIC = 0xa1b2c3d4;
const PCAP_VERSION = [2, 4];
const LINKTYPE_RAW_IP = 101;
const FILE_HEADER_BYTES = 24;
const RECORD_HEADER_BYTES = 16;
const IP_HEADER_BYTES = 20;
const UDP_HEADER_BYTES = 8;
const MAX_IP_BYTES = 0xffff;
const IPV4_WITH_NO_OPTIONS = 0x45;
const TIME_TO_LIVE = 64;
const UDP = 17;

interface Sent {
  /** The frame or idle that the datagram stands for. */
  event: LineEvent;
  from: Address;
  to: Address;
  datagram: Datagram;
  damaged: boolean;
}

const arrivedDamaged = (event: LineEvent): boolean => event.idle === null && isDamaged(event);

function datagramsOf(transaction: Transaction): Sent[] {
  const { scout, from, to, twoWay, isBroadcast, serial, events } = transaction;
  if (!scout) return [];
  const sequence = (serial * SEQUENCE_STEP) >>> 0;
  const scoutFrame = transaction.frameAt(Step.scout)!;
  const event = transaction.dataFrame ?? scoutFrame;
  const { control, port, extra } = scout;
  const datagram = isBroadcast
    ? { type: AunType.broadcast, port, control, sequence, payload: extra }
    : datagramOf({ ...scout, data: transaction.data ?? NO_BYTES }, sequence);
  const sent = [{ event, from, to, datagram, damaged: [scoutFrame, event].some(arrivedDamaged) }];
  const answer = (event: LineEvent, type: AunType, payload?: Uint8Array): Sent[] => [
    ...sent,
    { event, from: to, to: from, datagram: answerTo(datagram, type, payload), damaged: arrivedDamaged(event) },
  ];
  const last = transaction.frameAt(twoWay ? Step.scoutAck : Step.finalAck);
  if (last?.idle === null) {
    return twoWay ? answer(last, AunType.immediateReply, payloadOf(last.bytes)) : answer(last, AunType.ack);
  }
  const refusal = events.find(
    ({ step, idle }) => step === Step.scoutAck && (idle === "released" || idle === "protected"),
  );
  return refusal ? answer(refusal, AunType.nak) : sent;
}

/** The Internet checksum: the complement of the ones' complement sum of 16-bit words. */
function checksum(bytes: Uint8Array, sum: number = 0): number {
  for (let at = 0; at < bytes.length; at += 2) sum += (bytes[at] << 8) | (bytes[at + 1] ?? 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return sum ^ 0xffff;
}

function ipBytes(address: Address): number[] {
  return address === BROADCAST ? [255, 255, 255, 255] : acornIpOf(address).split(".").map(Number);
}

function ipPacket({ from, to, datagram, damaged }: Sent): Uint8Array {
  const aun = encodeDatagram(datagram).subarray(0, MAX_IP_BYTES - IP_HEADER_BYTES - UDP_HEADER_BYTES);
  const udpLength = UDP_HEADER_BYTES + aun.length;
  const packet = new Uint8Array(IP_HEADER_BYTES + udpLength);
  const view = new DataView(packet.buffer);
  view.setUint8(0, IPV4_WITH_NO_OPTIONS);
  view.setUint16(2, packet.length);
  packet.set([TIME_TO_LIVE, UDP, 0, 0, ...ipBytes(from), ...ipBytes(to)], 8);
  view.setUint16(10, checksum(packet.subarray(0, IP_HEADER_BYTES)));
  [AUN_PORT, AUN_PORT, udpLength].forEach((word, index) => view.setUint16(IP_HEADER_BYTES + 2 * index, word));
  packet.set(aun, IP_HEADER_BYTES + UDP_HEADER_BYTES);
  // UDP's sum takes in both IP addresses, which end the IP header. 0 would mean that there is no checksum.
  const right = checksum(packet.subarray(12), UDP + udpLength) || 0xffff;
  view.setUint16(IP_HEADER_BYTES + 6, damaged ? (right % 0xfffe) + 1 : right);
  return packet;
}

/** `leftOut` counts the transactions with no scout, which have no port and so cannot be AUN. */
export function exportPcap(transactions: readonly Transaction[]): { bytes: Uint8Array; leftOut: number } {
  const records = transactions
    .flatMap(datagramsOf)
    .map((sent, index) => ({ atMs: sent.event.atMs ?? index, packet: ipPacket(sent) }))
    .sort((a, b) => a.atMs - b.atMs);
  const length = records.reduce((total, { packet }) => total + RECORD_HEADER_BYTES + packet.length, FILE_HEADER_BYTES);
  const bytes = new Uint8Array(length);
  const view = new DataView(bytes.buffer);
  let at = 0;
  const putWords = (...words: number[]): void => {
    for (const word of words) view.setUint32((at += 4) - 4, word, true);
  };
  putWords(PCAP_MAGIC, PCAP_VERSION[0] | (PCAP_VERSION[1] << 16), 0, 0, MAX_IP_BYTES, LINKTYPE_RAW_IP);
  for (const { atMs, packet } of records) {
    putWords(Math.floor(atMs / 1000), Math.floor((atMs % 1000) * 1000), packet.length, packet.length);
    bytes.set(packet, at);
    at += packet.length;
  }
  return { bytes, leftOut: transactions.filter(({ scout }) => !scout).length };
}
