import { sameBytes } from "../base/bytes.ts";
import { Listeners } from "../base/listeners.ts";
import { type Address, formatAddress } from "../econet/address.ts";
import { Lifetime } from "../base/lifetime.ts";
import { messageOf } from "../base/text.ts";
import { answerFindServer } from "../econet/find-server.ts";
import { DEFAULT_CONTROL, IMMEDIATE_PORT } from "../econet/frame.ts";
import type { Packet } from "../econet/handshake.ts";
import { Port } from "../econet/ports.ts";
import type { Socket } from "../econet/socket.ts";
import { Station } from "../econet/station.ts";
import { ClientExchange, TransferMemory } from "./client-exchange.ts";
import { ServerError } from "./errors.ts";
import { Guard } from "./guard.ts";
import { isLogOn } from "./protocol/commands.ts";
import { COMMAND_LINE, isResumable, noteUnfinished, perform, SEQUENCED } from "./protocol/functions.ts";
import { checkMayAsk } from "./protocol/guest-rules.ts";
import type { Job } from "./protocol/job.ts";
import { PasswordTries } from "./protocol/password-tries.ts";
import { type Answer, DATA_PORT, type Download, errorReply, isRefusal, type Upload } from "./protocol/reply.ts";
import { MAX_REQUEST_BYTES, Request } from "./protocol/request.ts";
import { Service } from "./protocol/service.ts";
import { SessionKeeper } from "./protocol/session-keeper.ts";
import { type Session, SESSION_PREFIX, Sessions, type Unfinished, type VisitorAt } from "./protocol/sessions.ts";
import { supervise } from "./protocol/supervise.ts";
import { type SavedFileServer, takeFileServer } from "./saved-file-server.ts";
import type { Volume } from "./storage/volume.ts";
import type { Strangers } from "./strangers.ts";
import type { Supervisor } from "./supervisor.ts";

const MAX_STATIONS = 1024;
const MAX_EXCHANGES_PER_STATION = 4;
/** A reply port and a function code. */
const MIN_REQUEST_BYTES = 2;

/**
 * A Level 3 file server. It holds an exchange with each station at once, and they meet only at the disc, where
 * nothing waits for the network.
 */
export class FileServer {
  readonly supervisor: Supervisor;
  /** What the supervisor gives may have changed. */
  readonly supervisorChanged = new Listeners();
  /** A request has met a fault in the program, and has been refused. This gives a sentence about it. */
  readonly faulted = new Listeners<string>();
  private readonly station: Station;
  private readonly keeper: SessionKeeper;
  private readonly service: Service;
  private readonly memory = new TransferMemory();
  /** Each station's exchanges. All but the last have been abandoned, and are winding up. */
  private readonly exchanges = new Map<Address, ClientExchange[]>();
  /** The stations that have a request waiting for the disc. Each may have one, so none can crowd the others out. */
  private readonly waiting = new Set<Address>();
  private readonly finders: ReadonlySet<Address>;
  private readonly lifetime = new Lifetime();

  /** Carries on from where the disc's last server stopped. Each request waits for `prepare`. */
  static async start(
    socket: Socket,
    volume: Volume,
    strangers: Strangers,
    visitorAt: VisitorAt,
    prepare?: () => Promise<void>,
  ): Promise<FileServer> {
    // This waits for all that the last server wrote, if it had the same volume.
    const guard = await Guard.open(volume, strangers);
    const stored = (await volume.store.getAll(SESSION_PREFIX)) as Session[];
    return new FileServer(socket, volume, new Sessions(socket, stored, visitorAt), guard, prepare);
  }

  private constructor(
    private readonly socket: Socket,
    private readonly volume: Volume,
    private readonly sessions: Sessions,
    guard: Guard,
    private readonly prepare?: () => Promise<void>,
  ) {
    this.station = this.lifetime.own(new Station(socket));
    this.lifetime.own(guard);
    this.keeper = this.lifetime.own(new SessionKeeper(volume, sessions, socket.clock));
    this.service = new Service(volume, this.keeper, guard, new PasswordTries(socket.clock));
    this.supervisor = supervise(socket, volume, this.keeper, guard);
    volume.occupants = { checkClosed: (id) => sessions.checkClosed(id), commit: (tree) => this.keeper.commit(tree) };
    for (const { changed } of [sessions, guard]) changed.add(() => this.supervisorChanged.emit());
    this.station.listen(
      Port.fileServer,
      (packet) => this.receive(packet),
      ({ from }) => this.canTake(from),
    );
    this.station.listen(
      DATA_PORT,
      ({ from, data }) => this.latestWith(from)?.onBlock?.(data),
      ({ from }) => Boolean(this.latestWith(from)?.onBlock),
    );
    this.finders = answerFindServer(this.station, "FILE", Port.fileServer);
    this.lifetime.add(
      socket.onHoldersChanged(() => {
        sessions.handOutUnclaimed();
        this.dropSupplanted();
        this.supervisorChanged.emit();
      }),
    );
    this.lifetime.add(() => {
      for (const address of this.exchanges.keys()) this.latestWith(address)?.abandon();
    });
    for (const { address, unfinished } of sessions.present()) {
      if (!unfinished) continue;
      const request = new Request(Uint8Array.from(unfinished.request), unfinished.control);
      this.begin(address, request, (exchange) => this.resume(exchange, unfinished));
    }
  }

