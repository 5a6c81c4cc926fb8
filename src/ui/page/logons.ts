// Who last logged on at each station, as heard on the wire. That works for a guest too, who cannot ask the file server.

import { textAt } from "../../base/bytes.ts";
import type { OwnFrame } from "../../board/networked-board.ts";
import type { Address } from "../../econet/address.ts";
import { decodeFrame, Step } from "../../econet/frame.ts";

/** A request is a reply port, a function code and three handles. Function 0 is followed by a command line. */
const [FUNCTION_AT, COMMAND_AT] = [1, 5];
const LONGEST_LOGON_FRAME = 100;
const LOG_ON = /^[ *]*(?:I ?AM|I ?A?\.|LOGON) *(?:\d[\d.]* +)?"?([^ "\r]+)/i;
/** The command code and the return code of the reply. */
const LOGGED_ON = "\x05\x00";

export class Logons {
  private readonly asked = new Map<Address, { server: Address; user: string }>();
  private readonly users = new Map<Address, string>();

  /** The logon may have ended since, which only a command can tell. */
  userAt(station: Address): string | undefined {
    return this.users.get(station);
  }

  /** For a machine that has just started, or has resumed with this logon. */
  reset(station: Address, user?: string | null): void {
    if (user) this.users.set(station, user);
    else this.users.delete(station);
  }

  /** `isOwn` keeps out the stations of others, of which there may be any number. */
  hear(message: OwnFrame, isOwn: (station: Address) => boolean): void {
    if (message.step !== Step.data || message.bytes.length > LONGEST_LOGON_FRAME) return;
    const { from, to } = message;
    const payload = decodeFrame(message.bytes)?.payload;
    if (!payload) return;
    const request = this.asked.get(to);
    if (request?.server === from) {
      this.asked.delete(to);
      if (textAt(payload, 0, LOGGED_ON.length) === LOGGED_ON) this.users.set(to, request.user);
    } else if (isOwn(from) && payload[FUNCTION_AT] === 0) {
      const user = LOG_ON.exec(textAt(payload, COMMAND_AT, payload.length))?.[1];
      if (user) this.asked.set(from, { server: to, user: user.toUpperCase() });
    }
  }
}
