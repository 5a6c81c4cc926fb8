// The secret in the fragment of the owner's link.

import { Lifetime } from "../../base/lifetime.ts";
import { NetworkRoute, OWNER_PARAMETER } from "../../hosted/addresses.ts";
import { dialSocket } from "../dial-socket.ts";
import type { SocketDial } from "./dial.ts";
import type { Keys } from "./keys.ts";
import { callAsOwner } from "./owner-connection.ts";

const FAILURES = {
  refused: "That is not this network's owner's link. The server prints the right one when it starts.",
  lost: "The owner's link could not be checked, because the server does not answer. Open it again.",
  version: "The owner's link could not be checked, because the server has been upgraded. Open it again.",
};

/**
 * Takes the secret out of the address bar, where a class could read it. It is kept only once the server has accepted
 * it, so that a stranger's link cannot replace the real one.
 */
export async function takeOwnerLink(keys: Keys, notify: (text: string) => void): Promise<void> {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const secret = fragment.get(OWNER_PARAMETER)?.trim().toLowerCase();
  if (secret === undefined) return;
  fragment.delete(OWNER_PARAMETER);
  history.replaceState(history.state, "", Object.assign(new URL(location.href), { hash: `${fragment}` }));
  const call = new Lifetime();
  const dial: SocketDial = (attempt) => dialSocket(keys.addressOf(NetworkRoute.calls, "ws"), attempt);
  const ending = await callAsOwner(dial, secret, call, () => call.end());
  if (call.ended) keys.set("owner", secret);
  else notify(FAILURES[ending]);
}
