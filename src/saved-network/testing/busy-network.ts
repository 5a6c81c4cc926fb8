// Two machines that keep the line, both servers and a floppy busy, and whose results depend on every byte.

import { type Disc, formatPath, isDirectory } from "../../fileserver/disc.ts";
import { blankImage, currentImage } from "../../machine/floppy-image.ts";
import type { RestoredNetwork } from "../../node/restore-network.ts";
import { SimulatedEconet, type SimulatedMachineOptions } from "../../node/simulated-econet.ts";
import { type ServerOptions, startServers } from "../../servers/servers.ts";
import type { MemoryBusOptions } from "../../wire/memory-wire.ts";

const COMMON = `
10 DIM B% 15,M% 1500:X%=B%:Y%=B% DIV 256:S%=0:F%=OPENOUT"Log"
20 FOR R%=1 TO 6:PROCround:BPUT#F%,S%:NEXT
30 CLOSE#F%:PROCend:PRINT"Sum ";S%:END
40 DEF PROCkeep:OSCLI"SAVE F"+STR$R%+" "+STR$~M%+"+5DC":!M%=0:OSCLI"LOAD F"+STR$R%:S%=(S%*7+!M%+M%?1499)AND&FFFFF:ENDPROC`;
const SENDER = `${COMMON}
50 DEF PROCround:FOR I%=0 TO 1496 STEP 44:M%!I%=I%*R%+S%+1:NEXT:PROCkeep
60 REPEAT REPEAT ?B%=&80:B%?1=&55:B%!2=102:B%!4=M%:B%!8=M%+1500:A%=&10:X%=B%:CALL&FFF1:UNTIL ?B%
70 A%=&32:REPEAT T%=USR(&FFF4)AND&FF00:UNTIL T%<&8000:UNTIL T%=0
80 VDU2:PRINT STRING$(9,STR$S%):IF R%=6 VDU3
90 ENDPROC
99 DEF PROCend:ENDPROC
`;
const RECEIVER = `${COMMON}
50 DEF PROCround:?B%=0:B%?1=&7F:B%?2=&55:B%!3=0:B%!5=M%:B%!9=M%+1500:A%=&11:X%=B%:CALL&FFF1
60 A%=&33:X%=?B%:REPEAT UNTIL USR(&FFF4)AND&8000:A%=&11:X%=B%:CALL&FFF1:PROCkeep:ENDPROC
70 DEF PROCend:*DISC
80 PROCkeep:ENDPROC
`;

export async function busyNetwork(
  [first, second]: SimulatedMachineOptions[],
  { contents, ...bus }: MemoryBusOptions & ServerOptions = {},
): Promise<RestoredNetwork> {
  const net = new SimulatedEconet(bus);
  const servers = await net.clock.finish(startServers(net.addRoom(), { contents }));
  const machines = [await net.addMachine(first), await net.addMachine(second)];
  await machines[1].insertDisc("work.ssd", blankImage("DFS").bytes);
  await machines[0].run("*I AM SYST");
  await machines[0].run("*FX5,4");
  await machines[1].run("*I AM GUEST");
  await machines[0].type(SENDER);
  await machines[1].type(RECEIVER);
  await net.clock.finish(Promise.all(machines.map(({ typist }) => typist.type("CLS:RUN\n"))));
  await net.clock.until(() => machines.every((machine) => !machine.screenText().includes("ENDPROC")));
  return { net, machines, servers };
}

export function isOver({ machines }: RestoredNetwork): boolean {
  return machines.every(({ atPrompt }) => atPrompt);
}

export function outcomeOf({ machines, servers }: RestoredNetwork) {
  return filesOn(servers.disc).then((files) => ({
    files,
    screens: machines.map((machine) => machine.screenText()),
    printouts: servers.printouts.map(({ bytes, finished, cutOff }) => [
      Buffer.from(bytes).toString(),
      finished,
      cutOff,
    ]),
    floppy: Buffer.from(currentImage(machines[1].drives.floppies[0]!).bytes.subarray(0, 4096)).toString("hex"),
  }));
}

/** Each file's addresses and contents, by its path. */
export async function filesOn(disc: Disc, directory: string[] = []): Promise<Record<string, string>> {
  const files: Record<string, string> = {};
  for (const entry of await disc.list(directory)) {
    const path = [...directory, entry.name];
    if (isDirectory(entry)) Object.assign(files, await filesOn(disc, path));
    else
      files[formatPath(path)] = `${entry.load} ${entry.access} ${Buffer.from(await disc.read(path)).toString("hex")}`;
  }
  return files;
}
