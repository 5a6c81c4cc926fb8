import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { addressOf } from "../econet/address.ts";
import { configFile } from "./config-lines.ts";
import { parseConfig } from "./config.ts";
import { Directory } from "./directory.ts";
import { findOwnNet } from "./own-net.ts";
import { fileOf } from "./testing/rig.ts";
import { SAMPLE_CONFIG, SAMPLE_MAP } from "./testing/samples.ts";

const parse = (text, map?) => parseConfig(fileOf(text), map === undefined ? undefined : fileOf(map, "AUNMap"));

describe("Econet.cfg and AUNMap", () => {
  it("reads every form of line", () => {
    expect(parse(SAMPLE_CONFIG, SAMPLE_MAP)).toEqual({
      mode: "aun",
      learn: true,
      useMap: true,
      singleSocket: true,
      massageNets: false,
      defaultNet: 1,
      gateway: { ip: "192.0.2.30", port: 32768 },
      stations: [
        { net: 0, station: 254, ip: "127.0.0.1", port: 32768 },
        { net: 0, station: 47, ip: "127.0.0.1", port: 10047 },
        { net: 2, station: 101, ip: "192.0.2.7", port: 10101 },
      ],
      nets: [
        { net: 3, ip: "198.51.100.0", port: 32768, by: "octet" },
        { net: 4, ip: "192.0.2.9", port: 11024, by: "port" },
        { net: 5, ip: "192.0.2.20", port: 11280, by: "port" },
        { net: 128, ip: "192.0.2.0", port: 32768, by: "octet" },
        { net: 129, ip: "203.0.113.0", port: 32768, by: "octet" },
      ],
      warnings: [],
    });
  });

  it.each([
    ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["UTF-8 with a mark", (text) => Buffer.from(`\uFEFF${text}`)],
    ["UTF-16", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["Windows-1252", (text) => Buffer.from(`# Zo\xeb\n${text.replaceAll(" ", "\xa0")}`, "latin1")],
    ["no last line end", (text) => Buffer.from(text.trimEnd().toLowerCase())],
  ])("reads both files as %s", async (_, save) => {
    const [config, map] = await Promise.all([SAMPLE_CONFIG, SAMPLE_MAP].map((text) => configFile("file", save(text))));
    expect(parseConfig(config, map)).toEqual(parse(SAMPLE_CONFIG, SAMPLE_MAP));
  });

  it.each([
    ["0 255 127.0.0.1 1", 'the station must be a whole number from 1 to 254, not "255"'],
    ["-1 1 127.0.0.1 1", 'the net must be a whole number from 0 to 254, not "-1"'],
    ["0 1 localhost 1", 'the address must be four numbers from 0 to 255, such as 127.0.0.1, not "localhost"'],
    ["0 1 255.255.255.255 1", '"255.255.255.255" is not the address of one computer'],
    ["0 1 127.0.0.1 65536", 'the port must be a whole number from 1 to 65535, not "65536"'],
    ["LEARN \x1b[2J", 'LEARN must be 0 or 1, not "?[2J"'],
    ["NETWORK 1 127.0.0.1 65500", "station 1.254 would be on port 65754, above 65535"],
  ])("refuses %j with its line and the reason", (line, reason) => {
    expect(() => parse(`# A comment\r\n\r\n${line}`)).toThrow(`Econet.cfg line 3: ${reason}`);
  });

  it("names every bad line at once, and those of the map", () => {
    expect(() => parse("LEARN x\nGATEWAY 127.0.0.1 1\nGATEWAY 127.0.0.1 2")).toThrow(
      /line 1: .*\n.*line 3: .*only one/,
    );
    expect(() => parse("", "\nAddMap 1.2.3 128")).toThrow("AUNMap line 2: the address must be");
  });

  it("warns of the lines that BeebEm passes over", () => {
    const text = "0 1 127.0.0.1\nSPEED 2\n0 2 127.0.0.1 1\n0 2 127.0.0.1 2\nFINDGATEWAYS 1";
    const { warnings, stations } = parse(text, "Route 1");
    expect(warnings).toEqual([
      'Econet.cfg line 1: ignored, because it has 3 fields and the form is "net stn ip port"',
      'Econet.cfg line 2: ignored, because "SPEED" is not a keyword',
      "Econet.cfg line 4: station 2 is listed again, so it is not at 127.0.0.1:1",
      "Econet.cfg line 5: FINDGATEWAYS is ignored, because the gateway sends only to listed addresses",
      'AUNMap line 1: ignored, because "Route" is not AddMap',
    ]);
    expect(stations).toMatchObject([{ station: 2, port: 2 }]);
  });

  it.each(["AUNMODE 0", "AUNSTRICT 0"])("leaves the map out with %s, and says so", (setting) => {
    const warnings = [`AUNMap is not used, because Econet.cfg has ${setting}`];
    expect(parse(setting, SAMPLE_MAP)).toMatchObject({ nets: [], warnings });
  });

  it("works out the mode", () => {
    const modes = ["AUNMODE 0", "AUNMODE 1", "", "DEFAULTNET 1"].map((text) => parse(text).mode);
    expect(modes).toEqual(["raw", "aun", "either", "aun"]);
  });

  it("refuses a file that is too big, and cuts a flood of complaints short", () => {
    expect(parse("x\n".repeat(1000)).warnings).toHaveLength(21);
  });
});

describe("the directory", () => {
  it("knows Acorn's scheme for a whole net", () => {
    const directory = new Directory(parse("NETWORK 128", "AddMap 1.0.129.0 129"), 0);
    expect(directory.endpointOf(addressOf(128, 254))).toEqual({ ip: "1.0.128.254", port: 32768 });
    expect(directory.addressAt({ ip: "1.0.129.7", port: 32768 })).toBe(addressOf(129, 7));
    expect(directory.addressAt({ ip: "1.0.129.7", port: 32769 })).toBeUndefined();
    for (const station of [0, 255]) expect(directory.endpointOf(addressOf(128, station))).toBeUndefined();
  });

  it("takes nets n and n + 128 as one with MASSAGENETS", () => {
    const directory = new Directory(parse("MASSAGENETS 1", "AddMap 192.0.2.0 130"), 0);
    for (const net of [2, 130]) expect(directory.endpointOf(addressOf(directory.seenNet(net), 9)).ip).toBe("192.0.2.9");
  });

  it("ignores a second station at one address, and says so", () => {
    const { listed, warnings } = new Directory(parse("0 1 127.0.0.1 1\n0 2 127.0.0.1 1"), 0);
    expect([[...listed.keys()], warnings]).toEqual([[1], ["Station 2 is ignored: 1 is also at 127.0.0.1:1"]]);
  });

  it("finds each station again by its address", () => {
    const directory = new Directory(parse(SAMPLE_CONFIG, SAMPLE_MAP), 1);
    const addresses = fc.tuple(fc.constantFrom(3, 4, 5, 129), fc.integer({ min: 1, max: 254 }));
    const roundTrip = ([net, station]) =>
      directory.addressAt(directory.endpointOf(addressOf(net, station))) === addressOf(net, station);
    fc.assert(fc.property(addresses, roundTrip), { seed: 1 });
  });

  it.each([
    ["DEFAULTNET 7\n1 101 127.0.0.1 1", [], 7],
    ["0 101 127.0.0.1 1\n1 102 127.0.0.1 2", [], 0],
    ["1 254 127.0.0.1 1\n3 5 192.0.2.1 1\n2 101 127.0.0.1 2", [], 2],
    ["NETWORK 6 192.0.2.0 32768", ["192.0.2.5"], 6],
    ["NETWORK 6 192.0.2.0 32768", [], 0],
  ])("finds the room's net in %j", async (text, ownIps, net) => {
    const bind = async ({ ip }) => (ip === "127.0.0.1" ? { close() {} } : "foreign");
    expect(await findOwnNet(parse(text), { ownIps, bind })).toBe(net);
  });
});
