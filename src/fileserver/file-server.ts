import type { Cancel } from "../econet/clock.ts";
import { DEFAULT_CONTROL, IMMEDIATE_PORT, type Scout } from "../econet/frame.ts";
import type { Packet } from "../econet/handshake.ts";
import type { Socket } from "../econet/socket.ts";
import { Station } from "../econet/station.ts";
import { Conversation, TransferMemory } from "./conversation.ts";
import { ServerError } from "./errors.ts";
import { isLogOn } from "./protocol/commands.ts";
import { COMMAND_LINE, perform } from "./protocol/functions.ts";
import { DATA_PORT, errorReply, type Upload } from "./protocol/reply.ts";
import { COMMAND_PORT, MAX_REQUEST_BYTES, Request } from "./protocol/request.ts";
import { Service } from "./protocol/service.ts";
import { type Session, SESSION_PREFIX, Sessions } from "./protocol/sessions.ts";
import type { Volume } from "./storage/volume.ts";

const MAX_CONVERSATIONS = 1024;
/** A reply port and a function code. */
const MIN_REQUEST_BYTES = 2;

/**
 * A Level 3 file server. It holds a conversation with each station at once, and they meet only at the disc, where
 * nothing waits for the network.
 */
export class FileServer {
  private readonly station: Station;
  private readonly service: Service;
  private readonly memory = new TransferMemory();
  private readonly conversations = new Map<number, Conversation>();
  /** The stations that have work waiting for the disc. Each may have one piece, so none can crowd the others out. */
  private readonly waiting = new Set<number>();
  private readonly stopWatching: Cancel;

  /** Carries on with whoever was logged on when the disc was last served. Each request waits for `prepare`. */
  static async start(socket: Socket, volume: Volume, prepare?: () => Promise<void>): Promise<FileServer> {
    const stored = (await volume.store.getAll(SESSION_PREFIX)) as Session[];
    return new FileServer(socket, volume, new Sessions(socket, stored), prepare);
  }

  private constructor(
    private readonly socket: Socket,
    volume: Volume,
    sessions: Sessions,
    private readonly prepare?: () => Promise<void>,
  ) {
    volume.checkClosed = (id) => sessions.checkClosed(id);
    this.service = new Service(volume, sessions);
    this.station = new Station(socket);
    this.station.listen(
      COMMAND_PORT,
      (packet) => this.receive(packet),
      (scout) => this.canTake(scout),
    );
    this.station.listen(
      DATA_PORT,
      ({ from, data }) => this.conversations.get(from)?.onBlock?.(data),
      ({ from }) => Boolean(this.conversations.get(from)?.onBlock),
    );
    this.stopWatching = socket.onHoldersChanged(() => this.forgetLeavers());
  }

  /** Leaves the network. */
  close(): void {
    this.stopWatching();
    for (const conversation of this.conversations.values()) conversation.abandon();
    this.station.close();
  }

  private canTake({ from }: Scout): boolean {
    const hasRoom = this.conversations.size < MAX_CONVERSATIONS || this.conversations.has(from);
    return hasRoom && !this.waiting.has(from) && this.socket.holderOf(from) !== undefined;
  }

  private forgetLeavers(): void {
    for (const conversation of this.conversations.values()) {
      if (this.socket.holderOf(conversation.address)?.tenancy !== conversation.tenancy) this.drop(conversation);
    }
  }

  private drop(conversation: Conversation): void {
    conversation.abandon();
    if (this.conversations.get(conversation.address) === conversation) this.conversations.delete(conversation.address);
  }

  private receive({ from, control, data }: Packet): void {
    const holder = this.socket.holderOf(from);
    const request = new Request(data.slice(0, MAX_REQUEST_BYTES), control | DEFAULT_CONTROL);
    if (!holder || this.waiting.has(from)) return;
    if (data.length < MIN_REQUEST_BYTES || request.replyPort === IMMEDIATE_PORT) return;
    const earlier = this.conversations.get(from);
    if (earlier?.absorbs(request)) return;
    // A client that asks something new has given up on the last thing, as after Escape or Break.
    earlier?.abandon();
    const conversation = new Conversation(this.station, this.memory, from, holder, request);
    this.conversations.set(from, conversation);
    void this.converse(conversation).finally(() => {
      conversation.finish();
      this.drop(conversation);
    });
  }

  private async converse(conversation: Conversation): Promise<void> {
    const { request } = conversation;
    const answer = await this.inTurn(conversation, async () => {
      if (request.functionCode === COMMAND_LINE && isLogOn(request.text())) await conversation.learnMachineType();
      await this.prepare?.();
      return this.service.transact(conversation, request, perform);
    });
    if (answer instanceof Uint8Array) await conversation.reply(answer);
    else if ("data" in answer) await conversation.download(answer);
    else await this.takeUpload(conversation, answer);
  }

  private async takeUpload(conversation: Conversation, { first, size, finish }: Upload): Promise<void> {
    const data = await conversation.upload(first, size);
    if (!data) return;
    if (data.length > size) return conversation.reply(errorReply(new ServerError("tooMuchData")));
    const store = (): Promise<Uint8Array> =>
      this.service.transact(conversation, conversation.request, (job) => finish(job, data));
    await conversation.reply(await this.inTurn(conversation, store));
  }

  private async inTurn<T>({ address }: Conversation, work: () => Promise<T>): Promise<T> {
    this.waiting.add(address);
    try {
      return await work();
    } finally {
      this.waiting.delete(address);
    }
  }
}
