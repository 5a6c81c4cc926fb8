import type { Clock } from "../base/clock.ts";
import { Tries, type Visitor } from "../base/fair-shares.ts";
import { sign } from "../wire/link/admission.ts";
import { NO_PASS } from "./addresses.ts";

export type PasswordAnswer = { pass: string } | { waitMs: number } | "wrong";

/** Gives the pass for the password. A pass cannot be guessed, so a browser that has it is never slowed. */
export class PasswordCheck {
  /** Changes with the password, and with the owner's secret. */
  readonly pass: string;
  private readonly tries: Tries;

  constructor(
    password: string | undefined,
    private readonly ownerSecret: string,
    clock: Clock,
  ) {
    this.pass = password === undefined ? NO_PASS : this.passFor(password);
    this.tries = new Tries(clock);
  }

  try(guess: string, visitor: Visitor): PasswordAnswer {
    const waitMs = this.tries.waitMs(visitor);
    if (waitMs > 0) return { waitMs };
    if (this.pass === NO_PASS || this.passFor(guess) === this.pass) return { pass: this.pass };
    this.tries.countWrong(visitor);
    return "wrong";
  }

  /** Keyboards differ in how they spell an accent, and a pasted password often brings a space. */
  private passFor(password: string): string {
    return sign(this.ownerSecret, "pass", password.trim().normalize("NFC"));
  }
}
