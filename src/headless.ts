// `jsbeeb-econet/headless`: whole machines, with the ROMs of the installed jsbeeb. For Node only.

export { type RestoredNetwork, restoreNetwork } from "./node/restore-network.ts";
export { starterFiles } from "./node/starter-files.ts";
export { type UnpackedFiles, unpackFiles } from "./node/unpack-files.ts";
export { SimulatedEconet, type SimulatedMachine, type SimulatedMachineOptions } from "./node/simulated-econet.ts";
