import { Lifetime } from "../base/lifetime.ts";
import type { Address } from "../econet/address.ts";
import type { Cancel, Clock } from "../base/clock.ts";
import { Listeners } from "../base/listeners.ts";
import type { Exchange, Holder, Socket, SocketListener } from "../econet/socket.ts";
import type { Claim } from "./message.ts";
import { addressOfSeat, type Roster } from "./roster.ts";
import type { Switchboard } from "./switchboard.ts";

/** A claim that this node has made, and the socket that goes with it. */
export class Seat implements Socket {
  /** 0 for a seat that is not one station's. */
  readonly address: Address;
  readonly clock: Clock;
  /** An older claim has come to light, and the seat is no longer ours. */
  readonly lost = new Listeners();
  listener: SocketListener | null = null;
  readonly lifetime = new Lifetime();

  constructor(
    readonly claim: Claim,
    private readonly roster: Roster,
    private readonly switchboard: Switchboard,
    withdraw: () => void,
  ) {
    this.address = addressOfSeat(claim.seat) ?? 0;
    this.clock = switchboard.clock;
    this.lifetime.add(withdraw);
    this.lifetime.add(() => switchboard.unplug(this));
  }

  get held(): boolean {
    return !this.lifetime.ended;
  }

  begin(to: Address, scout: Uint8Array, from: Address = this.address): Exchange {
    return this.held ? this.switchboard.begin(this, from, to, scout) : unanswered(from, to);
  }

  broadcast(frame: Uint8Array, from: Address = this.address): void {
    if (this.held) this.switchboard.broadcast(from, frame);
  }

  holderOf(address: Address): Holder | undefined {
    return this.roster.holderOf(address);
  }

  onHoldersChanged(listener: () => void): Cancel {
    return this.roster.changed.add(listener);
  }

  release(): void {
    this.lifetime.end("The station number was given up");
  }
}

/** A seat that has been given up must not speak under a number that may now be somebody else's. */
function unanswered(local: Address, peer: Address): Exchange {
  const ignore = (): void => {};
  const exchange: Exchange = {
    local,
    peer,
    frames: 1,
    over: true,
    listener: null,
    send: ignore,
    sendPart: ignore,
    release: ignore,
  };
  queueMicrotask(() => exchange.listener?.idle("absent"));
  return exchange;
}
