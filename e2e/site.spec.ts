import { expect, test } from "./fixtures.ts";

test("the server gives a browser the ROMs from the installed jsbeeb", async ({ page }) => {
  await page.goto("site.json");
  const size = await page.evaluate(async () => (await (await fetch("roms/master/mos3.20")).arrayBuffer()).byteLength);
  expect(size).toBe(128 * 1024);
});
