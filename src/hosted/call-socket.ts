// The owner's calls over a WebSocket. Each value goes as CBOR in one or more binary messages:
//
//   version (1 byte), whether more of the value follows (1 byte), up to 64 KB of the value
//
// It opens with:    server: a nonce      owner: proof of the secret      server: true or false

import { joinBytes } from "../base/bytes.ts";
import type { CallChannel } from "../base/checked-calls.ts";
import type { Clock } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import { Listeners } from "../base/listeners.ts";
import { randomToken, sign } from "../wire/link/admission.ts";
import type { Channel } from "../wire/link/link.ts";
import { decodeValue, encodeValue } from "./values.ts";

const CALLS_VERSION = 1;
const PREFIX_BYTES = 2;
const PIECE_BYTES = 64 * 1024;
const MAX_GREETING_BYTES = 256;
/** The panels put at most one 16 MB file and a few more megabytes in a call, and the printer's tray holds 16 MB. */
const MAX_VALUE_BYTES = 64 * 1024 * 1024;
/** Keeps a proxy from closing a quiet socket, and finds one that has died unannounced. */
const BEAT_MS = 5000;
const MAX_SILENT_BEATS = 6;

export type CallsEnding = "lost" | "refused" | "version";

export class CallSocket implements CallChannel {
  readonly ended = new Listeners<CallsEnding>();
  private readonly listeners = new Set<(event: MessageEvent) => void>();
  private onGreeting: ((value: unknown) => void) | null = null;
  private pieces: Uint8Array[] = [];
  private heldBytes = 0;
  private silentBeats = 0;
  private readonly lifetime = new Lifetime();

  /** Plays the server's part. */
  static admit(channel: Channel, clock: Clock, secret: string, admitted: (socket: CallSocket) => void): CallSocket {
    const [socket, nonce] = [new CallSocket(channel, clock), randomToken()];
    socket.onGreeting = (proof) => {
      socket.onGreeting = null;
      const isOwner = proof === sign(secret, "calls", nonce);
      socket.postMessage(isOwner);
      if (isOwner) admitted(socket);
      else socket.end("refused");
    };
    socket.postMessage(nonce);
    return socket;
  }

  /** Plays the owner's part. */
  static enter(channel: Channel, clock: Clock, secret: string, admitted: (socket: CallSocket) => void): CallSocket {
    const socket = new CallSocket(channel, clock);
    socket.onGreeting = (nonce) => {
      socket.postMessage(sign(secret, "calls", String(nonce)));
      socket.onGreeting = (isOwner) => {
        socket.onGreeting = null;
        if (isOwner === true) admitted(socket);
        else socket.end("refused");
      };
    };
    return socket;
  }

  private constructor(
    private readonly channel: Channel,
    private readonly clock: Clock,
  ) {
    channel.binaryType = "arraybuffer";
    channel.addEventListener("message", ({ data }) => this.receive(data));
    channel.addEventListener("close", () => this.end("lost"));
    channel.addEventListener("error", () => this.end("lost"));
    this.lifetime.own(channel);
    this.lifetime.after(clock, BEAT_MS, () => this.beat());
  }

  postMessage(message: unknown): void {
    const encoded = encodeValue(message);
    for (let at = 0; at < encoded.length; at += PIECE_BYTES) {
      this.sendPiece(encoded.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES < encoded.length);
    }
  }

  addEventListener(_: "message", listener: (event: MessageEvent) => void): void {
    this.listeners.add(listener);
  }

  removeEventListener(_: "message", listener: (event: MessageEvent) => void): void {
    this.listeners.delete(listener);
  }

  close(): void {
    this.end("lost");
  }

  private sendPiece(piece: Uint8Array, more: boolean): void {
    if (!this.lifetime.ended)
      this.channel.send(joinBytes([Uint8Array.of(CALLS_VERSION, Number(more)), piece]) as Uint8Array<ArrayBuffer>);
  }

  /** A beat is an empty piece. A caller that has not been admitted by the second is not waited for. */
  private beat(): void {
    this.lifetime.after(this.clock, BEAT_MS, () => this.beat());
    const isStuck = this.channel.bufferedAmount > 4 * MAX_VALUE_BYTES;
    if (isStuck || ++this.silentBeats > (this.onGreeting ? 1 : MAX_SILENT_BEATS)) this.end("lost");
    else this.sendPiece(new Uint8Array(), true);
  }

  private receive(data: unknown): void {
    if (this.lifetime.ended) return;
    if (!(data instanceof ArrayBuffer) || data.byteLength < PREFIX_BYTES) return this.end("lost");
    const bytes = new Uint8Array(data);
    const [[version, more], piece] = [bytes, bytes.subarray(PREFIX_BYTES)];
    if (version !== CALLS_VERSION) return this.end("version");
    if (!this.onGreeting) this.silentBeats = 0;
    if (piece.length > 0) this.pieces.push(piece);
    this.heldBytes += piece.length;
    if (this.heldBytes > (this.onGreeting ? MAX_GREETING_BYTES : MAX_VALUE_BYTES)) this.end("lost");
    else if (!more) this.deliver(joinBytes(this.pieces));
  }

  private deliver(encoded: Uint8Array): void {
    [this.pieces, this.heldBytes] = [[], 0];
    let data: unknown;
    try {
      data = decodeValue(encoded);
    } catch {
      return this.end("lost");
    }
    if (this.onGreeting) this.onGreeting(data);
    else for (const listener of this.listeners) listener({ data } as MessageEvent);
  }

  private end(ending: CallsEnding): void {
    if (this.lifetime.ended) return;
    this.lifetime.end();
    this.ended.emit(ending);
  }
}