  /** The stations whose requests have yet to be seen through. */
  get openRequests(): Address[] {
    return [...this.finders, ...this.exchanges.keys()];
  }

  async save(): Promise<SavedFileServer> {
    await this.prepare?.();
    return this.volume.asOperator((tree) => takeFileServer(tree, this.keeper.sessions.all()));
  }

  /** Leaves the network. */
  close(): void {
    this.lifetime.end();
  }

  private latestWith(address: Address): ClientExchange | undefined {
    const latest = this.exchanges.get(address)?.at(-1);
    return latest?.abandoned ? undefined : latest;
  }

  private canTake(from: Address): boolean {
    const open = this.exchanges.get(from);
    const holder = this.socket.holderOf(from);
    if (!holder || this.waiting.has(from)) return false;
    return open ? open.length < MAX_EXCHANGES_PER_STATION : !holder.remote || this.exchanges.size < MAX_STATIONS;
  }

  /** A station that has merely gone may be asleep, and is given the usual time to come back. */
  private dropSupplanted(): void {
    for (const address of this.exchanges.keys()) {
      const [holder, latest] = [this.socket.holderOf(address), this.latestWith(address)];
      if (holder && holder.tenancy !== latest?.tenancy) latest?.abandon();
    }
  }

  private receive({ from, control, data }: Packet): void {
    const request = new Request(data.slice(0, MAX_REQUEST_BYTES), control | DEFAULT_CONTROL);
    if (data.length < MIN_REQUEST_BYTES || request.replyPort === IMMEDIATE_PORT) return;
    if (!this.canTake(from) || this.latestWith(from)?.absorbs(request)) return;
    this.begin(from, request, (exchange) => this.converse(exchange));
  }

  private begin(from: Address, request: Request, converse: (exchange: ClientExchange) => Promise<void>): void {
    // A client that asks something new has given up on the last thing, as after Escape or Break.
    this.latestWith(from)?.abandon();
    const [holder, visitor] = [this.socket.holderOf(from)!, this.sessions.visitorAt(from)];
    const exchange = new ClientExchange(this.station, this.memory, from, holder, visitor, request);
    const open = this.exchanges.get(from) ?? [];
    open.push(exchange);
    this.exchanges.set(from, open);
    void converse(exchange)
      .catch((error: unknown) => this.refuseFaulty(exchange, error))
      .finally(() => {
        exchange.finish();
        open.splice(open.indexOf(exchange), 1);
        if (open.length === 0) this.exchanges.delete(from);
      });
  }

  /** Whatever goes wrong with one request ends that request alone. */
  private async refuseFaulty(exchange: ClientExchange, error: unknown): Promise<void> {
    if (exchange.abandoned) return;
    this.faulted.emit(
      `The file server failed on a request from station ${formatAddress(exchange.address)}: ${messageOf(error)}`,
    );
    await exchange.reply(errorReply(new ServerError("discFault"))).catch(() => {});
  }

  private async converse(exchange: ClientExchange): Promise<void> {
    const answer = await this.answer(exchange);
    // Any reply moves the client's sequence on, which a deposed host cannot tell its successor.
    if (SEQUENCED.includes(exchange.request.functionCode) && isRefusal(answer, "discChanged")) return;
    if (answer instanceof Uint8Array) await exchange.reply(answer);
    else await this.transfer(exchange, answer, false);
  }

  /** Doing the request again changes nothing: the sequence bit sees to that for the two that move a pointer. */
  private async resume(exchange: ClientExchange, { first }: Unfinished): Promise<void> {
    const answer = await this.answer(exchange);
    if (answer instanceof Uint8Array || !sameBytes(answer.first, first)) return;
    await this.transfer(exchange, answer, true);
  }

  private answer(exchange: ClientExchange): Promise<Answer> {
    const { request } = exchange;
    return this.inTurn(exchange, async () => {
      const logsOn = request.functionCode === COMMAND_LINE && isLogOn(request.text());
      if (logsOn) await exchange.learnMachineType();
      await this.prepare?.();
      return this.service.transact(exchange, request, perform);
    });
  }

  private async transfer(exchange: ClientExchange, answer: Download | Upload, resumed: boolean): Promise<void> {
    const transact = <T>(work: (job: Job) => Promise<T>): Promise<T | Uint8Array> =>
      this.service.transact(exchange, exchange.request, work);
    if ("data" in answer) {
      // A reader waits for neither commit. Both are in the queue before its next request can be. They matter
      // only to a takeover, so the read goes on if they fail.
      const noted = isResumable(answer, exchange.blockBytes) && !exchange.abandoned;
      if (noted) transact(async (job) => noteUnfinished(job, answer)).catch(() => {});
      await exchange.download(answer, resumed);
      if (noted && !exchange.abandoned) transact(async () => {}).catch(() => {});
      return;
    }
    const data = await exchange.upload(answer, resumed);
    if (!data) return;
    if (data.length > answer.size) return exchange.reply(errorReply(new ServerError("tooMuchData")));
    const finish = (job: Job): Promise<Uint8Array> => checkMayAsk(job).then(() => answer.finish(job, data));
    await exchange.reply(await this.inTurn(exchange, () => transact(finish)));
  }

  private async inTurn<T>({ address }: ClientExchange, work: () => Promise<T>): Promise<T> {
    this.waiting.add(address);
    try {
      return await work();
    } finally {
      this.waiting.delete(address);
    }
  }
}
