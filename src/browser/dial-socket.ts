import { sleep } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import { explainNoAnswer } from "./local-network.ts";
import { steadyClock } from "./page-room.ts";

const CONNECT_TIMEOUT_MS = 10_000;

/**
 * Opens a WebSocket, as a `Dial` does. A browser seldom says why one failed, so `advice` follows "It does not answer".
 */
export async function dialSocket(url: URL, attempt: Lifetime, advice: string = ""): Promise<{ channel: WebSocket }> {
  const opening = new Lifetime(attempt);
  let isBlocked = false;
  const noteBlock = ({ blockedURI, disposition }: SecurityPolicyViolationEvent): void => {
    isBlocked ||= disposition === "enforce" && blockedURI.startsWith(url.origin);
  };
  document.addEventListener("securitypolicyviolation", noteBlock, { signal: opening.signal });
  try {
    return { channel: await opening.during(open(url, opening)) };
  } catch (cause) {
    // The violation is reported in a task of its own.
    await sleep(steadyClock, 0);
    const problem = isBlocked
      ? `This page's Content-Security-Policy does not allow the connection. Its connect-src needs ${url.origin}`
      : (cause as Error).name === "SecurityError"
        ? "This page may not connect there. An https: page can use only wss: or 127.0.0.1"
        : await explainNoAnswer(url, `It does not answer${advice}`);
    throw new Error(`${problem}.`, { cause });
  } finally {
    opening.end();
  }
}

function open(url: URL, opening: Lifetime): Promise<WebSocket> {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(url);
    opening.add(() => socket.readyState === WebSocket.CONNECTING && socket.close());
    opening.after(steadyClock, CONNECT_TIMEOUT_MS, () => socket.close());
    socket.addEventListener("open", () => resolve(socket), { signal: opening.signal });
    // Every failure fires `error`, and one that a policy causes never fires `close`.
    socket.addEventListener("error", reject, { signal: opening.signal });
  });
}
