import { expect, test } from "vitest";
import { BROADCAST } from "../../econet/address.ts";
import { History } from "../history.ts";
import { cutShort, damaged, handshake, record, request, START_MS } from "../testing/traffic.ts";
import { exportPcap } from "./pcap.ts";
import { readWithTshark } from "../testing/tshark.ts";

test("tshark reads the pcap as AUN's datagrams, with a bad UDP checksum for a bad CRC", () => {
  const logon = (atMs: number) => handshake(request("90 00 00 00 00 'I AM SYST⏎'"), START_MS + atMs);
  const history = record(
    new History(),
    logon(0),
    cutShort(logon(10), 1, "released"),
    [...logon(20).slice(0, 2), damaged(logon(20)[2])],
    handshake({ from: 0x165, to: BROADCAST, port: 0x9c, control: 0x82, data: "'BRIDGE' 9C 00" }, START_MS + 30),
    handshake({ from: 101, to: 102, port: 0, control: 0x88, data: "01 00 60 03" }, START_MS + 40),
    handshake({ from: 101, to: 102, port: 0, control: 0x85, extra: "00 00 48 0F", data: "48" }, START_MS + 50),
    logon(60).slice(2),
  );
  const { bytes, leftOut } = exportPcap(history.transactions());
  const fields = ["frame.time_epoch", "ip.src", "ip.dst", "ip.checksum.status", "udp.checksum.status", "udp.payload"];
  const text = "90000000004920414d20535953540d";
  expect(readWithTshark(bytes, fields)).toEqual([
    `1769860800.002000000 1.0.0.101 1.0.0.254 1 1 0299000004000000${text}`,
    "1769860800.003000000 1.0.0.254 1.0.0.101 1 1 0399000004000000",
    "1769860800.010000000 1.0.0.101 1.0.0.254 1 1 0299000008000000",
    "1769860800.011000000 1.0.0.254 1.0.0.101 1 1 0499000008000000",
    `1769860800.022000000 1.0.0.101 1.0.0.254 1 0 029900000c000000${text}`,
    "1769860800.030000000 1.0.1.101 255.255.255.255 1 1 019c0200100000004252494447459c00",
    "1769860800.040000000 1.0.0.101 1.0.0.102 1 1 0500080014000000",
    "1769860800.041000000 1.0.0.102 1.0.0.101 1 1 060008001400000001006003",
    "1769860800.052000000 1.0.0.101 1.0.0.102 1 1 02000500180000000000480f48",
    "1769860800.053000000 1.0.0.102 1.0.0.101 1 1 0300050018000000",
  ]);
  expect(leftOut).toBe(1);
});

test("a packet too long for UDP is cut to fit", () => {
  const history = record(new History(), handshake({ ...request(""), data: new Uint8Array(0x10000).fill(0xff) }));
  const read = readWithTshark(exportPcap(history.transactions()).bytes, [
    "udp.port",
    "udp.length",
    "udp.checksum.status",
  ]);
  expect(read).toEqual(["32768,32768 65515 1", "32768,32768 16 1"]);
});
