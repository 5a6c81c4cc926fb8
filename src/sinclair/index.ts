// `jsbeeb-econet/sinclair`: two Sinclair-side network devices, each with a small host.

export { Sl811 } from "./sl811/sl811.ts";
export type { Lan, UdpDatagram, UdpEndpoint } from "./w5300/lan.ts";
export { W5300 } from "./w5300/w5300.ts";
export type { CardTraffic } from "./zx/aun-lan.ts";
export type { PortMap } from "./zx/card-decode.ts";
export { type CardOptions, ZxNetUsbCard } from "./zx/card.ts";
export { BadProgramError, readZ80Program, type Z80Program } from "./zx/program-file.ts";
export { claimZxSeat, type ZxOptions, ZxStation } from "./zx/zx-station.ts";

export { QlNetworkError, type QlSendOptions } from "./ql/outbox.ts";
export { claimQlSeat, type QlAttempt, type QlDelivery, qlRoomName, QlStation } from "./ql/ql-station.ts";
export { Zx8302, type Zx8302Wiring } from "./zx8302/zx8302.ts";
