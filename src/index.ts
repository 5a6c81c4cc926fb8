// The package's main entry. It loads in Node and in browsers, and imports nothing from jsbeeb.

export type { Bit, HdlcEvent, LineBit } from "./adlc/hdlc.ts";
export { type AdlcState, Mc6854 } from "./adlc/mc6854.ts";
export { CR1, CR2, CR3, CR4, SR1, SR2 } from "./adlc/registers.ts";
export { Sent } from "./adlc/transmitter.ts";

export { type Address, BROADCAST } from "./econet/address.ts";
export { type Cancel, type Clock, wallClock } from "./base/clock.ts";
export { type Frame, Immediate, type Scout } from "./econet/frame.ts";
export * from "./econet/public-codec.ts";
export type { Outcome, Packet, Result } from "./econet/handshake.ts";
export { SimulatedClock } from "./base/simulated-clock.ts";
export { type Outgoing, type SendOptions, Station } from "./econet/station.ts";

export { BroadcastWire } from "./wire/broadcast-wire.ts";
export type { Channel } from "./wire/link/link.ts";
export { linkWire, type WireLink } from "./wire/link/link-wire.ts";
export { MemoryBus, type MemoryBusOptions } from "./wire/memory-wire.ts";
export type { WireMessage } from "./wire/message.ts";
export { Room, type RoomOptions, SeatTakenError, type StationOptions } from "./wire/room.ts";
export { SimulatedNetwork } from "./wire/simulated-network.ts";
export type { Wire } from "./wire/wire.ts";

export { Access, type Change, type Disc, DiscError, type Entry } from "./fileserver/disc.ts";
export { type ServerOptions, type Servers, startServers } from "./servers/servers.ts";
export type { Printout } from "./printserver/printout.ts";

export type { StationEvent } from "./board/networked-board.ts";
export type { BoardSnapshot } from "./board/inspection.ts";
export { type EconetOptions, fitEconet, type FittedEconet } from "./jsbeeb/plug-in.ts";
