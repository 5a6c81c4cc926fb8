// A room's link to an AUN gateway.

import { noticesFor } from "../../aun/notices.ts";
import { GATEWAY, GATEWAY_END, receiveRows } from "../../aun/page-link.ts";
import type { StatusRow } from "../../aun/status.ts";
import type { Cancel } from "../../base/clock.ts";
import type { Lifetime } from "../../base/lifetime.ts";
import { sharing } from "../../base/sharing.ts";
import type { Dial } from "../../wire/link/uplink.ts";
import { randomNodeId } from "../../wire/names.ts";
import { Connection, type Notify } from "../connection.ts";
import { dialSocket } from "../dial-socket.ts";
import { steadyClock } from "../page-room.ts";
import { applyProtection } from "../webrtc/protection.ts";
import { gatewayUrl } from "./address.ts";
import { GATEWAY_PROTOCOL, type GatewayStatus, gatewayWording } from "./status.ts";

/** A station does not wait longer than this for a gateway that is slow to answer. */
const READY_WITHIN_MS = 2000;
/** The gateway may hear of a station's number before the station's own page does. */
const SECOND_READING_MS = 1000;

interface GatewayUser {
  station(): number;
  notify: Notify;
}

const share = sharing<Connection<GatewayStatus>>();

/** Resolves once the room knows which numbers the far side has, or the gateway is slow. Rejects if `setting` is wrong. */
export async function linkGateway(room: string, setting: string, user: GatewayUser, lifetime: Lifetime): Promise<void> {
  const url = gatewayUrl(setting);
  const { thing: connection, release } = share(room, () => connect(room, url));
  lifetime.add(release);
  lifetime.add(connection.tell(user.notify));
  tellOfRows(connection, user, lifetime);
  await new Promise<void>((resolve) => {
    const cancelTimeout = steadyClock.after(READY_WITHIN_MS, resolve);
    void connection.settled().then(cancelTimeout).then(resolve);
  });
}

function connect(room: string, url: URL): Connection<GatewayStatus> {
  const connection = new Connection<GatewayStatus>(room, GATEWAY_PROTOCOL, gatewayWording);
  const advice = url.host === location.host ? "" : `. If it is running, it needs --aun-origin ${location.origin}`;
  connection.run((term, report) => {
    const key = connection.status.key ?? randomNodeId();
    const dial: Dial = (attempt) => dialSocket(new URL(`?${new URLSearchParams({ room, key })}`, url), attempt, advice);
    const uplink = connection.uplink(term, { dial, trust: GATEWAY, farEnd: GATEWAY_END });
    applyProtection(room, uplink.relay, term);
    let rows: StatusRow[] = [];
    const update = (): void => {
      const { status } = uplink;
      if (status.state === "connecting") return;
      report({ ...status, host: url.host, key, rows: status.state === "open" ? rows : undefined });
    };
    uplink.changed.add(update);
    uplink.joined.add((link) =>
      receiveRows(link, (latest) => {
        rows = latest;
        update();
      }),
    );
  });
  return connection;
}

/** Says once what the gateway's table means for one station. */
function tellOfRows(connection: Connection<GatewayStatus>, { station, notify }: GatewayUser, lifetime: Lifetime): void {
  let told: string[] = [];
  let cancelReading: Cancel | undefined;
  const read = (): void => {
    const notices = noticesFor(connection.status.rows ?? [], station());
    for (const notice of notices) if (!told.includes(notice)) notify(notice);
    told = notices;
  };
  const readTwice = (): void => {
    read();
    cancelReading?.();
    cancelReading = lifetime.after(steadyClock, SECOND_READING_MS, read);
  };
  lifetime.add(connection.changed.add(readTwice));
  read();
}
