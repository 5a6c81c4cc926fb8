import { AunStation } from "../../aun/aun-station.ts";
import { acornIpOf, addressOfAcornIp, AUN_PORT, AunType, decodeDatagram } from "../../aun/datagram.ts";
import { type Address, BROADCAST } from "../../econet/address.ts";
import type { Socket } from "../../econet/socket.ts";
import type { Lan, UdpDatagram } from "../w5300/lan.ts";
import type { Reception, W5300 } from "../w5300/w5300.ts";

/** A locally administered Ethernet address, with a station's address in its last two bytes. */
const HARDWARE_PREFIX = 0x020000000000;

export interface CardTraffic extends UdpDatagram {
  /** From the card, and not to it. */
  outward: boolean;
  /** The first three are for outward datagrams. */
  fate: "sent" | "not AUN" | "unreachable" | Reception;
}

/** A room as a W5300's Ethernet. Each station is a host at `1.0.net.station` that speaks AUN on port 32768. */
export class AunLan implements Lan {
  private link: { chip: W5300; translation: AunStation } | null = null;

  constructor(
    private readonly socket: Socket,
    private readonly passed: (traffic: CardTraffic) => void,
  ) {}

  /** To the room the chip is the socket's station, whatever address its program gives it. */
  connect(chip: W5300): void {
    this.link = { chip, translation: AunStation.plugInto(this.socket, (from, data) => this.deliver(from, data)) };
  }

  resolve(ip: string): number | null {
    const address = this.stationAt(ip);
    return address === null ? null : HARDWARE_PREFIX + address;
  }

  /** Later, so that no answer can reach the chip in the middle of its own command. */
  send(datagram: UdpDatagram): void {
    queueMicrotask(() => this.link && this.passed({ ...datagram, outward: true, fate: this.forward(datagram) }));
  }

  close(): void {
    this.link?.translation.close();
    this.link = null;
  }

  private stationAt(ip: string): Address | null {
    const address = addressOfAcornIp(ip);
    return address !== null && address !== this.socket.address && this.socket.holderOf(address) ? address : null;
  }

  private forward({ to, broadcast, data }: UdpDatagram): CardTraffic["fate"] {
    const address = broadcast ? BROADCAST : this.stationAt(to.ip);
    if (address === null) return "unreachable";
    if (to.port !== AUN_PORT) {
      if (!broadcast) this.link?.chip.receivePortUnreachable(to);
      return "not AUN";
    }
    if (broadcast && decodeDatagram(data)?.type !== AunType.broadcast) return "not AUN";
    return this.link?.translation.receive(address, data) ? "sent" : "not AUN";
  }

  private deliver(sender: Address, data: Uint8Array): void {
    if (!this.link) return;
    const { chip } = this.link;
    const datagram = {
      from: { ip: acornIpOf(sender), port: AUN_PORT },
      to: { ip: chip.ip, port: AUN_PORT },
      broadcast: data[0] === AunType.broadcast,
      data,
    };
    this.passed({ ...datagram, outward: false, fate: chip.receive(datagram) });
  }
}
