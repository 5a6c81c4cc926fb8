import { type Address, stationOf } from "../econet/address.ts";
import { Immediate, IMMEDIATE_PORT } from "../econet/frame.ts";
import type { Exchange } from "../econet/socket.ts";
import type { AunStation } from "./aun-station.ts";
import { AUN_HEADER_BYTES, AunType } from "./datagram.ts";
import type { FarStation, SendDatagram } from "./far-station.ts";
import { decodeRawFrame, encodeRawFrame } from "./raw-frame.ts";
import type { RawStation } from "./raw-station.ts";

const MACHINE_TYPE_QUERY = Uint8Array.of(Immediate.machineType, IMMEDIATE_PORT, 0, 0, 0, 0);

export interface Dialects {
  aun(send: SendDatagram): AunStation;
  raw(): RawStation;
}

/**
 * The stand-in for a station whose file has no AUNMODE. It is answered in the form that it first uses. Until it has
 * spoken it is sent AUN, and whenever that has to be repeated, a raw machine-type query too.
 */
export class EitherStation implements FarStation {
  speaksRaw = false;
  private station: FarStation;
  private decided = false;
  private lastSent = "";

  constructor(
    private readonly address: Address,
    private readonly send: SendDatagram,
    private readonly dialects: Dialects,
  ) {
    this.station = dialects.aun((local, bytes) => this.sendAun(local, bytes));
  }

  scout(exchange: Exchange, frame: Uint8Array): void {
    this.station.scout(exchange, frame);
  }

  receive(local: Address, bytes: Uint8Array): boolean {
    // The header of an AUN datagram could also pass for a raw frame to one of the first few stations.
    const raw = !this.decided && bytes[0] > AunType.immediateNak && decodeRawFrame(bytes, this.address, local) !== null;
    if (raw) {
      this.station.close();
      this.station = this.dialects.raw();
      this.speaksRaw = true;
    }
    const understood = this.station.receive(local, bytes);
    this.decided ||= raw || understood;
    return understood;
  }

  close(): void {
    this.station.close();
  }

  private sendAun(local: Address, bytes: Uint8Array): void {
    this.send(local, bytes);
    if (this.decided || stationOf(this.address) <= AunType.immediateNak) return;
    const sent = bytes.subarray(0, AUN_HEADER_BYTES).join();
    if (sent === this.lastSent) {
      this.send(local, encodeRawFrame({ to: this.address, from: local, payload: MACHINE_TYPE_QUERY }, 0));
    }
    this.lastSent = sent;
  }
}
