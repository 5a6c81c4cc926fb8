// Data channels between browsers, by way of a broker. The only user of PeerJS, which is fetched when it is first needed.

import type { DataConnection, Peer, PeerOptions } from "peerjs";
import { backOff } from "../../base/back-off.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { messageOf } from "../../base/text.ts";
import { randomToken } from "../../wire/link/admission.ts";
import type { Channel } from "../../wire/link/link.ts";
import type { Dialled } from "../../wire/link/uplink.ts";
import type { Callee } from "../../wire/meeting/doors.ts";
import { steadyClock } from "../page-room.ts";
import { siteInfo } from "../site.ts";
import { brokerName, chooseRoute, explainNoPath, iceServersOf, type Route, type RouteSettings } from "./route.ts";

const REGISTER_TIMEOUT_MS = 10_000;
/** From an offer to an open channel. */
const CONNECT_TIMEOUT_MS = 20_000;
const MAX_OFFERS = 64;
/** For the reason to reach the other end before the connection is torn down. */
const FAREWELL_MS = 2000;
/** Slower than for a socket, since the broker may be somebody else's. */
export const reconnectGapMs = backOff(250, 1000, 2000, 4000, 8000);
const NO_HOST =
  "The host is not there. Ask them to open their Econet page again, or for a new link if they have revoked this one.";

export interface Answerer extends Callee {
  /** Why callers cannot find this browser; empty when they can. */
  registered(problem: string): void;
}

/** Rejects if a setting is wrong. */
export async function routeFor(settings: RouteSettings): Promise<Route> {
  return chooseRoute(settings, (await siteInfo()).signalling);
}

/** A `Dial` to the browser that is answering to `id`. It leaves the broker once it is through. */
export async function dialPeer(id: string, settings: RouteSettings, attempt: Lifetime): Promise<Dialled> {
  const route = await routeFor(settings);
  const peer = await register(route, randomToken(), attempt);
  const connection = peer.connect(brokerIdOf(id), { serialization: "raw", reliable: true });
  const explainFailure = (problem?: string): string => {
    const { localDescription: offered, remoteDescription: answered } = connection.peerConnection ?? {};
    if (answered && problem !== "peer-unavailable") return explainNoPath(route, `${offered?.sdp}\n${answered.sdp}`);
    return problem === "network" ? "The connection to the broker was lost." : NO_HOST;
  };
  await waitOn(peer, attempt, CONNECT_TIMEOUT_MS, explainFailure, (done, fail) => {
    // A candidate that this browser cannot use is an error too, but another may yet work.
    peer.on("error", (problem) => problem.type !== "webrtc" && !connection.open && fail(problem));
    connection.once("error", fail);
    // Chromium can open the channel before it shows the host's answer, which the binding is made from.
    const look = (): void => void (connection.open && connection.peerConnection.remoteDescription && done());
    connection.once("open", look);
    connection.peerConnection.addEventListener("signalingstatechange", look);
  });
  peer.disconnect();
  return dialledOver(connection);
}

/** As `Broker.claim`. Channels that are open do not need the broker, and outlast the hold. */
export async function claimPeer(id: string, settings: RouteSettings, hold: Lifetime, callee: Callee): Promise<boolean> {
  const peer = await register(await routeFor(settings), id, hold).catch((error: Error) => {
    if (error.cause !== "unavailable-id") throw error;
  });
  if (!peer) return false;
  const offers = new Set<DataConnection>();
  peer.on("connection", (connection) => {
    if (connection.serialization !== "raw" || offers.size >= MAX_OFFERS) return connection.close();
    const offer = new Lifetime(hold);
    offers.add(connection);
    offer.add(() => {
      offers.delete(connection);
      if (!connection.open) connection.close();
    });
    offer.after(steadyClock, CONNECT_TIMEOUT_MS, () => {
      offer.end();
      callee.missed?.();
    });
    connection.once("open", () => {
      offer.end();
      callee.called(dialledOver(connection));
    });
  });
  peer.once("disconnected", () => hold.end());
  hold.add(() => peer.disconnect());
  return true;
}

