// One board's dealings with the wire: whose turn it is, and who is waiting. The wire is switched, so a scout for a
// busy station waits here while its sender sees flag fill.

import { type Address, BROADCAST, netOf, stationOf } from "../econet/address.ts";
import type { Cancel } from "../base/clock.ts";
import { ADDRESS_BYTES, destinationOf, FRAMES_IN_HANDSHAKE, NO_BYTES, portOf } from "../econet/frame.ts";
import { Port } from "../econet/ports.ts";
import type { Exchange, ExchangeListener, IdleReason, Socket } from "../econet/socket.ts";
import { IncomingFrame } from "./incoming-frame.ts";
import { MODELS } from "./address-decode.ts";

const MAX_WAITING_ARRIVALS = 64;
/** How long a scout may wait on a station that is itself waiting, before that is taken for a ring of them. */
const RING_PATIENCE_MS = 300;
/** Well inside the time after which the other side gives up. */
const KEEP_WAITING_MS = 1000;
/** What two stations driving the line at once look like: no station's address, and a bad CRC. */
const NOISE = new Uint8Array(6);

/** Frames that wait for the line to be free: a scout, a broadcast, or the whole of an overheard exchange. */
interface Arrival {
  frames: Uint8Array[];
  exchange?: Exchange;
}

export class TurnTaking {
  /** The other side has the turn, and the line shows flag fill. */
  awaiting = false;
  private verdict: IncomingFrame | "idle" | null = null;
  private arriving: IncomingFrame | null = null;
  private exchange: Exchange | null = null;
  private waiting: Arrival[] = [];
  /** What is being played, until anything more has happened. */
  private opening: Arrival | null = null;
  private overheard: Uint8Array[] = [];
  private socket: Socket | null = null;
  /** The exchange carries a request, after which the program will only wait for the answer. */
  private asksFileServer = false;
  private refusing = false;
  private lastSpokeMs = 0;
  private cancelRingWatch: Cancel | null = null;

  /** `changed` is called when something comes from the wire. */
  constructor(private readonly changed: () => void) {}

  get hasVerdict(): boolean {
    return this.verdict !== null;
  }

  /** The verdict, if it is a whole frame from the other side of an exchange. */
  get reply(): IncomingFrame | null {
    const { verdict } = this;
    return this.exchange && verdict !== "idle" && verdict?.state === "whole" ? verdict : null;
  }

  /** The wire should bring something at any moment: a verdict from this computer, or a file server's answer. */
  get expectsNews(): boolean {
    const { exchange, asksFileServer } = this;
    if (!exchange || !this.awaiting) return false;
    if (!this.hasVerdict) return asksFileServer || !this.socket?.holderOf(exchange.peer)?.remote;
    return asksFileServer && exchange.frames === FRAMES_IN_HANDSHAKE && !this.hasArrival;
  }

  get hasArrival(): boolean {
    return this.waiting.length > 0;
  }

  get inExchange(): boolean {
    return this.exchange?.over === false;
  }

  /** Another machine, which plays frames at its clock and can be busy, as opposed to a script. */
  get peerIsBoard(): boolean {
    const kind = this.exchange && this.socket?.holderOf(this.exchange.peer)?.kind;
    return MODELS.some((model) => model === kind);
  }

  /** With null the cable is out: whatever was waiting is lost. */
  plugInto(socket: Socket | null): void {
    if (socket === this.socket) return;
    if (this.socket) this.socket.listener = null;
    this.dismissWaiting();
    this.end();
    this.socket = socket;
    if (!socket) return;
    socket.listener = {
      scout: (exchange, frame) => this.admit({ frames: [frame], exchange }),
      broadcast: (frame) => this.admit({ frames: [frame] }),
    };
  }

  /** While this is set nothing new is taken from the wire. The exchange in progress goes on. */
  setRefusing(refusing: boolean): void {
    this.refusing = refusing;
    if (refusing) this.dismissWaiting();
  }

  overhear(frames: Uint8Array[]): void {
    // Half the queue is kept for frames that are meant for this station.
    if (this.socket && this.waiting.length < MAX_WAITING_ARRIVALS / 2) this.admit({ frames });
  }

  /** Puts a frame that the chip has sent on the wire: as a reply if it answers one, or else as a scout. */
  send(frame: Uint8Array): void {
    const { exchange, socket } = this;
    if (!socket || frame.length <= ADDRESS_BYTES) return;
    const to = destinationOf(frame);
    this.opening = null;
    this.lastSpokeMs = socket.clock.nowMs();
    if (exchange && !this.awaiting && to === exchange.peer) {
      const framesBefore = exchange.frames;
      exchange.send(frame);
      const wasFinalAck = exchange.frames > framesBefore && exchange.frames === FRAMES_IN_HANDSHAKE;
      this.awaiting = !wasFinalAck;
      if (exchange.frames === framesBefore) this.verdict = "idle";
      return;
    }
    this.end();
    if (isBroadcast(to)) return socket.broadcast(frame);
    this.exchange = socket.begin(to, frame);
    this.exchange.listener = this.listenerFor(this.exchange);
    this.asksFileServer = portOf(frame) === Port.fileServer;
    this.awaiting = true;
    this.breakDeadlocks();
  }

