import type { Clock } from "../../base/clock.ts";
import { Tries, type Visitor } from "../../base/fair-shares.ts";
import { foldName } from "../disc.ts";
import { ServerError } from "../errors.ts";
import type { User } from "../storage/users.ts";

/** Each user's password has tries of its own, so that guessing at one keeps nobody from another. */
export class PasswordTries {
  private readonly byUser = new Map<string, Tries>();

  constructor(private readonly clock: Clock) {}

  /** Refuses a wrong password, and any from a visitor who has had its share of wrong ones. */
  check(user: User, typed: string, visitor: Visitor | null): void {
    const isRight = foldName(typed) === foldName(user.password);
    if (visitor && user.password !== "") {
      const tries = this.byUser.get(user.name) ?? new Tries(this.clock);
      this.byUser.set(user.name, tries);
      const seconds = Math.ceil(tries.waitMs(visitor) / 1000);
      if (seconds > 0) throw new ServerError("insufficientPrivilege", `: too many wrong passwords; wait ${seconds} s`);
      if (!isRight) tries.countWrong(visitor);
    }
    if (!isRight) throw new ServerError("wrongPassword");
  }
}
