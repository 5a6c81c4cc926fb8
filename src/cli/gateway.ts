import { createHash } from "node:crypto";
import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { WebSocketServer } from "ws";
import { quote } from "../aun/config-lines.ts";
import { Gateway } from "../aun/gateway.ts";
import { PageHub } from "../aun/page-hub.ts";
import { GATEWAY_PATH } from "../aun/page-link.ts";
import { cellsOf, formatRows, HOSTED_LINE_STATES, type LineWords } from "../aun/status.ts";
import { describePassage } from "../aun/trace.ts";
import { wallClock } from "../base/clock.ts";
import { MAX_LINK_MESSAGE_BYTES } from "../wire/link/codec.ts";
import { MemoryBus } from "../wire/memory-wire.ts";
import type { GatewaySettings } from "./command-line.ts";
import { loadConfig } from "./gateway-files.ts";
import { isWelcome } from "./origins.ts";
import { NodeUdp } from "./gateway-udp.ts";
import { type Log, onceEach } from "./log.ts";
import type { ServerPart } from "./server-part.ts";

const MODES = { aun: "AUN", raw: "raw frames", either: "AUN or raw frames, as each peer does" };
const PEER_NAME_LENGTH = 6;

function printTable({ directory, registry }: Gateway, log: Log, words?: LineWords): void {
  const { config, ownNet, warnings } = directory;
  const net = ownNet === 0 ? "" : ` The browser's stations are on net ${ownNet}.`;
  for (const warning of [...config.warnings, ...warnings]) log(warning);
  log(`The AUN gateway speaks ${MODES[config.mode]}.${net}`);
  let rows = registry.rows();
  if (rows.length > 0) log(formatRows(rows, words).join("\n"));
  else log('  Nobody is listed. Add a line such as "0 101 127.0.0.1 10101" for each station.');
  registry.changed.add((latest) => {
    const known = new Set(rows.map((row) => cellsOf(row, words).join()));
    for (const [name, place, who] of latest
      .map((row) => cellsOf(row, words))
      .filter((cells) => !known.has(cells.join()))) {
      log(`Station ${name}${place && ` (${place})`}: ${who}`);
    }
    rows = latest;
  });
}

/** A name that does not resolve is left for the web server to report. */
async function ipOf(host: string): Promise<string> {
  return isIP(host) ? host : (await lookup(host, 4).catch(() => ({ address: host }))).address;
}

async function startGateway(settings: GatewaySettings, host: string, log: Log, bus: MemoryBus): Promise<Gateway> {
  const config = await loadConfig(settings.configPath, settings.mapPath);
  const udp = new NodeUdp(await ipOf(host), log);
  const gateway = await Gateway.start({ config, udp, wire: bus.connect(), clock: wallClock });
  const complain = onceEach(log);
  gateway.traffic.add((passage) => {
    const { from, place } = passage;
    if (settings.trace) log(describePassage(passage));
    else if (from === undefined) complain(`Ignoring ${place.ip}:${place.port}, which is not listed`);
  });
  return gateway;
}

/** The gateway of a hosted network, whose stations are all on `bus`. Rejects if its files cannot be read. */
export async function hostedGatewayPart(
  settings: GatewaySettings,
  host: string,
  log: Log,
  bus: MemoryBus,
): Promise<ServerPart> {
  const gateway = await startGateway(settings, host, log, bus);
  printTable(gateway, log, HOSTED_LINE_STATES);
  return { info: {}, close: () => gateway.close() };
}

/** The AUN gateway, as a service on the site's port. Rejects if its files cannot be read. */
export async function gatewayPart(settings: GatewaySettings, host: string, log: Log): Promise<ServerPart> {
  const bus = new MemoryBus(wallClock);
  const gateway = await startGateway(settings, host, log, bus);
  const hub = new PageHub(gateway.registry, bus.connect(), wallClock);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_LINK_MESSAGE_BYTES });
  const complain = onceEach(log);
  printTable(gateway, log);
  hub.news.add(log);

  return {
    info: { gateway: GATEWAY_PATH },
    upgrade(request, socket, head) {
      const [path, query] = (request.url ?? "").split("?");
      if (path !== `/${GATEWAY_PATH}`) return false;
      if (!isWelcome(request.headers, host, settings.origins)) {
        complain(`Refused a page from ${quote(request.headers.origin ?? "", 200)}. --aun-origin lets a site in.`);
        socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n", () => socket.destroy());
        return true;
      }
      const asked = new URLSearchParams(query);
      // Other pages see the name, and whoever knew the key could take the link over.
      const hash = createHash("sha256").update(asked.get("key") ?? crypto.randomUUID());
      const name = hash.digest("base64url").slice(0, PEER_NAME_LENGTH);
      sockets.handleUpgrade(request, socket, head, (opened) => hub.accept(opened, asked.get("room") ?? "", name));
      return true;
    },
    async close() {
      hub.close();
      await gateway.close();
      for (const client of sockets.clients) client.terminate();
    },
  };
}
