import { createSocket } from "node:dgram";
import { once } from "node:events";
import { NodeUdp } from "../../cli/gateway-udp.ts";
import { probe } from "../udp.ts";

export const LOCALHOST = "127.0.0.1";
/** Below the ports that the system hands out. */
const PORTS = { first: 20_000, end: 30_000, perProcess: 50 };
let ownBlock: Promise<number> | undefined;
let asked = 0;

/** A block of ports belongs to whichever process holds its first, so tests that run side by side never share one. */
async function takeBlock(): Promise<number> {
  for (let first = PORTS.first; first < PORTS.end; first += PORTS.perProcess) {
    const socket = createSocket("udp4").unref();
    try {
      await once(socket.bind(first, LOCALHOST), "listening");
      return first;
    } catch {
      socket.close();
    }
  }
  throw new Error(`No block of UDP ports is free from ${PORTS.first} up`);
}

/** A UDP port to write into an Econet.cfg. */
export async function freePort(): Promise<number> {
  const first = await (ownBlock ??= takeBlock());
  const udp = new NodeUdp(LOCALHOST, console.error);
  for (let tries = 0; tries < PORTS.perProcess; tries++) {
    const port = first + (asked++ % PORTS.perProcess);
    if ((await probe(udp, { ip: LOCALHOST, port })) === "free") return port;
  }
  throw new Error(`No UDP port is free from ${first} up`);
}
