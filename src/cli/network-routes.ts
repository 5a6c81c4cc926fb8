// The ways in to a hosted network: on the site's port for browsers, and on the data folder's socket for commands.

import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { Server } from "node:net";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import { exposeChecked } from "../base/checked-calls.ts";
import { wallClock } from "../base/clock.ts";
import { Volume } from "../fileserver/storage/volume.ts";
import { BINDING, BROWSER_PARAMETER, NetworkRoute, MAX_PASSWORD_BYTES, NETWORK_PATH } from "../hosted/addresses.ts";
import { CallSocket } from "../hosted/call-socket.ts";
import type { HostedNetwork } from "../hosted/network.ts";
import { PasswordCheck } from "../hosted/password.ts";
import type { SnapshotStore } from "../node/data-folder/snapshots.ts";
import { OWNER_CALLS, type OwnerApi } from "../servers/owner-api.ts";
import { MAX_LINK_MESSAGE_BYTES } from "../wire/link/codec.ts";
import { callerAddress } from "./caller-address.ts";
import type { HostingSettings } from "./command-line.ts";
import { type Log, onceEach } from "./log.ts";
import { isWelcome } from "./origins.ts";

/** Each has ten seconds to prove that it is the owner's. The oldest gives way to a newcomer, who may be the owner. */
const MAX_UNPROVED_PER_ADDRESS = 16;

export interface RoutesOptions extends Pick<HostingSettings, "password" | "url" | "origins"> {
  network: HostedNetwork;
  store: SnapshotStore;
  ownerSecret: string;
  /** As given to `--host`. */
  host: string;
  log: Log;
}

function routeOf({ url = "" }: IncomingMessage): NetworkRoute | undefined {
  return Object.values(NetworkRoute).find((route) => url.split("?")[0] === `/${NETWORK_PATH}${route}`);
}

export class NetworkRoutes {
  private readonly sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_LINK_MESSAGE_BYTES });
  private readonly unproved = new Map<CallSocket, string>();
  private readonly password: PasswordCheck;
  private readonly complain: Log;

  constructor(private readonly options: RoutesOptions) {
    this.password = new PasswordCheck(options.password, options.ownerSecret, wallClock);
    this.complain = onceEach(options.log);
    options.network.hub.left.add(({ caller, ending: { cause, reason } }) => {
      if (cause !== "excess" && cause !== "malformed") return;
      this.complain(`Dropped a browser at ${caller.address}: ${JSON.stringify(reason)}`);
    });
  }

  request(request: IncomingMessage, response: ServerResponse): boolean {
    if (routeOf(request) !== NetworkRoute.pass) return false;
    this.tradePassword(request, response).catch(() => response.destroy());
    return true;
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean {
    const route = routeOf(request);
    if (route !== NetworkRoute.guest && route !== NetworkRoute.owner && route !== NetworkRoute.calls) return false;
    const { network, ownerSecret, url } = this.options;
    const address = callerAddress(request, url !== undefined);
    const refusal = this.refusalOf(request);
    this.sockets.handleUpgrade(request, socket, head, (opened) => {
      const owner = route === NetworkRoute.owner;
      const admit = { secret: owner ? ownerSecret : this.password.pass, binding: BINDING };
      if (refusal) network.hub.refuse(opened, "removed", refusal);
      else if (route === NetworkRoute.calls) this.takeCalls(opened, address, network.owner);
      else network.hub.accept(opened, { admit, address, owner });
    });
    return true;
  }

  /** Serves `backup` and `restore`. */
  openTo(folderSocket: Server): void {
    const server = createServer((_, response) => response.writeHead(404).end());
    server.on("upgrade", (request, socket, head) =>
      this.sockets.handleUpgrade(request, socket, head, (opened) => {
        const calls = this.options.network.owner;
        this.takeCalls(
          opened,
          "",
          routeOf(request) === NetworkRoute.snapshot ? { ...calls, ...this.frozenFor(opened) } : calls,
        );
      }),
    );
    folderSocket.on("connection", (socket) => server.emit("connection", socket));
  }

  close(): void {
    for (const client of this.sockets.clients) client.terminate();
    this.sockets.close();
  }

  /** A program that is not a browser sends no Origin, and could send any. */
  private refusalOf({ headers }: IncomingMessage): string | null {
    const { host, origins, url } = this.options;
    if (!headers.origin || isWelcome(headers, host, url ? [url.origin, ...origins] : origins)) return null;
    const origin = JSON.stringify(headers.origin.slice(0, 100));
    const advice = "--url names the server's own address, and --origin another site";
    this.complain(`Refused a page from ${origin}. ${advice}.`);
    return `The server does not let in pages from ${origin}. On its command line, ${advice}`;
  }

  private takeCalls(opened: WebSocket, address: string, calls: OwnerApi): void {
    const { network, ownerSecret } = this.options;
    const waiting = [...this.unproved.keys()].filter((other) => this.unproved.get(other) === address);
    if (waiting.length >= MAX_UNPROVED_PER_ADDRESS) waiting[0].close();
    const socket: CallSocket = CallSocket.admit(opened, wallClock, ownerSecret, () => {
      this.unproved.delete(socket);
      exposeChecked(calls, OWNER_CALLS, socket);
      socket.ended.add(network.servers.announced.add((event) => socket.postMessage(event)));
    });
    this.unproved.set(socket, address);
    socket.ended.add(() => this.unproved.delete(socket));
  }

  private frozenFor(opened: WebSocket): Pick<OwnerApi, "list" | "find" | "read" | "note" | "users"> {
    const volume = new Volume(this.options.store.snapshot());
    opened.once("close", () => volume.store.close());
    return {
      list: (path) => volume.list(path),
      find: (path) => volume.find(path),
      read: (path) => volume.read(path),
      note: (key) => volume.note(key),
      users: () => volume.users(),
    };
  }

  private async tradePassword(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const headers = { "Content-Type": "text/plain", "Cache-Control": "no-store", "Access-Control-Allow-Origin": "*" };
    const answer = (status: number, body: string, more: object = {}): void =>
      void response.writeHead(status, { ...headers, ...more }).end(body);
    if (request.method !== "POST") return answer(405, "Only POST is served", { Allow: "POST" });
    const refusal = this.refusalOf(request);
    if (refusal) return answer(403, refusal);
    let body = Buffer.alloc(0);
    for await (const part of request.iterator({ destroyOnReturn: false })) {
      body = Buffer.concat([body, part as Buffer]);
      if (body.length > MAX_PASSWORD_BYTES) return answer(413, "That is too long", { Connection: "close" });
    }
    const address = callerAddress(request, this.options.url !== undefined);
    const browser = new URLSearchParams(request.url!.split("?")[1]).get(BROWSER_PARAMETER) ?? address;
    const verdict = this.password.try(body.toString(), { browser, address });
    if (verdict === "wrong") return answer(403, "That is not the password");
    if ("pass" in verdict) return answer(200, verdict.pass);
    const seconds = Math.ceil(verdict.waitMs / 1000);
    answer(429, `There have been too many wrong passwords. Try again in ${seconds} s`, { "Retry-After": seconds });
  }
}
