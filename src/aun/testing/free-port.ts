import { NodeUdp } from "../../cli/gateway-udp.ts";
import { probe } from "../udp.ts";

export const LOCALHOST = "127.0.0.1";
const PORTS_PER_PROCESS = 50;
/** Below the ports that the system hands out, and apart from those of the tests that run beside this one. */
const FIRST_PORT = 20_000 + (process.pid % 200) * PORTS_PER_PROCESS;
let asked = 0;

/** A UDP port to write into an Econet.cfg. */
export async function freePort(): Promise<number> {
  const udp = new NodeUdp(LOCALHOST, console.error);
  for (let tries = 0; tries < PORTS_PER_PROCESS; tries++) {
    const port = FIRST_PORT + (asked++ % PORTS_PER_PROCESS);
    if ((await probe(udp, { ip: LOCALHOST, port })) === "free") return port;
  }
  throw new Error(`No UDP port is free from ${FIRST_PORT} up`);
}
