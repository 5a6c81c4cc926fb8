import { expect, it } from "vitest";
import { acornZip, hfeOf, tapeBlocks, uef } from "../formats/testing/archives.ts";
import { adfs, bytesOf, dsd, padded, ssd, woven } from "../formats/testing/images.ts";
import { examined, filesIn, textsOf } from "../fileserver/import/testing/importing.ts";
import { SimulatedEconet, unpackFiles } from "../headless.ts";
import { startServers } from "../index.ts";

/** Three bytes of nothing, and then code that prints the letter on a line. */
const printing = (letter: string) => `\xea\xea\xea\xa9${letter}\x20\xee\xff\x4c\xe7\xff`;

it("gives a server programs that a Model B runs over the network", async () => {
  const { contents, notices } = await unpackFiles([
    { path: "Library/utils.zip", bytes: Buffer.from(acornZip({ Zed: printing("Z") })) },
    { path: "Floppy/t.adf", bytes: adfs({ Ay: printing("A") }) },
    { path: "Tape/t.uef", bytes: uef(tapeBlocks("Tee", printing("T"))) },
    { path: "Sum.bas", bytes: bytesOf("10EDITS=1:COLORS=2:PRINT EDITS+COLORS") },
    { path: "Gone.inf", bytes: bytesOf("") },
  ]);
  expect(notices[0]).toContain("Gone.inf");
  const network = new SimulatedEconet();
  await network.clock.finish(startServers(network.addRoom(), { contents }));
  const beeb = await network.addMachine();
  await beeb.run("*I AM GUEST");
  const outputs = [];
  for (const command of ["*ZED", "*$.Floppy.Ay", "*$.Tape.Tee", 'CHAIN "$.Sum"']) {
    outputs.push(await beeb.run(command));
  }
  expect(outputs).toEqual(["Z", "A", "T", "3"]);
});

it("refuses arguments of the wrong shape, and files of which nothing can be read", async () => {
  await expect(unpackFiles([{ path: "a", bytes: "text" }] as never)).rejects.toThrow("{ path, bytes }");
  await expect(unpackFiles([{ path: "a.ssd", bytes: bytesOf("") }])).rejects.toThrow("a.ssd: It is too short");
});

const LONG = "0123456789".repeat(500);
const TWO_SIDES = dsd(
  ssd([
    { name: "$.Be", data: "b" },
    { name: "$.Ay", data: LONG },
  ]),
  ssd([{ name: "$.Ce", data: "c" }]),
);

it("reads DFS and ADFS from HFE images", async () => {
  expect(await filesIn({ a: hfeOf("a.dsd", TWO_SIDES, 3) })).toEqual({ Ay: LONG, Be: "b", "Drive2.Ce": "c" });
  const floppy = woven(16, padded(adfs({ Dir: { Ay: LONG } }, 2560), 327_680));
  expect(await filesIn({ "a.hfe": hfeOf("a.adl", floppy, 3) })).toEqual({ "Dir.Ay": LONG });
});

it("names a file whose sectors cannot be read from an HFE image, and gives the rest", async () => {
  const hfe = hfeOf("a.dsd", TWO_SIDES, 3);
  const secondTrack = 512 * Buffer.from(hfe).readUInt16LE(512 * hfe[18] + 4);
  hfe.fill(0, secondTrack + 2048, secondTrack + 2048 + 256);
  const found = await examined({ "a.hfe": hfe });
  expect(textsOf(found)).toEqual({ Be: "b", "Drive2.Ce": "c" });
  expect(found.refused).toMatchObject([{ reason: "It is copy-protected or damaged: part of Ay cannot be read" }]);
});
