import { gzipSync } from "fflate";
import { acornZip, hfeOf, tapeBlocks, uef } from "../src/formats/testing/archives.ts";
import { adfs, ssd } from "../src/formats/testing/images.ts";
import { openMuseum } from "./files-panel.ts";
import { expect } from "./fixtures.ts";
import { test } from "./host-site.ts";

/** Runs from its first byte or its fourth, and prints the letter on a line. */
const printing = (letter: string) => `\xea\xea\xea\xa9${letter}\x20\xee\xff\x4c\xe7\xff`;

test("each reader is fetched when it is needed, and its programs run", async ({ page, hostSite }) => {
  const readers = new Set<string | undefined>();
  page.on("request", (request) => readers.add(/\/(adfs|uef|hfe|mmb|disc-tracks)-[\w-]+\.js/.exec(request.url())?.[1]));
  const { tab, panel } = await openMuseum(page, hostSite);
  await panel.pick({ "utils.zip": acornZip({ Zed: printing("Z") }) });
  await panel.answer("Add");
  expect([...readers].filter(Boolean)).toEqual([]);

  const disc = ssd([{ name: "$.Aitch", data: printing("H"), load: 0x30900, exec: 0x30900 }]);
  await panel.pick({
    "tape.uef": gzipSync(uef(tapeBlocks("Tee", printing("T")))),
    "floppy.adf": adfs({ Ay: printing("A") }),
    "pulses.hfe": hfeOf("a.ssd", disc, 1),
  });
  await panel.answer("Add");
  await expect(panel.outcome).toContainText("Added 3 files");
  expect([...readers].filter(Boolean).sort()).toEqual(["adfs", "disc-tracks", "hfe", "uef"]);
  const outputs = [];
  for (const name of ["utils.Zed", "tape.Tee", "floppy.Ay", "pulses.Aitch"]) outputs.push(await tab.run(`*$.${name}`));
  expect(outputs).toEqual(["Z", "T", "A", "H"]);
});
