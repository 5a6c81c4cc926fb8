// What a page asks of a machine happens in the order that it was asked.

import type { Machine } from "../../machine/machine.ts";

/** Of the machine's own time. A program need never take its keys, or end. */
const PATIENCE_MS = 2000;

export class Turns {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  /** How many characters were left when the machine last stopped taking them. */
  private stalledAt = 0;

  constructor(private readonly machine: Machine) {}

  /** The typist keeps its own order, so the next turn does not wait until the text has been taken. */
  async type(text: string): Promise<void> {
    const [typing] = await this.next(() => [this.machine.typist.type(text)]);
    await typing;
  }

  /** Lets earlier requests finish: their typing, and for `prompt` what they started too. */
  take<Result>(after: "typing" | "prompt", work: () => Result | Promise<Result>): Promise<Result> {
    const { machine } = this;
    const { typist } = machine;
    const isDone = (): boolean => typist.waiting === 0 && (after === "typing" || machine.atPrompt);
    let follows = this.waiting > 0 || (typist.waiting > 0 && typist.waiting !== this.stalledAt);
    return this.next(async () => {
      while (follows && !isDone()) {
        const before = typist.waiting;
        await machine.waitFor(isDone, PATIENCE_MS);
        follows = typist.waiting < before;
        this.stalledAt = typist.waiting;
      }
      return work();
    });
  }

  private next<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    this.waiting++;
    const done = this.last.then(work).finally(() => this.waiting--);
    this.last = done.catch(() => {});
    return done;
  }
}
