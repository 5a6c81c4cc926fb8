import { FILE_SERVER_STATION, PRINT_SERVER_STATION } from "../econet/address.ts";
import { EVERY_NET_SEAT } from "../wire/roster.ts";
import type { LineState, StatusRow } from "./status.ts";

const SERVERS = new Map([
  [`${FILE_SERVER_STATION}`, "file server"],
  [`${PRINT_SERVER_STATION}`, "print server"],
]);
const USURPERS: Partial<Record<LineState, string>> = {
  held: "another program",
  remote: "another computer",
  elsewhere: "another browser",
};

/** What the user of a station should be told about the gateway's table. */
export function noticesFor(rows: StatusRow[], station?: number): string[] {
  // A GATEWAY learns of stations by itself.
  const needsLine = !rows.some(({ name }) => name === EVERY_NET_SEAT);
  return rows.flatMap(({ name, place, state }) => {
    const server = SERVERS.get(name);
    const own = name === `${station}`;
    if (state === "unreachable" && (own || server)) {
      return `Station ${name} is listed at ${place}, which the AUN gateway cannot use until it is started with --host.`;
    }
    if (server && USURPERS[state]) {
      return `Station ${name} is ${USURPERS[state]}${place && `, at ${place}`}, so the built-in ${server} has stepped aside.`;
    }
    if (own && state === "unlisted" && needsLine) {
      return `Station ${name} has no line in the AUN gateway's Econet.cfg, so most AUN programs will ignore it.`;
    }
    return [];
  });
}
