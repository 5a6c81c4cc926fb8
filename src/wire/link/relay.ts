import { type Address, BROADCAST } from "../../econet/address.ts";
import type { Clock } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { NO_BYTES, Step } from "../../econet/frame.ts";
import { isGuest } from "../../econet/socket.ts";
import {
  type Claim,
  CLEAN_LINE,
  type FaultMessage,
  type IdleMessage,
  isTraffic,
  type PresenceMessage,
  type TrafficMessage,
  type WireMessage,
} from "../message.ts";
import { randomNodeId } from "../names.ts";
import { HEARTBEAT_MS, Roster } from "../roster.ts";
import type { Wire } from "../wire.ts";
import type { Cause } from "./codec.ts";
import { asGranted, reservation, winningClaims } from "./grants.ts";
import type { Link } from "./link.ts";
import { Mirror, type Shown } from "./mirror.ts";
import { hasNews, isRole, PeerFilter, showsItsSource } from "./peer-filter.ts";
import { intrudes, type Trust } from "./trust.ts";

interface Peer {
  link: Link;
  trust: Trust;
  filter: PeerFilter;
  /** What it has been told of the seats that it may not hold. */
  reservations: Mirror;
}

/**
 * Joins a wire to the wires at the far ends of links, each of which has a relay too. The links must form a tree.
 * Heartbeats stay off the links: a relay tells its peers of changes, and beats on its own wire for their nodes.
 */
export class Relay {
  /**
   * Carries no guest's PEEK, POKE, JSR, procedure call or HALT to another computer. In a hub that protects the network.
   * In an uplink, to which everybody at the far end is a guest, it protects this browser's own stations.
   */
  protecting = false;
  /** Everybody: the nodes on this wire, and the peers' with the seats that they have been granted. */
  readonly roster = new Roster();
  private readonly node = randomNodeId();
  private readonly peers = new Map<string, Peer>();
  private readonly overhearers = new Set<Peer>();
  /** The seats that are being kept for peers, by name. */
  private readonly kept = new Map<string, PresenceMessage>();
  private readonly localNodes = new Map<string, PresenceMessage>();
  private readonly wireMirror = new Mirror((message) => this.publish(message));
  /** One for all the peers, so that a change costs each of them one message and no comparing. */
  private readonly peersMirror = new Mirror(
    (message, owner) => this.peers.forEach(({ link }, name) => name !== owner && link.send(message)),
    (node, owner) => this.peers.get(owner)?.link.send({ type: "goodbye", node }),
  );
  private readonly lifetime = new Lifetime();
  private lastDateMs = 0;
  private seniorClaims = 0;

  /** The relay takes over `wire`, which must be an end of its own, and closes it when it closes. */
  constructor(
    private readonly wire: Wire,
    private readonly clock: Clock,
  ) {
    this.lifetime.own(wire);
    this.lifetime.add(wire.listen((message) => this.hearWire(message)));
    this.lifetime.after(clock, HEARTBEAT_MS, () => this.beat());
    wire.send({ ...this.presenceOf([]), asking: true });
  }

  /**
   * Carries the link until it ends. `name` is a few characters, without "/" or ":", that no other peer on the wire has.
   * A peer that comes back under the same name replaces its old link, and its stations keep their tenancies.
   */
  join(link: Link, name: string, trust: Trust): void {
    if (link.ending) return;
    this.peers.get(name)?.link.close("left", "A newer connection has taken this one's place");
    const filter = new PeerFilter(name, trust, this.clock, () => this.dateOfNewClaim(trust));
    const peer = { link, trust, filter, reservations: new Mirror((message) => link.send(message)) };
    this.peers.set(name, peer);
    if (trust.overhears) this.overhearers.add(peer);
    for (const { presence, owner } of this.peersMirror.nodes) if (owner !== name) link.send(presence);
    link.received.add((message) => this.hearPeer(peer, message));
    link.ended.add(() => {
      this.peers.delete(name);
      this.overhearers.delete(peer);
      this.reconcile();
    });
    this.reconcile();
    link.ping();
  }

