import { mkdir, writeFile } from "node:fs/promises";
import { unzipSync, zipSync } from "fflate";
import { bytesOf, ssd } from "../src/formats/testing/images.ts";
import { zipOf } from "../src/fileserver/import/testing/importing.ts";
import { downloaded, expectAccessible, FilesPanel, openMuseum } from "./files-panel.ts";
import { expect } from "./fixtures.ts";
import { test } from "./host-site.ts";
import { openStation, type Tab } from "./stations.ts";

const FIRST_NAMES = ["BOOT", "Demos", "GUEST", "Library", "Library1", "SYST", "Welcome"];
const DISC = ssd([
  { name: "$.NOTE", data: "From a disc", load: 0x33000 },
  { name: "B.INNER", data: "x" },
]);

test("dropped files reach a station, and what it saves comes out", async ({ page, hostSite }, { outputDir }) => {
  const fetched: string[] = [];
  page.on("request", (request) => fetched.push(request.url()));
  const { tab, panel } = await openMuseum(page, hostSite);
  await expect(panel.names).toHaveText(FIRST_NAMES);

  await panel.pick({ "game.ssd": DISC });
  const arrivals = panel.dialog.getByRole("row").locator("td:first-child");
  await expect(arrivals).toHaveText(["$.game", "$.game.B", "$.game.B.INNER", "$.game.NOTE"]);
  await panel.dialog.getByRole("textbox").fill("Elite");
  await expect(arrivals).toHaveText(["$.Elite", "$.Elite.B", "$.Elite.B.INNER", "$.Elite.NOTE"]);
  await expect(panel.names).toHaveText(FIRST_NAMES);
  await panel.dialog.getByRole("checkbox", { name: "a directory of its own" }).uncheck();
  await expect(arrivals).toHaveText(["$.B", "$.B.INNER", "$.NOTE"]);
  await panel.answer("Add");
  await expect(panel.outcome).toHaveText("Added 2 files to $.");
  expect(await tab.run("*LOAD $.NOTE")).toBe("");
  expect(Buffer.from(await tab.peek(0x3000, 11)).toString()).toBe("From a disc");
  expect(fetched.filter((url) => /tokeniser|mos3/.test(url))).toEqual([]);

  await mkdir(`${outputDir}/Class`, { recursive: true });
  await writeFile(`${outputDir}/Class/Price.bas`, '\uFEFFPRINT "£";6*7\r\n', "utf16le");
  await writeFile(`${outputDir}/data`, "abc");
  await writeFile(`${outputDir}/data.inf`, "$.Table FF2000 FF2001 L");
  await panel.drop(["Class", "data", "data.inf"].map((name) => `${outputDir}/${name}`));
  await panel.answer("Add");
  await expect(panel.outcome).toContainText("Price.bas was BASIC as text");
  expect(await tab.run('CHAIN "$.Class.Price"')).toBe("£42");
  expect(await tab.run("*INFO $.Table")).toMatch(/^Table +FFFF2000 FFFF2001 +000003\s+LWR\/R/);
  await expectAccessible(page);

  await panel.button("GUEST").click();
  await expect(panel.element).toContainText("This directory is empty");
  await tab.run("*SAVE Copy 3000+B");
  await expect(panel.names).toHaveText(["Copy"]);
  expect(await downloaded(panel.button("Download Copy"))).toEqual({ name: "Copy", bytes: Buffer.from("From a disc") });
  await panel.select("Copy");
  await panel.button("Download…").click();
  const { bytes } = await downloaded(panel.button("Download"));
  expect(Buffer.from(unzipSync(bytes)["Copy.inf"]).toString()).toMatch(/^Copy \w{4}3000 \w{4}3000 0000000B 03 /);
});

