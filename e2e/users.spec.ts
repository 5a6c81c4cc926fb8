import { downloaded, expectAccessible, openMuseum, Panel } from "./files-panel.ts";
import { expect } from "./fixtures.ts";
import { test } from "./host-site.ts";

const CLASS_LIST = [
  "Oak class, autumn term;;",
  "Surname;Forename;Mark",
  "Smith;Anna;1,5",
  "Jones;Anna;2",
  "Müller;Zoë;3",
  "<i>Lee</i>;=Guest;4",
].join("\r\n");

test("a class list becomes users who can log on with their printed slips", async ({ page, hostSite }) => {
  await page.addInitScript(() => (window.print = () => void (top.document.title = document.body.textContent)));
  const { tab } = await openMuseum(page, hostSite);
  const panel = new Panel(page, "econet-users");
  await panel.button("Add a class").click();
  await panel.pick({ "oak.csv": Buffer.from(CLASS_LIST, "latin1") }, "Choose a file");
  await expect(panel.dialog.getByRole("rowheader")).toHaveText([
    "Anna Smith",
    "Anna Jones",
    "Zoë Müller",
    "=Guest <i>Lee</i>",
  ]);
  const boxes = panel.dialog.getByRole("textbox", { name: "Acorn name" });
  expect(await boxes.evaluateAll((all: HTMLInputElement[]) => all.map(({ value }) => value))).toEqual([
    "ANNAS",
    "ANNAJ",
    "ZOE",
    "GUESTI",
  ]);
  await boxes.last().fill("Library");
  await panel.button("Add 4 users").click();
  await expect(panel.dialog.getByRole("alert")).toContainText("LIBRARY is taken");
  await expectAccessible(page);
  await boxes.last().fill("Lee");
  await panel.answer("Add 4 users");

  await expectAccessible(page);
  await panel.button("Print").click();
  await expect(page).toHaveTitle(/Zoë Müller.*=Guest <i>Lee<\/i>/);
  await panel.answer("Close");
  const [, password] = /\*I AM ZOE :.*?RETURN:\s*(\w{6})/.exec(await page.title());
  const line = `*I AM ZOE ${password}`;
  await expect(panel.element.getByRole("radio", { name: "Protected" })).toBeChecked();
  expect(await tab.run("*I AM ZOE")).toBe("Wrong password");
  for (const typed of [line, "*SAVE Work 3000+10"]) expect(await tab.run(typed)).toBe("");
  expect(await tab.run("*INFO $.ZOE.Work")).toContain("000010");

  await panel.select("LEE", "ZOE");
  await panel.button("Slips…").click();
  const { bytes } = await downloaded(panel.button("Download as CSV"));
  expect(bytes.toString().split("\r\n").slice(1)).toEqual([
    expect.stringMatching(/^"'=Guest <i>Lee<\/i>",LEE,/),
    `Zoë Müller,ZOE,${password}`,
  ]);
  await panel.answer("Close");
  await panel.button("New passwords…").click();
  await panel.answer("Make them");
  const renewed = await panel.dialog.locator("code").last().textContent();
  await panel.answer("Close");
  expect([await tab.run(line), await tab.run(`*I AM ZOE ${renewed}`)]).toEqual(["Wrong password", ""]);
});

test("a class list asks for its columns, knows who is a user already, and checks its group", async ({
  page,
  hostSite,
}) => {
  await openMuseum(page, hostSite);
  const panel = new Panel(page, "econet-users");
  const box = (name: string) => panel.dialog.getByRole("textbox", { name, exact: true });
  await panel.button("Add a class").click();
  await box("Class list").fill("Lee,Ben\nPatel,Ravi");
  await expect(panel.dialog).toContainText("Which column has the first names?");
  await panel.dialog.getByRole("combobox", { name: "First names" }).selectOption("Column 2: Ben; Ravi");
  await panel.answer("Add 2 users");
  await panel.answer("Close");

  await panel.button("Add a class").click();
  await box("Class list").fill("Ben Lee\nRavi Patel\nJess Abbott");
  await expect(panel.dialog).toContainText("RAVI is already a user");
  await expect(panel.button("Add 1 user")).toBeVisible();
  await box("Group").fill("ben");
  await expect(panel.dialog).toContainText("The user BEN would own every pupil's files");
  await box("Group").fill("7B");
  await panel.button("Use CLASS7B").click();
  await panel.answer("Add 3 users");
  await expect(panel.dialog).toContainText("*I AM CLASS7B.JESS");
});

test("a user is added, changed, logged off and removed", async ({ page, hostSite }) => {
  const { tab, panel: files } = await openMuseum(page, hostSite);
  const panel = new Panel(page, "econet-users");
  const row = (name: string) => panel.element.getByRole("row", { name });
  await expect(row("GUEST")).toContainText("101");
  await panel.button("Add a user").click();
  await page.keyboard.type("2pac\n");
  await expect(panel.dialog.getByRole("alert")).toContainText("A name is a letter");
  await panel.dialog.getByLabel("Name").fill("anna");
  await panel.dialog.getByLabel("Space left").fill("2");
  await expectAccessible(page);
  await panel.answer("Add");
  expect(await tab.run("*I AM ANNA")).toBe("");
  await expect(row("ANNA")).toContainText(/2 KB.*101/);
  await expect(row("GUEST")).not.toContainText("101");
  expect(await tab.run("*SAVE Big 3000+1000")).toBe("Insufficient space");

  await panel.button("Change ANNA").click();
  await panel.dialog.getByRole("textbox", { name: "Password" }).fill("Otter");
  await panel.dialog.getByLabel("Space left").fill("");
  await panel.dialog.getByLabel("Rights").selectOption("limited");
  await panel.answer("Save");
  await expect(row("ANNA")).toContainText("limited");
  expect([await tab.run("*CAT"), await tab.run("*I AM ANNA OTTER")]).toEqual(["Who are you?", ""]);
  await panel.button("Log off ANNA").click();
  await expect(panel.outcome).toHaveText("Logged off 1 station.");
  expect(await tab.run("*CAT")).toBe("Who are you?");
  for (const line of ["*I AM ANNA OTTER", "*SAVE Big 3000+1000"]) expect(await tab.run(line)).toBe("");
  expect(await tab.run("*PASS OTTER X")).toBe("Insufficient privilege");

  await panel.button("Remove ANNA").click();
  await panel.dialog.getByRole("checkbox").check();
  await panel.answer("Remove");
  await expect(panel.outcome).toHaveText("Removed ANNA. Deleted 1 directory.");
  await expect(files.button("ANNA")).toHaveCount(0);
  expect(await tab.run("*I AM ANNA OTTER")).toBe("User not known");
  await panel.button("Undo the removal").click();
  await expect(row("ANNA")).toContainText("limited");
  for (const line of ["*I AM ANNA OTTER", "*LOAD Big"]) expect(await tab.run(line)).toBe("");

  await panel.element.getByRole("radio", { name: "Trust everybody" }).check();
  await expect(panel.element).toContainText("Everybody is trusted");
  await panel.element.getByRole("radio", { name: "Open" }).check();
  await expect(panel.element).toContainText("As on a real Econet");
});
