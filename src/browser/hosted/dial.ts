import type { Lifetime } from "../../base/lifetime.ts";
import { dialSocket } from "../dial-socket.ts";
import { serverUrl } from "../site.ts";

const ANSWER_WITHIN_MS = 5000;

export type SocketDial = (attempt: Lifetime) => Promise<{ channel: WebSocket }>;

/**
 * After the first time, opens a WebSocket only once the site answers. Firefox makes a page wait longer after each
 * socket that fails, up to a minute, which would outlast the server's return.
 */
export function patientDial(url: URL): SocketDial {
  let tries = 0;
  return async (attempt) => {
    if (tries++ > 0) {
      const request = { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(ANSWER_WITHIN_MS) } as const;
      const response = await attempt.during(fetch(serverUrl("site.json"), request).catch(() => null));
      if (!response?.ok) throw new Error("It does not answer.");
    }
    return dialSocket(url, attempt);
  };
}