test("it asks before replacing, refuses by name, and works by keyboard", async ({ page, hostSite }) => {
  const { tab, panel } = await openMuseum(page, hostSite);
  await panel.pick({ "<b>A": "old" });
  await panel.answer("Add");
  await expect(panel.outcome).toContainText("Added 1 file");
  await panel.pick({ "<b>A": "new!" });
  await expect(panel.element.getByRole("dialog")).toContainText("$.<b>A");
  await expectAccessible(page);
  await page.keyboard.press("Escape");
  await expect(panel.outcome).toHaveText("Cancelled. The disc is unchanged.");
  expect(await tab.run("*INFO $.<b>A")).toContain("000003");
  await panel.pick({ "<b>A": "new!" });
  await panel.button("Replace").click();
  await expect(panel.outcome).toHaveText("Replaced 1.");
  expect(await tab.run("*INFO $.<b>A")).toContain("000004");

  await panel.pick({ "cut.zip": zipSync({ DISC }).subarray(0, 60), Sound: "x", "bad.ssd": DISC.subarray(0, 515) });
  await expect(panel.dialog).toContainText("bad.ssd: It is cut short");
  await expect(panel.dialog.getByRole("checkbox", { name: "Keep cut.zip as a plain file" })).toBeVisible();
  await expect(panel.dialog.getByRole("row")).toHaveText([/^\$\.Sound/]);
  await panel.dialog.getByRole("checkbox", { name: "Keep bad.ssd as a plain file" }).check();
  await expect(panel.dialog.getByRole("row")).toHaveText([/^\$\.bad\/ssd515 bytes/, /^\$\.Sound/]);
  await panel.answer("Add");
  await expect(panel.outcome).toContainText("Added 2 files");
  await panel.button("Rename Sound").click();
  await panel.dialog.getByRole("textbox").fill("<b>A");
  for (const answer of ["Rename", "Skip"]) await panel.answer(answer);
  await expect(panel.outcome).toHaveText("Nothing was renamed. Skipped 1.");
  await panel.button("Rename SYST").click();
  await panel.dialog.getByRole("textbox").fill("Demos");
  await panel.answer("Rename");
  await expect(panel.dialog).toContainText("Merge the directories?");
  await panel.answer("Cancel");
  await expect(panel.element.locator(".undo")).toContainText("Earlier: Added 2 files to $.");
  await panel.button("Undo the import").dblclick();
  await expect(panel.names).toHaveText(["<b>A", ...FIRST_NAMES]);

  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await expect(panel.outcome).toHaveText("Undid the import.");
  await panel.button("Redo the import").focus();
  await press("Tab", "Tab", "Tab", "Tab", "Tab", "Enter");
  await expect(panel.element.getByRole("textbox")).toBeFocused();
  await page.keyboard.type("Zed\n");
  await expect(panel.names).toHaveText([...FIRST_NAMES, "Zed"]);
  await expect(panel.button("Rename BOOT")).toBeFocused();
  await press("Tab", ...FIRST_NAMES.map(() => "ArrowDown"));
  await expect(panel.button("Delete Zed")).toBeFocused();
  await press("Enter");
  await expect(panel.button("Cancel").last()).toBeFocused();
  await press("Shift+Tab", "Enter");
  await expect(panel.names).toHaveText(FIRST_NAMES);
  await expect(panel.button("Delete Welcome")).toBeFocused();
});

test("a long import shows progress, and an export makes the same disc in another room @release", async ({
  page,
  hostSite,
}) => {
  const { tab, panel } = await openMuseum(page, hostSite);
  const many = Array.from({ length: 1000 }, (_, n) => [`D${n % 10}/F${n}`, bytesOf(`${n} `.repeat(500))]);
  const sawProgress = panel.element.getByRole("progressbar").waitFor();
  await panel.pick({ "many.zip": zipSync(Object.fromEntries(many)) });
  await sawProgress;
  await panel.answer("Add");
  await expect(panel.outcome).toContainText("Added 1,000 files");
  await tab.run('*PASS "" SECRET');
  const first = await downloaded(panel.button("Export the disc"));
  expect(first.name).toBe("econet-default.zip");

  const other = await openMuseum(page, hostSite, 'room="other"');
  await expect(panel.names).toHaveText(FIRST_NAMES);
  await panel.pick({ [first.name]: first.bytes });
  await expect(panel.element.getByRole("dialog")).toContainText("user GUEST");
  await expect(panel.dialog).toContainText("Skip brings in only what is new.");
  await panel.button("Replace").click();
  await expect(panel.outcome).toContainText("Added 1,000 files");
  expect((await downloaded(panel.button("Export the disc"))).bytes.equals(first.bytes)).toBe(true);
  expect(await other.tab.run("*I AM GUEST")).toBe("Wrong password");

  await panel.pick({ Extra: "x" });
  await panel.answer("Add");
  await other.tab.run("*I AM GUEST SECRET");
  await panel.pick({ [first.name]: first.bytes });
  await panel.answer("Replace the whole disc…");
  await panel.answer("Replace the whole disc");
  await expect(panel.outcome).toContainText("Restored");
  expect((await downloaded(panel.button("Export the disc"))).bytes.equals(first.bytes)).toBe(true);
});

