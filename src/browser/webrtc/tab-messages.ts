// What the tab that holds an invitation's connections tells the others, as it was released.

import { listOf, oneOf, optional, shape, text } from "../../base/check.ts";
import { checkPeer } from "../../wire/link/check-peer.ts";
import type { UplinkStatus } from "../../wire/link/uplink-status.ts";
import type { Announced } from "../connection.ts";
import type { StatusProtocol } from "../status-channel.ts";

const TO_RELEASED = { connecting: "starting", open: "open", away: "failing", refused: "ended", locked: "ended" };
const FROM_RELEASED = { starting: "connecting", open: "open", failing: "away", ended: "refused" } as const;

const checkMessage = shape({
  type: oneOf("report"),
  report: shape({ state: oneOf("starting", "open", "failing", "ended"), problem: text(), peers: listOf(checkPeer) }),
  notice: optional(text()),
});

export const PEERS_PROTOCOL: StatusProtocol<Announced<UplinkStatus>> = {
  role: "peers",
  // Taking over cuts every connection.
  takeoverDelayMs: 5000,
  ask: { type: "ask" },
  resign: { type: "resign" },
  encode: ({ state, problem, peers, notice }) => ({
    type: "report",
    report: { state: TO_RELEASED[state], problem, peers },
    notice,
  }),
  decode(message) {
    const { report, notice } = checkMessage(message);
    return { ...report, state: FROM_RELEASED[report.state], notice };
  },
};
