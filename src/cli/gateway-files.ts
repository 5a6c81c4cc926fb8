import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { type ConfigFile, configFile, MAX_CONFIG_BYTES } from "../aun/config-lines.ts";
import { type AunConfig, parseConfig } from "../aun/config.ts";
import { explainFileError } from "../node/file-errors.ts";

/** Notepad adds the ending unasked. */
const MAP_NAME = /^AUNMap(\.txt)?$/i;

async function readConfigFile(path: string): Promise<ConfigFile> {
  try {
    // One byte over the limit is enough to have it refused.
    return configFile(path, await buffer(createReadStream(path, { end: MAX_CONFIG_BYTES })));
  } catch (cause) {
    throw new Error(`Cannot read ${path}: ${explainFileError(cause)}.`, { cause });
  }
}

async function mapBeside(configPath: string): Promise<string | undefined> {
  const folder = dirname(configPath);
  const names = await readdir(folder).catch(() => []);
  const name = names.sort().find((each) => MAP_NAME.test(each));
  return name && join(folder, name);
}

export async function loadConfig(configPath: string, mapPath?: string): Promise<AunConfig> {
  const file = await readConfigFile(configPath);
  const map = mapPath ?? (await mapBeside(configPath));
  return parseConfig(file, map ? await readConfigFile(map) : undefined);
}
