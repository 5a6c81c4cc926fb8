// A user's program, which the package's test type-checks against the installed declarations.

import { decodeHdlc, encodeHdlc, fitEconet, Mc6854, type Outcome, SR1, startServers } from "jsbeeb-econet";
import { SimulatedEconet } from "jsbeeb-econet/headless";
import { W5300, Zx8302 } from "jsbeeb-econet/sinclair";

const net = new SimulatedEconet({ seed: 1 });
const machine = await net.addMachine({ model: "Master" });
const script = await net.addStation();
script.listen(0x55, ({ from, data }) => script.broadcast(from, data));

export const outcome: Outcome = await script.send({ to: machine.station, port: 0x55, data: new Uint8Array(1) });
export const names: string[] = (await (await startServers(net.addRoom())).disc.list([])).map(({ name }) => name);
export const interrupting: number = new Mc6854().read(0) & SR1.IRQ;
export const events = decodeHdlc(encodeHdlc(new Uint8Array(6)).map(({ bit }) => bit));
export const chips = [W5300, Zx8302];

// @ts-expect-error -- there is no such model
await net.addMachine({ model: "Atom" });
// @ts-expect-error -- a station is a number
await fitEconet(machine.cpu, { station: "101" });
// @ts-expect-error -- a packet needs a port
await script.send({ to: 1, data: new Uint8Array(1) });
// @ts-expect-error -- the chip needs its wiring
new Zx8302(5);