test("a floppy's two sides are merged, copied, deleted and brought back", async ({ page, hostSite }) => {
  const { tab, panel } = await openMuseum(page, hostSite);
  const sides = { "Game/A": "one", "Game/B": "b", "Game/Drive2/A": "two", "Game/Drive2/C": "c", "Game/Drive2/D": "d" };
  await panel.pick({ "game.zip": zipOf(sides) });
  await panel.answer("Add");
  for (const name of ["Game", "Drive2"]) await panel.button(name).click();
  await panel.select("A");
  await panel.element.getByRole("checkbox", { name: "Select D", exact: true }).click({ modifiers: ["Shift"] });
  await panel.button("Move…").click();
  await panel.button("^ Up").click();
  await expectAccessible(page);
  await panel.answer("Move");
  await panel.answer("Keep both");
  await expect(panel.outcome).toContainText("Moved 3 entries of $.Game.Drive2 to $.Game.");
  await panel.button("Game").click();
  await expect(panel.names).toHaveText(["A", "A~2", "B", "C", "D", "Drive2"]);

  await panel.select("A~2", "C");
  await panel.button("Copy…").click();
  await panel.dialog.getByRole("textbox").fill("$.GUEST.Mine");
  await panel.answer("Copy");
  await expect(panel.outcome).toHaveText("Copied 2 entries of $.Game to $.GUEST.Mine.");
  expect(await tab.run("*INFO Mine.C")).toContain("000001");
  await panel.button("Download…").click();
  await panel.dialog.getByRole("radio", { name: "DFS floppy" }).check();
  const floppy = await downloaded(panel.button("Download"));
  expect([floppy.name, floppy.bytes.subarray(0, 24).toString()]).toEqual(["Game.ssd", "Game\0\0\0\0C      $A~2    $"]);

  await panel.button("$").click();
  await panel.button("Game").waitFor();
  const zip = await downloaded(panel.button("Download Game"));
  await panel.select("Demos", "Game", "Welcome");
  await panel.button("Delete…").click();
  await panel.answer("Delete");
  await expect(panel.names).toHaveText(["BOOT", "GUEST", "Library", "Library1", "SYST"]);
  await panel.button("Undo the deletion").click();
  await expect(panel.names).toHaveCount(8);
  await panel.button("Redo the deletion").click();
  await expect(panel.names).toHaveCount(5);
  await panel.button("Bring back Demos and Library").click();
  await panel.answer("Add");
  await expect(panel.names).toHaveText(FIRST_NAMES);
  expect(await tab.run("*INFO $.Demos.Chat")).toMatch(/^Chat /);

  await panel.button("New directory").click();
  await page.keyboard.type("Game\n");
  await panel.button("Game").click();
  await expect(panel.element).toContainText("This directory is empty");
  await panel.pick({ [zip.name]: zip.bytes });
  await panel.answer("Add");
  await expect(panel.names).toHaveText(["A", "A~2", "B", "C", "D", "Drive2"]);
});

test("a file is shown as BASIC, text, a screen or hex", async ({ page, hostSite }) => {
  const { panel } = await openMuseum(page, hostSite);
  const redRow = Buffer.from("\x81\x9d".padEnd(1000), "latin1");
  await panel.pick({
    "Hi.bas": '10PRINT "<i>£1"\n20GOTO 10',
    Note: "One\rTwo\r",
    Page: redRow,
    Code: new Uint8Array(20_000),
  });
  await panel.answer("Add");
  const contents = panel.dialog.getByRole("group", { name: "Contents" });

  await panel.button("Hi").click();
  await expect(contents).toHaveText('10PRINT "<i>£1" 20GOTO 10');
  await expectAccessible(page);
  const listing = await downloaded(panel.button("Download as text"));
  await panel.pick({ [listing.name]: listing.bytes });
  await expect(panel.dialog.getByRole("row")).toHaveText([/^\$\.Hi.*already there$/]);
  await panel.answer("Cancel");

  await panel.button("Note").click();
  expect(await contents.textContent()).toBe("One\nTwo\n");
  await panel.answer("Close");
  await panel.button("Page").click();
  const pixels = await contents
    .locator("canvas")
    .evaluate((canvas: HTMLCanvasElement) =>
      [10, 30].map((y) => [...canvas.getContext("2d").getImageData(300, y, 1, 1).data]),
    );
  expect(pixels).toEqual([
    [240, 0, 0, 255],
    [0, 0, 0, 255],
  ]);
  await panel.answer("Close");
  await panel.button("Code").click();
  await panel.button("Next").click();
  await expect(contents).toContainText(/^4000: 00 00/);
});

