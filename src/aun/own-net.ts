import { FILE_SERVER_STATION, PRINT_SERVER_STATION } from "../econet/address.ts";
import type { AunConfig } from "./config.ts";
import { massaged } from "./directory.ts";
import { withLastOctet } from "./endpoint.ts";
import { probe, type Udp } from "./udp.ts";

const SERVERS = [FILE_SERVER_STATION, PRINT_SERVER_STATION];

/**
 * What the files call the room's net; 0 if they give it no other name. With no `DEFAULTNET` and no line on net 0 it is,
 * as for BeebEm, the net of the first line that can be listened on.
 */
export async function findOwnNet(config: AunConfig, udp: Udp): Promise<number> {
  const { defaultNet, stations, nets } = config;
  if (defaultNet !== null) return massaged(config, defaultNet);
  if (!stations.some(({ net }) => massaged(config, net) === 0)) {
    // A free server's line most likely belongs to a program that has yet to start.
    const serversLast = stations.toSorted((a, b) => +SERVERS.includes(a.station) - +SERVERS.includes(b.station));
    for (const line of serversLast) if ((await probe(udp, line)) === "free") return massaged(config, line.net);
  }
  const subnets = udp.ownIps.map((ip) => withLastOctet(ip, 0));
  return massaged(config, nets.find(({ by, ip }) => by === "octet" && subnets.includes(ip))?.net ?? 0);
}
