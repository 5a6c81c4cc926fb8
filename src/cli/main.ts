#!/usr/bin/env node

import { readFile } from "node:fs/promises";
import type { AddressInfo } from "node:net";
import { networkInterfaces } from "node:os";
import { fileURLToPath } from "node:url";
import { borrowedFiles, type SiteFiles } from "./borrowed-files.ts";
import { parseCommandLine, type ServeCommand, USAGE, UsageError } from "./command-line.ts";
import { serve, urlOf } from "./serve.ts";
import type { ServerPart } from "./server-part.ts";
import { readSite } from "./site-files.ts";

/** This file runs from dist/cli/. */
const PACKAGE_FOLDER = new URL("../../", import.meta.url);
const EVERY_ADDRESS = ["0.0.0.0", "::"];
const FAILED = 1;
const MISUSED = 2;

async function readVersion(): Promise<string> {
  const manifest = await readFile(new URL("package.json", PACKAGE_FOLDER), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

async function loadSite(): Promise<SiteFiles> {
  const folder = fileURLToPath(new URL("dist/site", PACKAGE_FOLDER));
  const built = await readSite(folder).catch((cause: unknown) => {
    throw new Error(`Cannot read the site in ${folder}. "npm run build" makes it.`, { cause });
  });
  return new Map([...built, ...(await borrowedFiles())]);
}

function reachableAt({ address, port }: AddressInfo): string[] {
  if (!EVERY_ADDRESS.includes(address)) return [urlOf(address, port)];
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family }) => family === "IPv4")
    .map((own) => urlOf(own.address, port));
}

async function runServer({ host, port }: ServeCommand): Promise<void> {
  const files = await loadSite();
  const parts: ServerPart[] = [];
  const server = await serve({ host, port, files, parts });
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => void server.close().finally(() => process.exit()));
  }
  console.log(`The Econet is at ${reachableAt(server.address).join("\n          and at ")}`);
  console.log("Open it in two tabs for two stations. Ctrl+C stops the server.");
}

try {
  const command = parseCommandLine(process.argv.slice(2));
  if (command.name === "help") process.stdout.write(USAGE);
  else if (command.name === "version") console.log(await readVersion());
  else await runServer(command);
} catch (error) {
  console.error(`jsbeeb-econet: ${error instanceof Error ? error.message : error}`);
  if (error instanceof UsageError) console.error('"jsbeeb-econet --help" lists the options.');
  process.exitCode = error instanceof UsageError ? MISUSED : FAILED;
}