  /** Keeps everybody off the seats of a peer that is expected back, until this is called with none. */
  keepFor(name: string, seats: readonly string[]): void {
    if (seats.length > 0)
      this.kept.set(name, { ...this.presenceOf(seats.map(reservation)), node: `${this.node}-${name}` });
    else if (!this.kept.delete(name)) return;
    this.reconcile();
  }

  /** The seats that a peer has been granted, settled or not. */
  seatsOf(name: string): string[] {
    const nodes = [...(this.peers.get(name)?.filter.nodes.values() ?? [])];
    const isGranted = (node: string, seat: string): boolean =>
      this.roster.claimsOn(seat).some((it) => it.node === node);
    return nodes.flatMap(({ node, claims }) => claims.map(({ seat }) => seat).filter((seat) => isGranted(node, seat)));
  }

  /** The stations that a peer holds, in order. */
  stationsOf(name: string): Address[] {
    const nodes = this.peers.get(name)?.filter.nodes;
    return this.roster.stations().flatMap(({ node, address }) => (nodes?.has(node) ? address : []));
  }

  /** The link of the peer that holds a station. */
  linkTo(address: Address): Link | undefined {
    return this.peerAt(address)?.link;
  }

  /** Whether protection keeps a message within its sender's computer. */
  forbids(message: TrafficMessage): boolean {
    const sender = this.protecting && intrudes(message) && this.roster.addresseeAt(message.from);
    return sender ? isGuest(sender) : false;
  }

  /** Tells each peer why. */
  close(cause: Cause = "left", reason: string = "The other computer has left"): void {
    const links = Array.from(this.peers.values(), ({ link }) => link);
    // Or each would be told of the others' leaving.
    this.peers.clear();
    for (const link of links) link.close(cause, reason);
    // A link's other listeners may be closing us before we have heard that it ended.
    this.reconcile();
    this.lifetime.end();
  }

  private presenceOf(claims: Claim[]): PresenceMessage {
    return { type: "presence", node: this.node, asking: false, claims, conditions: CLEAN_LINE };
  }

  /** A senior peer's claims date from 1970, and anybody else's from when we heard of them. No two are equal. */
  private dateOfNewClaim({ senior }: Trust): number {
    if (senior) return ++this.seniorClaims;
    return (this.lastDateMs = Math.max(this.lastDateMs + 1, Math.floor(this.clock.nowMs())));
  }

  private publish(message: WireMessage): void {
    if (message.type === "presence") this.roster.hear(message);
    else this.roster.forget(message.node);
    this.wire.send(message);
  }

  private beat(): void {
    this.lifetime.after(this.clock, HEARTBEAT_MS, () => this.beat());
    this.wireMirror.repeat();
    this.roster.beat();
    for (const presence of this.localNodes.values()) {
      if (!this.roster.has(presence.node)) this.forget(presence.node);
      else if (this.roster.hasLapsed(presence.node)) this.showAsLapsed(presence);
    }
  }

  /** Peers lose sight of a node whose claims are unsettled, but still send it frames. */
  private showAsLapsed(presence: PresenceMessage): void {
    const claims = presence.claims.map((claim) => ({ ...claim, settled: false }));
    this.noteLocalNode({ ...presence, claims, conditions: CLEAN_LINE });
  }

  private forget(node: string): void {
    if (!this.localNodes.delete(node)) return;
    this.roster.forget(node);
    this.reconcile();
  }

  private hearWire(message: WireMessage): void {
    if (isTraffic(message)) this.carry(message, null);
    else if (message.type === "fault") this.forwardFault(message, null);
    else if (message.type === "goodbye") this.forget(message.node);
    else this.hearLocalNode(message);
  }

  private hearLocalNode(heard: PresenceMessage): void {
    if (heard.asking) this.wireMirror.repeat();
    const { node } = heard;
    // Another relay may still be beating for a peer that has just moved to this one.
    if (this.peerWith(node)) return;
    const presence = { ...heard, asking: false, claims: heard.claims.filter((claim) => !isRole(claim)) };
    if (!hasNews(presence)) return this.forget(node);
    this.roster.hear(presence);
    if (this.roster.has(node)) this.noteLocalNode(presence);
  }

  private noteLocalNode(presence: PresenceMessage): void {
    if (JSON.stringify(presence) === JSON.stringify(this.localNodes.get(presence.node))) return;
    this.localNodes.set(presence.node, presence);
    this.reconcile();
  }

