import { Lifetime } from "../base/lifetime.ts";
import { sameBytes } from "../base/bytes.ts";
import { type Address, BROADCAST } from "../econet/address.ts";
import { sleep } from "../base/clock.ts";
import { BROADCAST_DATA_BYTES, decodeFrame, encodeFrame, isTwoWay } from "../econet/frame.ts";
import type { Exchange, Socket } from "../econet/socket.ts";
import { padded } from "./datagram.ts";
import { ANSWER_WAIT_MS, type FarStation, type SendDatagram, Silence, withFlagFill } from "./far-station.ts";
import { BroadcastFilter } from "./history.ts";
import { decodeRawFrame, encodeRawFrame, looksLikeScout, SCOUT_BYTES } from "./raw-frame.ts";

/** BeebEm takes 64 µs over each byte of a frame. This is within the time that an exchange waits without flag fill. */
const DATA_WAIT_MS = 3500;
/** Silence is also how a raw station says "not listening", so a few scouts must go unanswered before it counts. */
const UNANSWERED_SCOUTS = 4;
/** These end before aund repeats its scout, at 100 ms. */
const RETRY_GAPS_MS = [1, 2, 4, 8, 16, 32];
/** BeebEm repeats its scout after 250 ms. */
const REPEAT_WAIT_MS = 300;
const MAX_REPEATED_ACKS = 4;
const MAX_WAITING = 256;

/** A handshake in progress with one station of the room. */
interface Conversation {
  /** Set while it is the far station's turn. Gives whether the frame was the one awaited. */
  offer: ((payload: Uint8Array) => boolean) | null;
  /** A scout that came while an ack was awaited. */
  early: Uint8Array | null;
}

const isAck = (payload: Uint8Array): boolean => payload.length === 0;
const isAnything = (): boolean => true;

function nextFromRoom(exchange: Exchange): Promise<Uint8Array | null> {
  return new Promise((resolve) => {
    if (exchange.over) return resolve(null);
    exchange.listener = { frame: (bytes) => resolve(decodeFrame(bytes)?.payload ?? null), idle: () => resolve(null) };
  });
}

function sendToRoom(exchange: Exchange, payload: Uint8Array): void {
  exchange.send(encodeFrame({ to: exchange.peer, from: exchange.local, payload }));
}

/** The stand-in for a station that sends raw frames. Every frame is passed on, and none is invented. */
export class RawStation implements FarStation {
  private readonly conversations = new Map<Address, Conversation>();
  private readonly silence: Silence;
  private readonly broadcasts: BroadcastFilter;
  /** The far station can be in only one handshake at a time. */
  private line: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private unanswered = 0;
  private readonly lifetime = new Lifetime();

  constructor(
    private readonly socket: Socket,
    private readonly address: Address,
    private readonly send: SendDatagram,
    private readonly ownNet: number,
    private readonly rollCallMs: number,
  ) {
    this.silence = new Silence(socket.clock);
    this.broadcasts = new BroadcastFilter(socket.clock);
  }

  scout(exchange: Exchange, frame: Uint8Array): void {
    const scout = decodeFrame(frame)?.payload;
    if (!scout || scout.length < SCOUT_BYTES || this.waiting >= MAX_WAITING) return exchange.release();
    this.waiting++;
    const turn = this.line.then(async () => {
      if (!exchange.over) await this.converse(exchange.peer, () => this.carryOut(exchange, scout));
      exchange.release();
      this.waiting--;
    });
    this.line = withFlagFill(exchange, this.socket.clock, turn);
  }

  receive(local: Address, bytes: Uint8Array): boolean {
    const frame = decodeRawFrame(bytes, this.address, local);
    if (!frame) return false;
    const { to, payload } = frame;
    this.silence.end();
    this.unanswered = 0;
    if (to === BROADCAST) return this.hearBroadcast(local, payload);
    const conversation = this.conversations.get(local);
    if (conversation?.offer?.(payload)) return true;
    if (!looksLikeScout(payload)) return false;
    if (!conversation) this.welcome(local, payload);
    else if (conversation.offer) conversation.early = payload;
    return true;
  }

  close(): void {
    this.lifetime.end();
  }

