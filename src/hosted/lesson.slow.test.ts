// A whole lesson on a hosted network with a data folder, and every browser at one address. The teacher, Anna and Max have
// the real ROMs. The other 28 pupils are scripts. Max and four of those are curious.

import { cpSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { BROADCAST, PRINT_SERVER_STATION } from "../econet/address.ts";
import { Immediate } from "../econet/frame.ts";
import { Station } from "../econet/station.ts";
import { collect } from "../fileserver/edits/testing/class-work.ts";
import { addUsers } from "../fileserver/edits/user-steps.ts";
import { Workspace } from "../fileserver/edits/workspace.ts";
import { littleEndian } from "../fileserver/protocol/reply.ts";
import { Client, pattern } from "../fileserver/testing/client.ts";
import { starterChangesInNode } from "../node/build-demos.ts";
import { openDataFolder } from "../node/data-folder/data-folder.ts";
import { SimulatedEconet, type SimulatedMachine } from "../node/simulated-econet.ts";
import { scratchFolder } from "../node/testing/scratch-folder.ts";
import { simulatedSite } from "./testing/simulated-site.ts";

const NAMES = ["ANNA", "MAX", ...Array.from({ length: 28 }, (_, index) => `PUPIL${index}`)];
const SLIPS: Slip[] = NAMES.map((name, index) => ({ user: `OAK.${name}`, password: `KEY${100 + index}` }));
const INTRUSIONS = ["peek", "poke", "jsr", "userProcedure", "osProcedure", "halt"] as const;
const BROADCAST_PEEK = "!&900=&FFFF0081:!&904=&3000:!&908=&3001:A%=&10:X%=0:Y%=9:CALL&FFF1";
const CURIOUS_SCRIPTS = 4;
const PRINT_TOKEN = 0xf1;

interface Slip {
  user: string;
  password: string;
}

/** Gives the error's words, or "" for none. */
const outcome = (work: Promise<unknown>) =>
  work.then(
    () => "",
    ({ message }) => message,
  );

function programOf({ user }: Slip) {
  const text = [PRINT_TOKEN, ...Buffer.from(` "${user}"`)];
  return Uint8Array.of(13, 0, 10, text.length + 4, ...text, 13, 0xff);
}

async function storeIn(folder: string) {
  const { store, close } = await openDataFolder(folder);
  onTestFinished(close);
  return store;
}

async function logOnAndWork(machine: SimulatedMachine, { user, password }: Slip) {
  await machine.type(`*I AM ${user} :\n${password}\n10PRINT "${user}"\n`);
  expect(await machine.run('SAVE "Work"')).toBe("");
  expect(machine.screenText()).not.toContain(password);
}

async function intrude({ station }: Client, victims: number[]) {
  for (const to of [...victims, BROADCAST]) {
    for (const name of INTRUSIONS) {
      const extra = Uint8Array.of(0, 0x7c, 0xff, 0xff, 1, 0x7c, 0xff, 0xff).slice(0, /peek|poke/.test(name) ? 8 : 4);
      const sent = await station.immediate(to, Immediate[name], extra, Uint8Array.of(0), { retryForMs: 0 });
      if (to !== BROADCAST) expect(sent.outcome, `${name} to ${to}`).not.toBe("ok");
    }
  }
}

async function meddle(client: Client, { user }: Slip) {
  const work = `$.${user}.Work`;
  const lines = [`DELETE ${work}`, `RENAME ${work} Mine`, `ACCESS ${work} WR/WR`, `CDIR ^.${user.slice(4)}.Den`];
  lines.push(`SETPASS ${user} X`, `PRIV ${user} L`, `REMUSER ${user}`, "NEWUSER OAK");
  const attempts = lines.map((line) => () => client.command(line) as Promise<unknown>);
  attempts.push(
    ...[() => client.load(work), () => client.save(work, Uint8Array.of(0)), () => client.open(work, "out")],
  );
  for (const attempt of attempts) expect(await outcome(attempt())).toMatch(/^Insufficient/);
}

async function guess(client: Client, user: string) {
  const answers = [];
  for (let tries = 0; tries < 11; tries++) answers.push(await outcome(client.command(`I AM ${user} NO${tries}`)));
  expect(answers).toEqual([...Array(10).fill("Wrong password"), expect.stringMatching(/too many wrong passwords/)]);
}

/** The disc, the handles and the printer's tray. */
async function fill(client: Client) {
  const create = (name: string, bytes: number) =>
    client.ask(29, [Array(8).fill(0), littleEndian(bytes, 3), `${name}\r`]);
  const name = (power: number) => `H${client.station.address}x${power}`;
  for (let power = 23; power >= 0; power--) await outcome(create(name(power), 2 ** power));
  expect(await outcome(create("More", 4096))).toBe("Insufficient space");
  while ((await outcome(client.open("$.Library.VIEW", "in"))) === "");
  for (let packet = 0; packet < 40; packet++) {
    const control = packet % 2 ? 0x87 : 0x82;
    await client.station.send({ to: PRINT_SERVER_STATION, port: 0xd1, control, data: Uint8Array.of(65, 3) });
  }
}

it("thirty pupils' work outlasts five curious ones and a kill, and the teacher is never locked out", async () => {
  const [net, path] = [new SimulatedEconet(), scratchFolder()];
  const { clock } = net;
  // Its heartbeat keeps the clock going while the first commits wait for the event loop.
  net.addRoom();
  const site = await simulatedSite({
    clock,
    store: await storeIn(path("data")),
    contents: await starterChangesInNode(),
  });
  const { volume, owner } = site.network();
  await volume.apply([{ type: "editUser", name: "SYST", password: "CHALK" }]);
  const users = SLIPS.map(({ user: name, password }) => ({ type: "user", name, password }) as const);
  await addUsers(await Workspace.open(volume, 0), users);
  await site.finish(owner.setProtected(true));

  // Everybody logs on from a slip, and saves.
  const browsers = [];
  while (browsers.length < NAMES.length) browsers.push(await site.browser());
  const claims = browsers.slice(2).map(({ room }, index) => room.claimStation({ station: index + 1 }));
  const clients = (await site.finish(Promise.all(claims))).map((seat) => new Client(new Station(seat)));
  const intruded = [];
  const workByScript = async (client: Client, index: number) => {
    const slip = SLIPS[index + 2];
    client.station.listen(0, (packet) => intruded.push(packet));
    await client.command(`I AM ${slip.user} ${slip.password}`);
    await client.save("Work", programOf(slip));
    await client.save("Draft", pattern(3000, 1));
  };
  await clock.advance(10);
  await site.finish(Promise.all(clients.map(workByScript)));
  browsers.push(await site.browser({ owner: true }));
  const teacher = await net.addMachine({ room: browsers.at(-1).room });
  const anna = await net.addMachine({ room: browsers[0].room });
  const max = await net.addMachine({ model: "Master", room: browsers[1].room });
  expect(await teacher.run("*I AM SYST CHALK")).toBe("");
  await logOnAndWork(anna, SLIPS[0]);
  await logOnAndWork(max, SLIPS[1]);
  for (const line of ["*FX5,4", 'VDU 2:PRINT "HOMEWORK":VDU 3']) await anna.run(line);

  // Five try everything. As against *PROT, *NOTIFY and *REMOTE go on trying until ESCAPE.
  const screens = () => [teacher.screenText(), anna.screenText()];
  const untouched = screens();
  const beCurious = async (client: Client, index: number) => {
    const isTheirs = (_: unknown, at: number) => (at + 1) % CURIOUS_SCRIPTS === index;
    await intrude(
      client,
      [teacher, anna].map(({ station }) => station),
    );
    await intrude(
      client,
      clients.filter(isTheirs).map(({ station }) => station.address),
    );
    for (const slip of SLIPS.filter(isTheirs)) await meddle(client, slip);
    await fill(client);
    for (const user of ["SYST", "OAK.ANNA"]) await guess(client, user);
    await client.command("I AM GUEST");
    await fill(client);
  };
  const mischief = outcome(Promise.all(clients.slice(0, CURIOUS_SCRIPTS).map(beCurious)));
  expect(await max.run(`*VIEW ${anna.station}`)).toBe("Not listening");
  await max.run(BROADCAST_PEEK);
  for (const line of [`*NOTIFY ${anna.station} Boo`, `*REMOTE ${teacher.station}`]) {
    await max.type(`CLS\n${line}\n`);
    await clock.advance(500);
    max.keyDown("ESCAPE");
    await clock.until(() => max.screenText().includes("Escape"));
    max.keyUp("ESCAPE");
  }
  expect([await site.finish(mischief), intruded, screens()]).toEqual(["", [], untouched]);
  await logOnAndWork(anna, SLIPS[0]);
  expect([await teacher.run("*I AM SYST CHALK"), await teacher.run("*SAVE $.GUEST.Notes 0+400")]).toEqual(["", ""]);
  const printouts = await owner.printouts();
  expect([printouts.length, `${Buffer.from(printouts[0].bytes)}`]).toEqual([100, expect.stringContaining("HOMEWORK")]);

  // The server is killed while the rest are saving, which leaves its folder as it is at that instant.
  const acknowledged = new Set<string>();
  const savers = SLIPS.slice(2 + CURIOUS_SCRIPTS).map(({ user }) => user);
  for (const [index, user] of savers.entries()) {
    const saving = clients[CURIOUS_SCRIPTS + index].save("Draft", pattern(3000 * (index + 1), 2));
    void outcome(saving.then(() => acknowledged.add(user)));
  }
  await clock.until(() => acknowledged.size > 0);
  cpSync(path("data"), path("left"), { recursive: true, filter: (name) => !/lock-\w+$/.test(name) });
  await site.kill(0);
  expect(acknowledged.size).toBeLessThan(savers.length);
  await site.start(await storeIn(path("left")));
  await clock.until(() => browsers.every(({ ending }) => ending === null));
  await clock.advance(100);
  const disc = site.network().volume;
  for (const [index, user] of savers.entries()) {
    const versions = [pattern(3000 * (index + 1), 2), ...(acknowledged.has(user) ? [] : [pattern(3000, 1)])];
    const draft = await disc.read([...user.split("."), "Draft"]);
    expect(
      versions.some((version) => Buffer.compare(version, draft) === 0),
      user,
    ).toBe(true);
  }
  await site.finish(intrude(clients[0], [teacher.station, anna.station]));

  // The teacher marks a curious pupil's program, is still a system user, and collects.
  expect(await teacher.run('CHAIN "$.OAK.MAX.Work"')).toBe("OAK.MAX");
  expect([await teacher.run("*NEWUSER LATE"), await teacher.run(`*NOTIFY ${anna.station} Good`)]).toEqual(["", ""]);
  await clock.until(() => anna.screenText().includes("Good"));
  const work = await collect(
    disc,
    SLIPS.map(({ user }) => user),
  );
  for (const slip of SLIPS) {
    const name = `${slip.user.replace(".", "/")}/Work`;
    expect(work[`${name}.listing.txt`].trim()).toBe(`10PRINT "${slip.user}"`);
    expect(work[name]).toBe(`${Buffer.from(programOf(slip))}`);
  }
});
