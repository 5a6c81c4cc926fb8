import type { Clock } from "../base/clock.ts";
import { TokenBucket } from "../base/token-bucket.ts";
import { sign } from "../wire/link/admission.ts";
import { NO_PASS } from "./addresses.ts";

/** A class behind one address can mistype a few times before anybody has to wait. */
const WRONG_FROM_ONE_ADDRESS = { perSecond: 1 / 5, burst: 10 };
const WRONG_FROM_ALL = { perSecond: 2, burst: 100 };

export type PasswordAnswer = { pass: string } | { waitMs: number } | "wrong";

/** Gives the pass for the password. A pass cannot be guessed, so a browser that has it is never slowed. */
export class PasswordCheck {
  /** Changes with the password, and with the owner's secret. */
  readonly pass: string;
  private readonly byAddress: TokenBucket;
  private readonly overall: TokenBucket;

  constructor(
    password: string | undefined,
    private readonly ownerSecret: string,
    clock: Clock,
  ) {
    this.pass = password === undefined ? NO_PASS : this.passFor(password);
    this.byAddress = new TokenBucket(clock, WRONG_FROM_ONE_ADDRESS);
    this.overall = new TokenBucket(clock, WRONG_FROM_ALL);
  }

  /** A caller who must wait is not told whether the guess was right. */
  try(guess: string, address: string): PasswordAnswer {
    const waitMs = Math.max(this.byAddress.waitMs(1, address), this.overall.waitMs(1));
    if (waitMs > 0) return { waitMs };
    if (this.pass === NO_PASS || this.passFor(guess) === this.pass) return { pass: this.pass };
    this.byAddress.spend(1, address);
    this.overall.spend(1);
    return "wrong";
  }

  /** Keyboards differ in how they spell an accent, and a pasted password often brings a space. */
  private passFor(password: string): string {
    return sign(this.ownerSecret, "pass", password.trim().normalize("NFC"));
  }
}