  private hearBroadcast(local: Address, payload: Uint8Array): boolean {
    if (payload.length < SCOUT_BYTES) return false;
    const whole = padded(payload, SCOUT_BYTES + BROADCAST_DATA_BYTES);
    if (this.broadcasts.admits(whole.join(), local)) {
      this.socket.broadcast(encodeFrame({ to: BROADCAST, from: this.address, payload: whole }), this.address);
    }
    return true;
  }

  private welcome(local: Address, scout: Uint8Array): void {
    this.line = Promise.all([this.line, this.converse(local, () => this.carryIn(local, scout))]).then(() => {});
  }

  private async converse(local: Address, handshake: () => Promise<void>): Promise<void> {
    if (this.lifetime.ended || this.conversations.has(local)) return;
    const conversation: Conversation = { offer: null, early: null };
    this.conversations.set(local, conversation);
    await handshake();
    this.conversations.delete(local);
    if (conversation.early) this.welcome(local, conversation.early);
  }

  private async carryOut(exchange: Exchange, scout: Uint8Array): Promise<void> {
    const [control, port] = scout;
    if (this.silence.covers(port)) return;
    const local = exchange.peer;
    const twoWay = isTwoWay({ control, port });
    this.sendFrame(local, scout);
    const waitMs = this.silence.isRollCall({ control, port }) ? this.rollCallMs : ANSWER_WAIT_MS;
    const answer = await this.nextFromAfar(local, waitMs, twoWay ? isAnything : isAck);
    if (!answer) return void (++this.unanswered >= UNANSWERED_SCOUTS && this.silence.begin(port));
    sendToRoom(exchange, answer);
    const data = twoWay ? null : await nextFromRoom(exchange);
    if (!data) return;
    this.sendFrame(local, data);
    const ack = await this.nextFromAfar(local, DATA_WAIT_MS, isAck);
    if (ack) sendToRoom(exchange, ack);
  }

  private async carryIn(local: Address, scout: Uint8Array): Promise<void> {
    const [control, port] = scout;
    const twoWay = isTwoWay({ control, port });
    for (const gapMs of RETRY_GAPS_MS) {
      const exchange = this.socket.begin(
        local,
        encodeFrame({ to: local, from: this.address, payload: scout }),
        this.address,
      );
      const answer = await nextFromRoom(exchange);
      if (answer) this.sendFrame(local, answer);
      if (answer && !twoWay) await this.carryDataIn(exchange, scout, answer);
      exchange.release();
      if (answer || twoWay) return;
      await sleep(this.socket.clock, gapMs);
    }
  }

  private async carryDataIn(exchange: Exchange, scout: Uint8Array, scoutAck: Uint8Array): Promise<void> {
    const local = exchange.peer;
    let data = await this.nextFromAfar(local, DATA_WAIT_MS, isAnything);
    // Frames are not numbered. A copy of the scout is data only if nothing follows it; a second copy means a lost ack.
    for (let acks = 0; data && sameBytes(data, scout); acks++) {
      const following = await this.nextFromAfar(local, REPEAT_WAIT_MS, isAnything);
      if (!following) break;
      if (acks === MAX_REPEATED_ACKS) return;
      const again = sameBytes(following, scout);
      if (again) this.sendFrame(local, scoutAck);
      data = again ? await this.nextFromAfar(local, DATA_WAIT_MS, isAnything) : following;
    }
    if (!data) return;
    sendToRoom(exchange, data);
    const ack = await nextFromRoom(exchange);
    if (ack) this.sendFrame(local, ack);
  }

  private sendFrame(local: Address, payload: Uint8Array): void {
    if (!this.lifetime.ended) this.send(local, encodeRawFrame({ to: this.address, from: local, payload }, this.ownNet));
  }

  private nextFromAfar(
    local: Address,
    waitMs: number,
    fits: (payload: Uint8Array) => boolean,
  ): Promise<Uint8Array | null> {
    const conversation = this.conversations.get(local) as Conversation;
    return new Promise((resolve) => {
      const settle = (payload: Uint8Array | null): true => {
        cancel();
        conversation.offer = null;
        resolve(payload);
        return true;
      };
      const cancel = this.socket.clock.after(waitMs, () => settle(null));
      conversation.offer = (payload) => fits(payload) && settle(payload);
    });
  }
}
