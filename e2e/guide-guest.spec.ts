import { expect } from "./fixtures.ts";
import { FrontPage } from "./front-page.ts";
import { pressInvite, test } from "./invite-fixtures.ts";

test("with only a link, a newcomer reaches the host, and is told when the host has gone @release", async ({
  computers,
  server,
}) => {
  const host = new FrontPage(await (await computers.add()).newPage());
  await host.page.goto(server.url);
  await expect(host.bay(101)).toBeVisible();
  const link = await pressInvite(host.page);

  const guest = new FrontPage(await (await computers.add()).newPage());
  await guest.page.goto(link);
  await expect(guest.outcome).toContainText("Station 101 is here, on another computer. Click the red key");
  await expect(host.outcome).toContainText("Station 102 is here, on another computer. Click the red key");
  await guest.step("Send a message", "pressed keys on station 101");
  await host.shows(101, "REM Are you there?");

  await guest.tab().run("10 REM HOMEWORK");
  await host.page.close();
  await expect(guest.troubles).toContainText("It runs on the computer that invited you");
  await guest.button("Use my own network").click();
  await guest.button("Bring it back").click();
  await guest.shows(102, "10 REM HOMEWORK");
  await guest.step("Log on", "has logged on");
  expect(await guest.tab().run("LIST")).toBe("10 REM HOMEWORK");
  expect(guest.page.url()).not.toContain("join");
});