/** Answers to an invitation's `id` until `term` ends, and registers again whenever the broker is lost. */
export async function answerPeers(
  at: RouteSettings & { id: string },
  term: Lifetime,
  answerer: Answerer,
): Promise<void> {
  for (let failures = 0; !term.ended; failures++) {
    const hold = new Lifetime(term);
    try {
      if (!(await claimPeer(at.id, at, hold, answerer))) {
        const broker = brokerName(await routeFor(at));
        throw new Error(
          `This invitation is still registered with ${broker} from before. That should clear within two minutes.`,
        );
      }
      answerer.registered("");
      failures = 0;
      await new Promise<void>((lost) => hold.add(lost));
    } catch (error) {
      // The first failure is often only the last page's registration, not yet gone.
      if (failures > 0) answerer.registered(messageOf(error));
    }
    hold.end();
    await term.sleep(steadyClock, reconnectGapMs(failures));
  }
}

function brokerIdOf(id: string): string {
  return `econet-${id}`;
}

/** Rejects with what went wrong and what to try. */
async function register(route: Route, id: string, lifetime: Lifetime): Promise<Peer> {
  if (typeof RTCPeerConnection === "undefined") {
    throw new Error("This browser has no WebRTC, or it is switched off. Try another browser.");
  }
  if (route.broker !== "public" && !route.broker.secure && location.protocol === "https:") {
    throw new Error("A page on https: may not use a broker on http:. Give the broker setting an https: address.");
  }
  const { Peer } = await lifetime.during(import("peerjs"));
  let peer: Peer;
  try {
    peer = new Peer(brokerIdOf(id), optionsFor(route));
  } catch (cause) {
    // The browser has forbidden the socket.
    throw new Error(explain("network", route), { cause });
  }
  peer.on("call", (call) => call.close());
  const explainFailure = (problem?: string): string => explain(problem, route);
  await waitOn(peer, lifetime, REGISTER_TIMEOUT_MS, explainFailure, (done, fail) => {
    peer.once("error", fail);
    peer.once("open", done);
  });
  return peer;
}

/** Waits for one of PeerJS's steps. If that fails or is too slow, or `lifetime` ends, it destroys the peer and rejects. */
async function waitOn(
  peer: Peer,
  lifetime: Lifetime,
  timeoutMs: number,
  explainFailure: (problem?: string) => string,
  watch: (done: () => void, fail: (problem?: { type: string }) => void) => void,
): Promise<void> {
  const waiting = new Lifetime(lifetime);
  const fail = (problem?: { type: string }): void =>
    waiting.end(new Error(explainFailure(problem?.type), { cause: problem?.type }));
  waiting.after(steadyClock, timeoutMs, fail);
  try {
    await waiting.during(new Promise<void>((resolve) => watch(resolve, fail)));
  } catch (error) {
    peer.destroy();
    throw error;
  } finally {
    waiting.end();
  }
}

/** An open connection's data channel. Each closes when the other does. */
function dialledOver(connection: DataConnection): Required<Dialled> {
  const { dataChannel, peerConnection } = connection;
  dataChannel.binaryType = "arraybuffer";
  const channel: Channel = {
    binaryType: dataChannel.binaryType,
    get bufferedAmount() {
      return dataChannel.bufferedAmount;
    },
    send: (bytes) => dataChannel.send(bytes),
    close() {
      dataChannel.close();
      steadyClock.after(FAREWELL_MS, () => connection.close());
    },
    addEventListener(type: string, listener: (event: MessageEvent) => void) {
      dataChannel.addEventListener(type as "message", listener);
      if (type === "close") connection.on("close", listener as () => void);
    },
  };
  return { channel, binding: fingerprintsOf(peerConnection) };
}

/** The certificates that the two ends encrypt with. A broker that put itself in the middle would have to change them. */
function fingerprintsOf({ localDescription, remoteDescription }: RTCPeerConnection): string {
  const lines = `${localDescription?.sdp}\n${remoteDescription?.sdp}`.toLowerCase().match(/^a=fingerprint:.*/gm);
  return [...new Set(lines)].sort().join();
}

/** Where no broker is given, PeerJS uses its public one. */
function optionsFor(route: Route): PeerOptions {
  return { ...(route.broker !== "public" && route.broker), config: { iceServers: iceServersOf(route) } };
}

function explain(problem: string | undefined, route: Route): string {
  const broker = brokerName(route);
  if (problem === "server-error" || problem === "invalid-key") {
    return `This page was turned away by ${broker}. Check the broker setting and its key.`;
  }
  return route.broker === "public"
    ? `Cannot reach ${broker}. Check the internet connection, or use "jsbeeb-econet serve", which has its own broker.`
    : `Cannot reach ${broker}. Check that it is running, and that no firewall is in the way.`;
}
