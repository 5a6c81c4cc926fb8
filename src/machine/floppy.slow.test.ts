import fc from "fast-check";
import { gzipSync, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { adfs, dsd, joined, padded, ssd } from "../formats/testing/images.ts";
import { filesIn } from "../fileserver/import/testing/importing.ts";
import { sideOf } from "../base/bytes.ts";
import { floppyWith } from "../jsbeeb/testing/floppy.ts";
import { Floppy } from "./floppy.ts";
import { blankImage, currentImage } from "./floppy-image.ts";
import { unpackFloppy } from "./packed.ts";
import { bootDisc } from "./testing/made-up.ts";

const BOOTS = bootDisc("*CAT");
const ADFS = blankImage("ADFS").bytes;

/** Writes one floppy's track on to another, as a drive would. */
function copyTrack(from: Floppy, to: Floppy, upper: boolean, track: number) {
  const { pulses2Us, length } = from.surface.getTrack(upper, track);
  for (let at = 0; at < length; at++) to.surface.writePulses(upper, track, at, pulses2Us[at]);
}

describe("a floppy", () => {
  it("is known by its contents, whatever it is called", () => {
    const serverDisc = ADFS.slice();
    serverDisc.set([0x20, 0x02], 0xfc);
    for (const [name, bytes, format] of [
      ["L.ADF", ADFS, "adl"],
      ["cut-short.ssd", ADFS.subarray(0, 4000), "adl"],
      ["server.adl", serverDisc, "adl"],
      ["dos-plus.adl", ADFS.with(0xfc, 0xa0), "adl"],
      ["both.img", new Uint8Array(409_600), "dsd"],
      ["file.php", BOOTS, "ssd"],
      ["wrong.adf", BOOTS, "ssd"],
      ["wrong.hfe", BOOTS, "ssd"],
    ] as const) {
      expect(new Floppy({ name, bytes }).image.format).toBe(format);
    }
    expect(new Floppy({ name: "", bytes: BOOTS }).kind).toEqual({
      filingSystem: "DFS",
      catalogued: true,
      bootable: true,
    });
    expect(new Floppy({ name: "a.ssd", bytes: new Uint8Array(900).fill(0xff) }).kind).toMatchObject({
      catalogued: false,
      bootable: false,
    });
  });

  it("boots although its count of files is not a multiple of eight", () => {
    expect(new Floppy({ name: "a.ssd", bytes: BOOTS.with(0x105, 5) }).kind.bootable).toBe(true);
  });

  it("has its sides put in order, whichever way the image holds them and whatever it is called", () => {
    const sidesOf = ({ bytes }, trackBytes) => Buffer.concat([0, 1].map((side) => sideOf(bytes, side, trackBytes)));
    const [front, back] = ["*CAT", "*HELP"].map((line) => padded(bootDisc(line), 204_800).fill(line.length, 9000));
    const sequential = joined(front, back);
    const interleaved = new Floppy({ name: "a.ssd", bytes: sequential }).image.bytes;
    for (const name of ["a.ssd", "a.dsd"]) {
      for (const bytes of [sequential, interleaved]) {
        const { image } = new Floppy({ name, bytes });
        expect([image.name, sidesOf(image, 2560).equals(sequential)]).toEqual(["a.dsd", true]);
      }
    }
    const oneSide = padded(front, 409_600);
    expect(sidesOf(new Floppy({ name: "a.ssd", bytes: oneSide }).image, 2560).equals(oneSide)).toBe(true);

    const large = padded(adfs({ A: "x".repeat(9000), B: { C: "y" } }, 2560), 655_360);
    const { image } = new Floppy({ name: "a.adf", bytes: large });
    expect([image.name, sidesOf(image, 4096).equals(large)]).toEqual(["a.adl", true]);
    expect(new Floppy(image).image.bytes).toBe(image.bytes);
  });

  it.each([
    ["of 40 tracks, one after the other", 400, 400],
    ["of 40 tracks, each padded to 80", 400, 800],
    ["of 80 tracks, one after the other", 800, 800],
  ])("has the same files as the Files panel finds, with sides %s", async (_, sectors, paddedTo) => {
    const data = (side: number) => Array.from({ length: 1500 }, (_, index) => `${side}${index} `).join("");
    const sides = [0, 1].map((side) => padded(ssd([{ name: "$.A", data: data(side) }], sectors), paddedTo * 256));
    for (const bytes of [joined(...sides), dsd(...sides)]) {
      const { image } = new Floppy({ name: "a.dsd", bytes });
      expect(Buffer.compare(padded(image.bytes, 409_600), padded(dsd(...sides), 409_600))).toBe(0);
      expect(await filesIn({ "a.dsd": bytes })).toEqual({ A: data(0), "Drive2.A": data(1) });
    }
  });

  it("takes the ending of what it holds", () => {
    expect(new Floppy({ name: "file.php", bytes: BOOTS }).image.name).toBe("file.ssd");
  });

  it.each([
    ["a.dsd", new Uint8Array(737_280), "over 400 KB"],
    ["a.adf", new Uint8Array(819_200), "800 KB"],
    ["a.ssd", Buffer.from("\n<!DOCTYPE html>".padEnd(900)), "a web page"],
    ["a.hfe", new Uint8Array(900), "bad header"],
    ["a.ssd", new Uint8Array(100), "too short"],
  ])("refuses a bad %s by its cause", (name, bytes, cause) => {
    expect(() => new Floppy({ name, bytes })).toThrow(new RegExp(`"${name}" is not a floppy disc image: .*${cause}`));
  });

  it("gives an image with just the tracks that were written changed", () => {
    const trackBytes = 2560;
    const place = fc.record({
      upper: fc.boolean(),
      track: fc.nat(79),
      sector: fc.uint8Array({ minLength: 256, maxLength: 256 }),
    });
    const property = fc.property(place, ({ upper, track, sector }) => {
      const wanted = new Uint8Array(160 * trackBytes);
      wanted.set(sector, (2 * track + Number(upper)) * trackBytes + 9 * 256);
      const floppy = new Floppy({ name: "a.dsd", bytes: new Uint8Array(512) });
      copyTrack(new Floppy({ name: "b.dsd", bytes: wanted }), floppy, upper, track);
      expect(Buffer.compare(currentImage(floppy).bytes, wanted)).toBe(0);
    });
    fc.assert(property, { seed: 1, numRuns: 3 });
  });

  it("becomes an HFE image when it is formatted in a way that its own cannot hold", () => {
    const floppy = new Floppy({ name: "a.ssd", bytes: BOOTS });
    copyTrack(new Floppy({ name: "b.adl", bytes: ADFS }), floppy, false, 0);
    const image = currentImage(floppy);
    expect(image.name).toBe("a.hfe");
    expect(new Floppy(image).kind).toEqual({ filingSystem: "ADFS", catalogued: true, bootable: false });
  });
});

describe("a packed floppy", () => {
  it("is the first disc by name, however it is wrapped", async () => {
    const notices: string[] = [];
    const other = floppyWith("OTHER", Uint8Array.of(1));
    const bytes = zipSync({
      "__MACOSX/._1.ssd": other,
      "disc 10.ssd": other,
      "a.bin": other,
      "x/Disc 2.SSD.gz": gzipSync(BOOTS),
    });
    const floppy = await unpackFloppy({ name: "set.zip", bytes }, (text) => notices.push(text));
    expect(currentImage(floppy)).toEqual({ name: "Disc 2.SSD", bytes: BOOTS });
    expect(notices).toEqual([expect.stringContaining("set.zip holds 3 disc images")]);
  });

  it.each([
    ["no disc", zipSync({ "a.txt": BOOTS, "b.txt": BOOTS }), "holds no disc image"],
    ["too much", gzipSync(new Uint8Array(5 << 20), { level: 1 }), "4 MB"],
    ["many wrappings", gzipSync(gzipSync(gzipSync(gzipSync(BOOTS)))), "more than 3 times"],
    ["a tape", gzipSync(Buffer.from("UEF File!\0".padEnd(900))), "tape"],
    ["only half a zip", zipSync({ "a.ssd": BOOTS }).subarray(0, 60), "zip"],
  ])("is refused if it has %s", async (_, bytes, cause) => {
    await expect(unpackFloppy({ name: "a", bytes }, () => {})).rejects.toThrow(cause);
  });
});
