import { expect, it } from "vitest";
import { fuzz } from "../base/testing/fuzz.ts";
import { ConfigError, configFile } from "./config-lines.ts";
import { parseConfig } from "./config.ts";
import { Directory } from "./directory.ts";
import { fileOf } from "./testing/rig.ts";
import { SAMPLE_CONFIG, SAMPLE_MAP } from "./testing/samples.ts";

const savings = (text) => [Buffer.from(text), Buffer.from(`\uFEFF${text}`, "utf16le")];

function checkPlaces(config) {
  const directory = new Directory(config, config.defaultNet ?? 0);
  const edges = [...directory.wholeNets.keys()].flatMap((net) => [net * 256 + 1, net * 256 + 254]);
  for (const address of [...directory.listed.keys(), ...edges]) {
    const { ip, port } = directory.endpointOf(address);
    const octets = ip.split(".").map(Number);
    const unicast = octets.length === 4 && octets[0] > 0 && octets[0] < 224 && octets.every((octet) => octet < 256);
    if (!unicast || !(port >= 1 && port <= 0xffff)) throw new Error(`Cannot send to ${ip}:${port}`);
  }
}

it.each([
  ["Econet.cfg", SAMPLE_CONFIG, (file) => parseConfig(file)],
  ["AUNMap", SAMPLE_MAP, (file) => parseConfig(fileOf(""), file)],
])("refuses a damaged %s, or finds only sound addresses in it", async (name, sample, parse) => {
  const counts = await fuzz(
    savings(sample),
    async (bytes) => checkPlaces(parse(await configFile(name, bytes))),
    ConfigError,
  );
  expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan(0);
});
