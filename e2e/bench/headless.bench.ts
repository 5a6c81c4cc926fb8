import { type Bench, medianOf } from "./measure.ts";
import { READ_FOR_EVER, MAKE_FILE } from "./reading.ts";

const LIBRARY = new URL("../../dist/library/", import.meta.url);
const EMULATED_MS = 3000;

const bench: Bench = async () => {
  // As built, since tsx slows every closure.
  const { SimulatedEconet } = await import(`${LIBRARY}headless.js`);
  const { startServers } = await import(`${LIBRARY}index.js`);
  const network = new SimulatedEconet();
  await network.clock.finish(startServers(network.addRoom()));
  const [reader] = [await network.addMachine(), await network.addMachine()];
  const speed = async () => {
    const startMs = performance.now();
    await network.clock.advance(EMULATED_MS);
    return EMULATED_MS / (performance.now() - startMs);
  };
  const idle = await medianOf(speed);
  for (const line of MAKE_FILE) await reader.run(line);
  await reader.type(READ_FOR_EVER);
  const reading = await medianOf(speed);
  if (reader.atPrompt) throw new Error(`The machine stopped reading\n${reader.screenText()}`);
  const unit = "times real speed";
  return [
    { measure: "Two headless machines at the prompt", value: idle, unit },
    { measure: "The same, with one using `BGET`", value: reading, unit, target: { atLeast: 5 } },
  ];
};

export default bench;