test("files= stocks the disc, and leaves the user's changes alone on reload", async ({ page, hostSite }) => {
  hostSite.publish("museum.test", "room/game.zip", zipSync({ "game.ssd": DISC }));
  const { tab } = await openMuseum(page, hostSite, 'files="../game.zip"');
  expect(await tab.run("*INFO $.NOTE")).toContain("00000B");
  for (const line of ["*I AM SYST", "*SAVE $.NOTE 3000+2", "*DELETE $.B.INNER"]) expect(await tab.run(line)).toBe("");

  await openMuseum(page, hostSite, 'files="../game.zip"');
  expect(await tab.run("*INFO $.NOTE")).toContain("000002");
  expect(await tab.run("*INFO $.B.INNER")).toBe("Not found");

  await openMuseum(page, hostSite, 'files="missing.ssd"');
  await expect(tab.element).toContainText("missing.ssd: Its site answered 404");
});

test("the printer shows a listing from either ROM", async ({ page, hostSite }) => {
  const printer = page.locator("econet-printer");
  for (const model of ["B", "Master"]) {
    const { tab } = await openMuseum(page, hostSite, `model="${model}"`);
    await tab.type(`10 PRINT "<i>${model} £1"\n20 END\n*FX5,4\nVDU 2\nLIST\nVDU 3\n`);
    const newest = printer.locator("details").first();
    await expect(newest.locator("summary")).toHaveText(/^Station 101 .* 4 lines$/);
    const text = `>LIST\n   10 PRINT "<i>${model} £1"\n   20 END\n>VDU 3\n`;
    await expect(newest.locator("pre")).toHaveText(text);
    const { name, bytes } = await downloaded(newest.getByRole("button", { name: "Download as text" }));
    expect([name, bytes.toString()]).toEqual([expect.stringMatching(/^printout-101-[\d-]+\.txt$/), text]);
  }
  await expectAccessible(page);
  await printer.getByRole("button", { name: "Discard" }).first().dblclick();
  await expect(printer.locator("details")).toHaveCount(1);
  await printer.getByRole("button", { name: "Undo the discarding" }).click();
  await expect(printer.locator("details")).toHaveCount(2);
  await expect(printer.locator("details").first()).toContainText("Master £1");
});

test("a floppy that is dropped on the page's Files heading is offered for the disc or the drive", async ({ context }, {
  outputDir,
}) => {
  const tab = await openStation(context, { view: "full" });
  const panel = new FilesPanel(tab.page);
  await mkdir(outputDir, { recursive: true });
  await writeFile(`${outputDir}/game.ssd`, DISC);
  const heading = tab.page.getByRole("heading", { name: "Files", exact: true });
  for (const answer of ["Put it in drive 0", "Add"]) {
    await panel.drop([`${outputDir}/game.ssd`], heading);
    await panel.answer(answer);
    await expect(panel.outcome).toContainText(answer === "Add" ? "Added 2 files" : "game.ssd is in drive 0");
  }
  await panel.button("game").click();
  await expect(panel.element.getByRole("cell", { name: /^FFFF3000 / })).toBeInViewport({ ratio: 1 });
  await expect(panel.button("Delete NOTE")).toBeInViewport({ ratio: 1 });
});

test("a B and a Master in two tabs notify, view and take over each other", async ({ context }) => {
  const tabs = [await openStation(context), await openStation(context, { model: "Master" })];
  const shows = (tab: Tab, text: string | RegExp) => expect.poll(() => tab.screenText()).toMatch(text);
  for (const tab of tabs) await tab.run("*I AM GUEST");
  for (const [tab, target] of [tabs, tabs.toReversed()]) {
    const station = await target.ready();
    await tab.run(`*NOTIFY ${station} Tea is ready`);
    await shows(target, "Tea is ready");
    await target.type(`\x15CLS\nPRINT''"Screen ";${station}*2\n`);
    await shows(target, `Screen ${2 * station}`);
    await tab.type(`*VIEW ${station}\n`);
    await shows(tab, `Screen ${2 * station}`);

    await tab.type(`CLS\n*REMOTE ${station}\n`);
    await shows(tab, /REMOTE \d+\n[^]*\n>/);
    await tab.type(`?&70=${station}:P."Set ";?&70\n`);
    await shows(tab, `Set ${station}`);
    expect([...(await target.peek(0x70, 1))]).toEqual([station]);
    await tab.type("*ROFF\n");
    await shows(target, /ROFF\n[^]*>/);
  }
});
