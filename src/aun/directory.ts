import { type Address, addressOf, formatAddress, isStationNumber, netOf, stationOf } from "../econet/address.ts";
import { type AunConfig, LAST_NET, type WholeNet } from "./config.ts";
import { type Endpoint, formatEndpoint, lastOctetOf, withLastOctet } from "./endpoint.ts";

/** Nets from here up are AUN's, and those below are Econets. */
const FIRST_AUN_NET = 128;
const ECONET_NUMBERS = Array.from({ length: FIRST_AUN_NET - 1 }, (_, index) => index + 1);

/** With `MASSAGENETS`, nets n and n + 128 are one. */
export function massaged(config: AunConfig, net: number): number {
  return config.massageNets ? net % FIRST_AUN_NET : net;
}

function endpointIn({ ip, port, by }: WholeNet, station: number): Endpoint {
  return by === "octet" ? { ip: withLastOctet(ip, station), port } : { ip, port: port + station };
}

/** Who is where. Addresses are as the room sees them, with its own net as 0. */
export class Directory {
  /** The stations that have lines of their own. */
  readonly listed = new Map<Address, Endpoint>();
  readonly learned = new Map<Address, Endpoint>();
  readonly wholeNets = new Map<number, WholeNet>();
  readonly warnings: string[] = [];
  private readonly addresses = new Map<string, Address>();

  /** `ownNet` is what the far side calls the room's net; 0 if it has no other name. */
  constructor(
    readonly config: AunConfig,
    readonly ownNet: number,
  ) {
    for (const { net, station, ip, port } of config.stations) {
      this.listed.set(addressOf(this.seenNet(net), station), { ip, port });
    }
    for (const [address, endpoint] of this.listed) {
      const place = formatEndpoint(endpoint);
      const first = this.addresses.get(place);
      if (first === undefined) {
        this.addresses.set(place, address);
        continue;
      }
      this.listed.delete(address);
      this.warnings.push(`Station ${formatAddress(address)} is ignored: ${formatAddress(first)} is also at ${place}`);
    }
    for (const whole of config.nets) {
      const net = this.seenNet(whole.net);
      if (!this.wholeNets.has(net)) this.wholeNets.set(net, whole);
    }
  }

  /** The other nets that the files name. */
  get farNets(): number[] {
    const nets = new Set([...[...this.listed.keys()].map(netOf), ...this.wholeNets.keys()]);
    nets.delete(0);
    return [...nets];
  }

  /** What a bridge tells the room that its net is called. ANFS treats that number as 0, so it must hide no other net. */
  get bridgedNet(): number {
    const { farNets } = this;
    const unused = ECONET_NUMBERS.filter((net) => !farNets.includes(net));
    // The nets behind a GATEWAY are unknown, but people number them from 1.
    return this.ownNet || (unused.at(this.config.gateway ? -1 : 0) ?? 0);
  }

  /** What the room calls a net of the far side's. */
  seenNet(net: number): number {
    const plain = massaged(this.config, net);
    return plain === this.ownNet ? 0 : plain;
  }

  /** Where a station listens, unless it is behind the GATEWAY. */
  endpointOf(address: Address): Endpoint | undefined {
    const whole = isStationNumber(stationOf(address)) ? this.wholeNets.get(netOf(address)) : undefined;
    return this.listed.get(address) ?? this.learned.get(address) ?? (whole && endpointIn(whole, stationOf(address)));
  }

  isBehindGateway(address: Address): boolean {
    const net = netOf(address);
    const named = net === 0 ? this.ownNet !== 0 : net !== this.ownNet && net <= LAST_NET;
    return this.config.gateway !== null && named && isStationNumber(stationOf(address)) && !this.endpointOf(address);
  }

  addressAt(endpoint: Endpoint): Address | undefined {
    const place = formatEndpoint(endpoint);
    const known = this.addresses.get(place);
    if (known !== undefined) return known;
    for (const [net, whole] of this.wholeNets) {
      const station = whole.by === "octet" ? lastOctetOf(endpoint.ip) : endpoint.port - whole.port;
      const expected = isStationNumber(station) && this.endpointOf(addressOf(net, station));
      if (expected && formatEndpoint(expected) === place) return addressOf(net, station);
    }
    return undefined;
  }

  learn(address: Address, endpoint: Endpoint): void {
    this.learned.set(address, endpoint);
    this.addresses.set(formatEndpoint(endpoint), address);
  }

  forget(address: Address): void {
    const endpoint = this.learned.get(address);
    if (endpoint) this.addresses.delete(formatEndpoint(endpoint));
    this.learned.delete(address);
  }
}