  sendPart(offset: number, bytes: Uint8Array): void {
    this.exchange?.sendPart(offset, bytes);
    this.lastSpokeMs = this.socket?.clock.nowMs() ?? 0;
  }

  /** Call while a long frame is passing, in either direction. */
  keepPeerWaiting(): void {
    if (this.socket && this.socket.clock.nowMs() - this.lastSpokeMs >= KEEP_WAITING_MS) this.sendPart(0, NO_BYTES);
  }

  /** The other side's frame, or null if it has let the line go. */
  takeVerdict(): IncomingFrame | null {
    const { verdict } = this;
    this.opening = null;
    this.expectOverheard();
    return verdict === "idle" ? null : verdict;
  }

  takeArrival(): IncomingFrame {
    const arrival = this.waiting.shift()!;
    const [first, ...rest] = arrival.frames;
    this.opening = arrival;
    this.exchange = arrival.exchange ?? null;
    this.asksFileServer = false;
    this.overheard = rest;
    this.lastSpokeMs = this.socket?.clock.nowMs() ?? 0;
    this.expectOverheard();
    return IncomingFrame.whole(first);
  }

  /** Returns the arrival being played to the head of the queue. False if what is playing is a reply. */
  putBack(): boolean {
    const { opening } = this;
    if (!opening) return false;
    if (!opening.exchange?.over) this.waiting.unshift(opening);
    this.exchange = null;
    this.end();
    return true;
  }

  /** The line has gone idle, or this station has stopped listening to it. */
  end(reason?: IdleReason): void {
    this.exchange?.release(reason);
    this.cancelRingWatch?.();
    if (this.arriving) this.arriving.state = "aborted";
    this.exchange = this.opening = this.verdict = this.arriving = this.cancelRingWatch = null;
    this.overheard = [];
    this.awaiting = false;
  }

  private dismissWaiting(): void {
    for (const { exchange } of this.waiting.splice(0)) exchange?.release();
  }

  private expectOverheard(): void {
    const next = this.overheard.shift();
    this.verdict = next ? IncomingFrame.whole(next) : null;
    this.awaiting = next !== undefined;
  }

  private admit(arrival: Arrival): void {
    const { exchange } = arrival;
    if (this.refusing || this.waiting.length >= MAX_WAITING_ARRIVALS) return exchange?.release();
    if (exchange) exchange.listener = this.listenerFor(exchange);
    this.waiting.push(arrival);
    this.breakDeadlocks();
    this.changed();
  }

  private listenerFor(exchange: Exchange): ExchangeListener {
    const ifCurrent = (action: () => void): void => {
      if (exchange !== this.exchange) return;
      action();
      this.changed();
    };
    return {
      frame: (bytes) =>
        ifCurrent(() => {
          if (this.arriving) this.arriving.finish(bytes);
          else this.verdict = IncomingFrame.whole(bytes);
          this.arriving = null;
          this.lastSpokeMs = this.socket?.clock.nowMs() ?? 0;
        }),
      part: (offset, bytes) =>
        ifCurrent(() => {
          if (!this.arriving && offset === 0) this.verdict = this.arriving = new IncomingFrame();
          this.arriving?.append(offset, bytes);
        }),
      idle: (reason) => {
        this.waiting = this.waiting.filter((arrival) => arrival.exchange !== exchange);
        ifCurrent(() => {
          const noisy = reason === "collision" || reason === "jammed";
          if (this.arriving) this.arriving.state = "aborted";
          else if (this.awaiting) this.verdict ??= noisy ? IncomingFrame.whole(NOISE) : "idle";
          this.arriving = null;
        });
      },
    };
  }

  /**
   * Stations whose scouts wait on one another would wait for ever. In any such ring some scout goes from a higher
   * address to a lower one, and that is the one that collides.
   */
  private breakDeadlocks(): void {
    const { exchange, socket } = this;
    if (!socket || !exchange || !this.scoutUnanswered(exchange)) return;
    this.refuse((sender) => sender === exchange.peer && sender > socket.address && this.peerIsBoard);
    if (!this.hasArrival) return;
    this.cancelRingWatch ??= socket.clock.after(RING_PATIENCE_MS, () => {
      this.cancelRingWatch = null;
      if (this.scoutUnanswered(exchange)) this.refuse((sender) => sender > socket.address);
    });
  }

  private scoutUnanswered(exchange: Exchange): boolean {
    return this.awaiting && exchange.frames === 1 && !exchange.over;
  }

  private refuse(loses: (sender: Address) => boolean): void {
    const losers = this.waiting.filter(({ exchange }) => exchange && loses(exchange.peer));
    this.waiting = this.waiting.filter((arrival) => !losers.includes(arrival));
    for (const { exchange } of losers) exchange?.release("collision");
  }
}

/** The ROMs take station 255 as a broadcast on net 0 as well as on net 255. */
function isBroadcast(to: Address): boolean {
  return to === BROADCAST || (stationOf(to) === stationOf(BROADCAST) && netOf(to) === 0);
}
