#!/usr/bin/env node

import type { AddressInfo } from "node:net";
import { networkInterfaces } from "node:os";
import { fileURLToPath } from "node:url";
import { wallClock } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import { messageOf } from "../base/text.ts";
import { MemoryBus } from "../wire/memory-wire.ts";
import { acornFiles, type SiteFiles } from "../node/acorn-files.ts";
import { type ExportCommand, parseCommandLine, type ServeCommand, UsageError } from "./command-line.ts";
import { gatewayPart, hostedGatewayPart } from "./gateway.ts";
import type { HostingPart } from "./hosting.ts";
import { printingTo } from "./log.ts";
import { PACKAGE_FOLDER, readManifest } from "../node/own-package.ts";
import { serve, urlOf } from "./serve.ts";
import type { ServerPart } from "./server-part.ts";
import { signallingPart } from "./signalling.ts";
import { exportSite } from "./export.ts";
import { readSite } from "./site-files.ts";
import { USAGE } from "./usage.ts";

const EVERY_ADDRESS = ["0.0.0.0", "::"];
const FAILED = 1;
const MISUSED = 2;

const [log, logError] = [printingTo(process.stdout), printingTo(process.stderr)];

/** Ends at Ctrl+C, `kill` or the closing of the terminal. A shell and npm may each pass the signal on. */
function untilStopped(): Lifetime {
  const lifetime = new Lifetime();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => lifetime.end("it was interrupted"));
  return lifetime;
}

async function loadSite(): Promise<SiteFiles> {
  const folder = fileURLToPath(new URL("dist/site", PACKAGE_FOLDER));
  const built = await readSite(folder).catch((cause: unknown) => {
    throw new Error(`Cannot read the site in ${folder}. "npm run build" makes it.`, { cause });
  });
  return new Map([...built, ...(await acornFiles())]);
}

function reachableAt({ address, port }: AddressInfo): string[] {
  if (!EVERY_ADDRESS.includes(address)) return [urlOf(address, port)];
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family }) => family === "IPv4")
    .map((own) => urlOf(own.address, port));
}

async function runServer({ host, port, gateway, hosting }: ServeCommand): Promise<void> {
  const files = await loadSite();
  const parts: ServerPart[] = [signallingPart(() => reachableAt(server.address), host)];
  let network: HostingPart | undefined;
  if (hosting) {
    const { hostingPart } = await import("./hosting.ts");
    const bus = new MemoryBus(wallClock);
    // The gateway comes first, so that a file server on its far side keeps its number.
    if (gateway) parts.push(await hostedGatewayPart(gateway, host, log, bus));
    network = await hostingPart({ ...hosting, host, bus, site: files, log }).catch(async (error: unknown) => {
      await Promise.all(parts.map((part) => part.close()));
      throw error;
    });
    parts.push(network);
  } else if (gateway) {
    parts.push(await gatewayPart(gateway, host, log));
  }
  const server = await serve({ host, port, files, parts });
  untilStopped().add(() => void server.close().finally(() => process.exit()));
  const addresses = reachableAt(server.address);
  const places = [...addresses, ...(hosting?.url ? [hosting.url.href] : [])].join("\n          and at ");
  const more = network?.describe(addresses[0]) ?? ["Open it in two tabs for two stations. Ctrl+C stops the server."];
  log([`The Econet is at ${places}`, ...more].join("\n"));
}

async function runExport({ folder, embedOnly }: ExportCommand): Promise<void> {
  await exportSite(folder, await loadSite(), embedOnly);
  log(`The site is in ${folder}. It includes Acorn's ROMs, which are not free software: see NOTICE.txt there.`);
}

try {
  const command = parseCommandLine(process.argv.slice(2), process.env);
  if (command.name === "help") log(USAGE.trimEnd());
  else if (command.name === "version") log((await readManifest()).version);
  else if (command.name === "export") await runExport(command);
  else if (command.name === "backup") await (await import("./backup.ts")).backUp(command, log, untilStopped());
  else if (command.name === "restore") await (await import("./backup.ts")).restore(command, log);
  else if (command.name === "decode") await (await import("./decode.ts")).decode(command, log, logError);
  else await runServer(command);
} catch (error) {
  logError(`jsbeeb-econet: ${messageOf(error)}`);
  if (error instanceof UsageError) logError('"jsbeeb-econet --help" lists the options.');
  process.exitCode = error instanceof UsageError ? MISUSED : FAILED;
}