  private hearPeer(peer: Peer, sent: WireMessage): void {
    const message = peer.filter.inward(sent);
    if (!message) return;
    if (isTraffic(message)) return this.admit(peer, message);
    if (message.type !== "fault") {
      this.localNodes.delete(message.node);
      return this.reconcile();
    }
    // Whoever sends the spoilt frame disarms the fault, so anybody may do that.
    if (message.fault !== null && !peer.trust.controlsLine) return;
    this.wire.send(message);
    this.forwardFault(message, peer);
  }

  private admit(peer: Peer, message: TrafficMessage): void {
    if (!this.holds(peer, message.from) || !showsItsSource(message)) return this.turnAway(message, peer);
    if (message.to === BROADCAST && !peer.trust.mayBroadcast()) return;
    this.carry(message, peer);
  }

  /** `sender` is null for a message that is on the wire already. */
  private carry(message: TrafficMessage, sender: Peer | null): void {
    const addressee = this.peerAt(message.to) ?? null;
    const staysOnItsSide = message.to !== BROADCAST && addressee === sender;
    if (!staysOnItsSide && this.forbids(message)) return this.refuse(message, sender);
    const hearers = new Set(message.to === BROADCAST ? this.peers.values() : this.overhearers);
    if (addressee) hearers.add(addressee);
    for (const peer of hearers) if (peer !== sender) this.send(message, peer);
    if (sender) this.send(message, null);
  }

  /** The sender meets a protected station's silence. Monitors get the frame as one that never arrived. */
  private refuse(message: TrafficMessage, sender: Peer | null): void {
    const stopped = { ...message, type: "idle", reason: "dropped", protected: true } as const;
    for (const hearer of [null, ...this.overhearers]) if (hearer !== sender) this.send(stopped, hearer);
    this.turnAway(message, sender, { protected: true });
  }

  /** Lets the sender's line go idle, so that it need not wait for a timeout. */
  private turnAway(message: TrafficMessage, sender: Peer | null, why?: Pick<IdleMessage, "protected">): void {
    const { type, exchange, step, from, to } = message;
    if (type !== "frame" || step === Step.finalAck || to === BROADCAST) return;
    const envelope = { node: this.node, exchange, step: step + 1, from: to, to: from };
    this.send({ type: "idle", ...envelope, reason: "released", bytes: NO_BYTES, ...why }, sender);
  }

  private send(message: TrafficMessage, peer: Peer | null): void {
    if (peer) peer.link.send(peer.filter.outward(message));
    else this.wire.send(message);
  }

  private holds(peer: Peer, address: Address): boolean {
    return this.peerAt(address) === peer;
  }

  private peerAt(address: Address): Peer | undefined {
    const holder = address === BROADCAST ? undefined : this.roster.addresseeAt(address);
    return holder && this.peerWith(holder.node);
  }

  private peerWith(node: string): Peer | undefined {
    const peer = this.peers.get(node.split(":", 1)[0]);
    return peer?.filter.nodes.has(node) ? peer : undefined;
  }

  private forwardFault(message: FaultMessage, sender: Peer | null): void {
    for (const peer of this.peers.values()) if (peer !== sender) peer.link.send(message);
  }

  /** Settles who holds what, and tells the wire and each peer. A loser finds out by seeing the winner's claim. */
  private reconcile(): void {
    const asked: Shown[] = [
      ...Array.from(this.localNodes.values(), (presence) => ({ presence })),
      ...Array.from(this.kept, ([owner, presence]) => ({ presence, owner })),
      ...[...this.peers].flatMap(([owner, { filter }]) =>
        Array.from(filter.nodes.values(), (presence) => ({ presence, owner })),
      ),
    ];
    const winners = winningClaims(asked);
    const granted = asked.map((node) => asGranted(node, winners));
    this.wireMirror.show(granted.filter(({ owner }) => owner !== undefined));
    for (const { reservations, trust } of this.peers.values()) {
      const claims = trust.reserved.filter((seat) => !winners.has(seat)).map(reservation);
      reservations.show(claims.length > 0 ? [{ presence: this.presenceOf(claims) }] : []);
    }
    this.peersMirror.show(granted.filter(({ presence }) => hasNews(presence)));
  }
}
