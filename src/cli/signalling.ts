// The broker through which browsers exchange what they need to connect to each other: the `peer` package's server,
// with limits of our own. It never sees a frame or an invitation's secret.

import { createServer } from "node:http";
import { type WebSocket, WebSocketServer } from "ws";
import { wallClock } from "../base/clock.ts";
import { TokenBucket } from "../base/token-bucket.ts";
import { isLoopbackCaller } from "./caller-address.ts";
import { asksForUs } from "./origins.ts";
import type { ServerPart } from "./server-part.ts";

const PATH = "signalling/";
const MAX_CLIENTS = 512;
/** An offer for one data channel takes under 1 KB. */
const MAX_MESSAGE_BYTES = 4096;
/** Enough for a host to answer a whole class at once. */
const BYTES_FROM_ONE_CLIENT = { perSecond: 64 * 1024, burst: 256 * 1024 };
/** What a message costs however short it is. */
const LEAST_MESSAGE_BYTES = 256;
const MAX_BACKLOG_BYTES = 1 << 20;

/**
 * `siteUrls` gives every address of the site, so that a page opened at 127.0.0.1 can invite with one that others can
 * reach. `host` is as given to `--host`.
 */
export function signallingPart(siteUrls: () => string[], host: string = "localhost"): ServerPart {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  sockets.on("connection", (socket) => limit(socket, sockets.clients));
  let started: Promise<void> | undefined;
  return {
    info: { signalling: PATH },
    request(request, response) {
      const { url, headers } = request;
      if (url !== `/${PATH}addresses`) return false;
      if (!asksForUs(headers, host)) {
        response.writeHead(403).end();
        return true;
      }
      // A proxy on this computer makes every caller look local.
      const isLocal = isLoopbackCaller(request) && !headers["x-forwarded-for"] && !headers.forwarded;
      response.writeHead(200, { "Content-Type": "application/json", "Cache-Control": "no-store" });
      response.end(JSON.stringify(isLocal ? siteUrls() : []));
      return true;
    },
    upgrade(request, socket, head) {
      if (!request.url?.startsWith(`/${PATH}peerjs?`)) return false;
      // Not before it is needed: the package's timers cannot be stopped, and would keep a failed command from ending.
      void (started ??= startBroker(sockets)).then(() => {
        if (sockets.clients.size >= MAX_CLIENTS)
          socket.end("HTTP/1.1 503 Too Many Clients\r\n\r\n", () => socket.destroy());
        else sockets.handleUpgrade(request, socket, head, (client) => sockets.emit("connection", client, request));
      });
      return true;
    },
    close() {
      for (const client of sockets.clients) client.terminate();
      sockets.close();
    },
  };
}

async function startBroker(sockets: WebSocketServer): Promise<void> {
  const { ExpressPeerServer } = await import("peer");
  const unused = createServer();
  const broker = ExpressPeerServer(unused, { createWebSocketServer: () => sockets });
  // One client's bad message, which unheard would end the process.
  broker.on("error", () => {});
  // It starts when it is mounted on an Express application. One of its own kind will do, and is never started itself.
  ExpressPeerServer(unused).use(broker);
}

function limit(socket: WebSocket, clients: Set<WebSocket>): void {
  const allowance = new TokenBucket(wallClock, BYTES_FROM_ONE_CLIENT);
  socket.on("message", (message: Buffer) => {
    if (!allowance.spend(Math.max(message.length, LEAST_MESSAGE_BYTES))) socket.terminate();
    for (const client of clients) if (client.bufferedAmount > MAX_BACKLOG_BYTES) client.terminate();
  });
}
