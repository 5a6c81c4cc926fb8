// The space that the owner has allowed a user. An object is paid for by whoever last made or enlarged it, and they have
// the space back whoever deletes it.

import { ServerError } from "../errors.ts";
import type { Tree } from "./tree.ts";
import { findUser, putUser } from "./users.ts";

const MAX_FREE_BYTES = 0xffffffff;

/** Takes what the transaction has used from each payer's allowance, and gives back what it has freed. */
export async function chargeAllowances({ draft, charges, user: caller }: Tree): Promise<void> {
  for (const [name, bytes] of charges) {
    const user = bytes !== 0 && (await findUser(draft, name));
    if (!user || user.freeBytes === null) continue;
    // The owner may always put back what was deleted.
    if (bytes > user.freeBytes && caller) throw new ServerError("insufficientSpace");
    await putUser(draft, { ...user, freeBytes: Math.max(0, Math.min(user.freeBytes - bytes, MAX_FREE_BYTES)) });
  }
}
