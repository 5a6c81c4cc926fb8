// When an <econet-station> starts, stops and starts again.
//
// Each start is due, then starting, and then running or failed. Stopping ends its session and makes another start due,
// which begins as soon as the element is in a page and somebody wants it on. A call that needs the machine goes through
// `use`. It waits for a running session, through restarts if need be, and then belongs to that one: it rejects with the
// reason if the session ends first, or if the element leaves the page while it waits.

import { Lifetime } from "../../base/lifetime.ts";
import type { StationEvent } from "../../board/networked-board.ts";
import type { StationSettings } from "../../browser/settings.ts";
import { onPage } from "./saved-network/members.ts";
import type { Keeper } from "./keeper.ts";
import type { Origin, SessionHost, StationSession } from "./session.ts";

export interface PowerHost extends SessionHost {
  /** Throws if one is wrong. */
  readSettings(): StationSettings;
  started(): void;
  stopped(): void;
  failed(error: Error): void;
}

let emulator: Promise<typeof import("./session.ts")> | undefined;

/** Stations share the promise, and so start in page order, which separate imports would not keep. */
function loadEmulator(): Promise<typeof import("./session.ts")> {
  return (emulator ??= import("./session.ts").catch((cause: Error) => {
    emulator = undefined;
    throw new Error(`The emulator could not be loaded, so reload the page. ${cause.message}`, { cause });
  }));
}

/** One start's outcome. A later start settles an earlier one that is still open. */
class Start {
  readonly lifetime = new Lifetime();
  readonly running: Promise<StationSession>;
  readonly ready: Promise<void>;
  state: "due" | "starting" | "running" | "failed" = "due";
  resolve!: (outcome: StationSession | Promise<StationSession>) => void;
  reject!: (error: Error) => void;

  constructor() {
    this.running = new Promise((resolve, reject) => Object.assign(this, { resolve, reject }));
    this.ready = this.running.then(() => {});
    // The element shows the reason, so a page need not look at this promise.
    this.ready.catch(() => {});
  }
}

/** How the page's own code reaches into an element. */
export const powers = new WeakMap<Element, Power>();

export class Power {
  /** When a script or a drop last wanted the machine, by `performance.now`. */
  wokenMs = 0;
  keeper: Keeper | undefined;
  /** There is one while it is starting or running. */
  session: StationSession | undefined;
  private start = new Start();
  /** Once it has been switched on, the `start` setting has no more to say. */
  private wanted = false;
  /** An element that has yet to be put in a page has not left one. */
  private stay = new Lifetime();

  constructor(readonly host: PowerHost) {
    powers.set(host.element, this);
  }

  get state(): Start["state"] {
    return this.start.state;
  }

  get ready(): Promise<void> {
    return this.start.ready;
  }

  async use<Result>(work: (session: StationSession) => Result | Promise<Result>): Promise<Result> {
    const session = await this.stay.during(this.start.running);
    session.lifetime.signal.throwIfAborted();
    return session.lifetime.during(work(session));
  }

  switchOn(): void {
    this.wanted = true;
    if (this.state === "failed") this.stop("The station was restarted");
    if (this.state === "due") this.host.view.poster.show("starting");
    this.startSoon();
  }

  /** Switches on a machine that is waiting for a click or to be seen, but not one that has failed. */
  wake(): void {
    this.wokenMs = performance.now();
    if (!this.wanted && this.state === "due") this.switchOn();
  }

  restart(reason: string): void {
    this.stop(reason);
    this.startSoon();
  }

  enterPage(): void {
    if (this.stay.ended) this.stay = new Lifetime();
    onPage.add(this);
    this.startSoon();
  }

  leavePage(): void {
    const reason = "The station was removed from the page";
    onPage.delete(this);
    this.stay.end(reason);
    this.stop(reason);
  }

  /** After whatever else the page is setting. */
  startSoon(): void {
    queueMicrotask(() => this.host.element.isConnected && this.state === "due" && void this.run(this.start));
  }

  private stop(reason: string): void {
    const previous = this.start;
    if (previous.state === "due") return;
    this.keeper?.stopping();
    previous.lifetime.end(reason);
    this.session = undefined;
    this.host.stopped();
    this.start = new Start();
    previous.resolve(this.start.running);
  }

  private async run(start: Start): Promise<void> {
    const { view } = this.host;
    view.clear();
    try {
      const settings = this.host.readSettings();
      // A meeting asks for a click of its own.
      this.wanted ||=
        !!settings.meet || settings.start === "load" || (settings.start === "visible" && !!view.inViewport);
      view.poster.show(this.wanted ? "starting" : "off", settings.model);
      if (!this.wanted) return;
      start.state = "starting";
      const attend =
        settings.meet && (await (await import("./meeting/ask.ts")).askToMeet(this, settings, start.lifetime));
      const kept = this.keptOrigin(settings);
      const { StationSession } = await loadEmulator();
      if (start.lifetime.ended) return;
      const host = { ...this.host, hear: (event: StationEvent) => this.hear(event) };
      const session = (this.session = new StationSession(host, settings, new Lifetime(start.lifetime)));
      if (attend) attend(session);
      const origin = settings.snapshot
        ? import("./saved-network/snapshot.ts").then(({ originInSnapshot }) => originInSnapshot(this, session))
        : kept;
      await session.start(origin);
      if (session.lifetime.ended) return;
      start.state = "running";
      start.resolve(session);
      this.keeper?.started(session);
      session.runScripts();
      this.host.started();
    } catch (error) {
      if (!start.lifetime.ended && start.state !== "failed") this.fail(error as Error);
    }
  }

  /** The station can start without its keeper. */
  private async keptOrigin(settings: StationSettings): Promise<Origin | undefined> {
    const fail = (): void => this.host.advise({ text: "This machine cannot be kept or resumed: reload the page." });
    if (settings.resume) await import("./keeper.ts").then(({ keeperOf }) => keeperOf(this), fail);
    return this.keeper?.originFor(settings);
  }

  private hear(event: StationEvent): void {
    if (event.type === "error" && event.fatal) this.fail(new Error(event.text));
    else this.host.hear(event);
  }

  private fail(error: Error): void {
    const { start, session } = this;
    start.state = "failed";
    this.keeper?.stopping();
    if (error.name === "SeatTakenError") session?.whenNumberIsFree(start.lifetime, () => this.switchOn());
    session?.lifetime.end(error);
    this.session = undefined;
    start.reject(error);
    this.host.view.poster.show("failed");
    this.host.failed(error);
  }
}
