// Two BBC Micros, a file server and a script on one Econet, with no browser. The clock is simulated, so this runs as
// fast as the computer can go, and the same way each time.

import { Immediate, startServers } from "jsbeeb-econet";
import { SimulatedEconet, starterFiles } from "jsbeeb-econet/headless";

const net = new SimulatedEconet();
const { disc } = await net.clock.finish(startServers(net.addRoom(), { contents: await starterFiles() }));
const b = await net.addMachine({ model: "B", station: 101 });
const master = await net.addMachine({ model: "Master", station: 102 });

// One machine writes a program and saves it on the server. The other runs it.
await b.run("*I AM GUEST");
await b.type('10 PRINT "Hello from station ";100+1\n');
await b.run('SAVE "Hello"');
await master.run("*I AM GUEST");
console.log(await master.run('CHAIN "Hello"'));

for (const path of [["GUEST"], ["Demos"]]) {
  console.log(`$.${path} holds`, (await disc.list(path)).map(({ name }) => name).join(", "));
}

// A script is a station too.
const script = await net.addStation();
const { reply } = await net.clock.finish(script.immediate(102, Immediate.machineType));
console.log(`Station 102 is machine type ${reply[0]}, with network ROM ${reply[3]}.${reply[2].toString(16)}`);
