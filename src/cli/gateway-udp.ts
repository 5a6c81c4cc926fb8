import { createSocket, type Socket } from "node:dgram";
import { networkInterfaces } from "node:os";
import { type Endpoint, formatEndpoint, isLoopback } from "../aun/endpoint.ts";
import type { BindRefusal, Udp, UdpListener, UdpPort } from "../aun/udp.ts";
import { type Log, onceEach } from "./gateway-log.ts";

const LOOPBACK = "127.0.0.1";
const EVERY_ADDRESS = "0.0.0.0";
const REFUSALS: Record<string, BindRefusal> = { EADDRINUSE: "held", EADDRNOTAVAIL: "foreign" };

function interfaceIps(): string[] {
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, address }) => family === "IPv4" && !isLoopback(address))
    .map(({ address }) => address);
}

/** This computer's UDP, kept to loopback unless `host` is an address that other computers can reach. */
export class NodeUdp implements Udp {
  readonly ownIps: readonly string[];
  private readonly interfaces = interfaceIps();
  private readonly spareIp: string;
  private readonly log: Log;

  /** `host` is an IP address. */
  constructor(host: string, log: Log) {
    this.log = onceEach(log);
    const everywhere = host === EVERY_ADDRESS || host === "::";
    this.ownIps = this.interfaces.filter((ip) => everywhere || ip === host);
    this.spareIp = everywhere ? EVERY_ADDRESS : (this.ownIps[0] ?? LOOPBACK);
  }

  reaches(ip: string): boolean {
    return isLoopback(ip) || this.spareIp !== LOOPBACK;
  }

  async bind(endpoint: Endpoint | null, listener: UdpListener): Promise<UdpPort | BindRefusal> {
    const wanted = endpoint ?? { ip: this.spareIp, port: 0 };
    if (endpoint && !isLoopback(wanted.ip) && !this.ownIps.includes(wanted.ip)) {
      return this.interfaces.includes(wanted.ip) ? "forbidden" : "foreign";
    }
    const socket = await this.listen(wanted, listener);
    if (typeof socket === "string") return socket;
    let open = true;
    return {
      port: socket.address().port,
      send: (to, bytes) => {
        if (!open) return;
        socket.send(bytes, to.port, to.ip, (error) => {
          if (error) this.complain(`Cannot send from ${wanted.ip} to ${formatEndpoint(to)}`, error);
        });
      },
      close() {
        if (open) socket.close();
        open = false;
      },
    };
  }

  private listen(endpoint: Endpoint, listener: UdpListener): Promise<Socket | BindRefusal> {
    const socket = createSocket("udp4", (message, { address, port }) => {
      // Port 0 cannot be answered.
      if (port !== 0) listener({ ip: address, port }, new Uint8Array(message));
    });
    return new Promise((resolve) => {
      let bound = false;
      socket.on("error", (error: NodeJS.ErrnoException) => {
        const refusal = REFUSALS[error.code ?? ""];
        if (bound || !refusal) this.complain(`Cannot listen on ${formatEndpoint(endpoint)}`, error);
        if (bound) return;
        socket.close();
        resolve(refusal ?? "foreign");
      });
      socket.bind(endpoint.port, endpoint.ip, () => {
        bound = true;
        resolve(socket);
      });
    });
  }

  private complain(what: string, { code, message }: NodeJS.ErrnoException): void {
    this.log(`${what}: ${code ?? message}`);
  }
}
