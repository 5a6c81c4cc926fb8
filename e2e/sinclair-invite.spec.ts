import { expect } from "./fixtures.ts";
import { pressInvite, test } from "./invite-fixtures.ts";
import { setCable } from "./peers.ts";
import { chooseFile, openSinclair, sendMessage } from "./sinclair-pages.ts";

test("a QL line reaches another computer, over a link far slower than a QL could bear", async ({
  computers,
  server,
}) => {
  const host = await openSinclair(await computers.add(), "machine=ql", server.url);
  await host.getByText("Other computers", { exact: true }).click();
  const guest = await (await computers.add()).newPage();
  await guest.goto(await pressInvite(host));
  await expect(guest.getByText("Also on the line: 1.")).toBeVisible();
  await setCable(guest, { delayMs: 20 });
  await chooseFile(guest, "far.bin", new Uint8Array(600));
  await expect(host.getByRole("log")).toContainText("From 2: far.bin (600 bytes)");
  await sendMessage(host, 2, "Got it");
  await expect(guest.getByRole("log")).toContainText("From 1: Got it");
});
