import { type Check, flag, listOf, nullable, number, oneOf, optional, shape, text, whole } from "../../base/check.ts";
import type { PeerStatus } from "./uplink-status.ts";

export const checkPeer: Check<PeerStatus> = shape<PeerStatus>({
  name: text(),
  label: text(),
  state: oneOf("connected", "connecting", "away", "disconnected"),
  reason: text(),
  roundTripMs: nullable(number),
  stations: listOf(whole(0xffff)),
  owner: optional(flag),
});
