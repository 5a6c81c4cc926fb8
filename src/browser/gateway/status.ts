import { isRow, MAX_ROWS, type StatusRow } from "../../aun/status.ts";
import { listOf, optional, satisfying, shape, text } from "../../base/check.ts";
import type { UplinkStatus, Wording } from "../../wire/link/uplink-status.ts";
import type { StatusProtocol } from "../status-channel.ts";

const MAX_TEXT_LENGTH = 1000;

/** The extra fields are missing only while it is "connecting". */
export interface GatewayStatus extends UplinkStatus {
  /** The gateway's host and port. */
  host?: string;
  /** The next leader shows this to the gateway, which then drops the old link. */
  key?: string;
  /** The gateway's table, while the link is up. */
  rows?: StatusRow[];
}

/** As released. It has `rows` or else `problem`, which has no full stop. */
const checkMessage = shape<{ host: string; key: string; rows?: StatusRow[]; problem?: string }>({
  host: text(MAX_TEXT_LENGTH),
  key: text(MAX_TEXT_LENGTH),
  rows: optional(listOf(satisfying<StatusRow>("stations and their places", isRow), MAX_ROWS)),
  problem: optional(text(MAX_TEXT_LENGTH)),
});

export const GATEWAY_PROTOCOL: StatusProtocol<GatewayStatus> = {
  role: "gateway",
  takeoverDelayMs: 0,
  ask: "ask",
  resign: null,
  encode: ({ host, key, rows, problem }) => (rows ? { host, key, rows } : { host, key, problem: problem.slice(0, -1) }),
  decode(message) {
    const { problem, ...rest } = checkMessage(message);
    return { ...rest, state: rest.rows ? "open" : "away", problem: problem ? `${problem}.` : "", peers: [] };
  },
};

export function gatewayWording({ host }: GatewayStatus): Wording {
  return { up: `Linked to the AUN gateway at ${host}.`, down: `No link to the AUN gateway at ${host}.` };
}
