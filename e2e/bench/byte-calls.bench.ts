import { CYCLES_PER_MS } from "../../src/board/window.ts";
import { SimulatedEconet } from "../../src/node/simulated-econet.ts";
import { startServers } from "../../src/servers/servers.ts";
import { openStation } from "../stations.ts";
import { loggedOnBaseline, quietly } from "./baseline.ts";
import { type Bench, medianOf, type Row, timeLine } from "./measure.ts";
import { MAKE_FILE } from "./reading.ts";

const BYTES = 256;
const SET_UP = [...MAKE_FILE, 'F%=OPENUP"BYTES"'];
const BGETS = `PTR#F%=0:FORI%=1TO${BYTES}:B%=BGET#F%:NEXT`;
const BPUTS = `PTR#F%=0:FORI%=1TO${BYTES}:BPUT#F%,I%:NEXT`;
const CHECK = `PTR#F%=0:E%=0:FORI%=1TO${BYTES}:E%=E%-(BGET#F%<>I%MOD256):NEXT:P.E%:CLOSE#0`;

/** The emulated seconds that the same ROM takes on a simulated wire, whose server takes no time. */
async function limits() {
  const network = new SimulatedEconet();
  await network.clock.finish(startServers(network.addRoom()));
  const machine = await network.addMachine();
  for (const line of SET_UP) await machine.run(line);
  const time = async (line: string) => {
    await machine.type(line);
    const { epoch } = machine.cpu.scheduler;
    await machine.run("");
    return (machine.cpu.scheduler.epoch - epoch) / CYCLES_PER_MS / 1000;
  };
  return { bgets: await time(BGETS), bputs: await time(BPUTS) };
}

async function baselineBgets() {
  const time = await loggedOnBaseline();
  for (const line of SET_UP.slice(1)) await time(line);
  return medianOf(() => time(BGETS), 3);
}

const bench: Bench = async ({ context }) => {
  const limit = await limits();
  const baseline = await quietly(baselineBgets);
  const tab = await openStation(context);
  for (const line of SET_UP) await tab.run(line);
  const [bgets, bputs] = [await timeLine(tab, BGETS), await timeLine(tab, BPUTS)];
  if ((await tab.run(CHECK)) !== "0") throw new Error("The file does not hold what was put in it");

  const against = (name: string, seconds: number, limitSeconds: number, atMost: number): Row[] => [
    { measure: `${BYTES} \`${name}\`s on NFS 3.60: the limit`, value: limitSeconds, unit: "s" },
    { measure: "The same in the browser", value: seconds, unit: "s" },
    { measure: "The same against the limit", value: seconds / limitSeconds, unit: "times", target: { atMost } },
  ];
  return [
    { measure: `Baseline: ${BYTES} \`BGET\`s`, value: baseline, unit: "s" },
    ...against("BGET", bgets.wall, limit.bgets, 1.1),
    ...against("BPUT", bputs.wall, limit.bputs, 1.2),
  ];
};

export default bench;
