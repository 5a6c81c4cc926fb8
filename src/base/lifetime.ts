// How everything ends. Whatever makes a Worker, listener, timer or room holds a `Lifetime`, and hands it each of those
// as it is made. Ending the lifetime undoes them, newest first, and rejects the calls that were waiting on it.

import type { Cancel, Clock } from "./clock.ts";

export class Lifetime {
  private readonly controller = new AbortController();
  private readonly undos = new Set<Cancel>();

  /** It ends with `parent` at the latest, and for the same reason. */
  constructor(parent?: Lifetime) {
    if (parent) this.add(parent.add(() => this.end(parent.signal.reason)));
  }

  /** For `addEventListener`, `fetch` and `throwIfAborted`. */
  get signal(): AbortSignal {
    return this.controller.signal;
  }

  get ended(): boolean {
    return this.signal.aborted;
  }

  /** Runs `undo` at the end, or now if that has passed. Gives a way to run it sooner instead. */
  add(undo: Cancel): Cancel {
    const once = (): void => void (this.undos.delete(once) && undo());
    this.undos.add(once);
    if (this.ended) once();
    return once;
  }

  own<Thing extends { close(): unknown }>(thing: Thing): Thing {
    this.add(() => thing.close());
    return thing;
  }

  after(clock: Clock, delayMs: number, action: () => void): Cancel {
    const cancel = this.add(
      clock.after(delayMs, () => {
        cancel();
        action();
      }),
    );
    return cancel;
  }

  /** Resolves after the delay, or at the end if that is sooner. */
  sleep(clock: Clock, delayMs: number): Promise<void> {
    return new Promise((resolve) => this.after(clock, delayMs, this.add(resolve)));
  }

  /** Settles as `work` does, unless the end comes first. */
  during<Result>(work: Result | Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const forget = this.add(() => this.ended && reject(this.signal.reason));
      void Promise.resolve(work).then(resolve, reject).finally(forget);
    });
  }

  /** Waiting calls reject with `reason`. Text, such as "The room was closed", becomes an `AbortError`. */
  end(reason: string | Error = "It was closed"): void {
    if (this.ended) return;
    this.controller.abort(typeof reason === "string" ? new DOMException(reason, "AbortError") : reason);
    for (const undo of [...this.undos].reverse()) undo();
  }
}
