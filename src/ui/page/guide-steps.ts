// The guided start. Each step does for itself whatever it needs, so they work in any order.

import { type GuideMachines, LOG_ON } from "./guide-machines.ts";
import type { GuideDriver } from "./guide-driver.ts";

export interface GuideStep {
  title: string;
  /** Fits under a key on a phone. */
  short: string;
  /** The heart of what it types. */
  command: string;
  /** Resolves to what happened, in words. */
  perform(machines: GuideMachines): Promise<string>;
}

function chain(demo: string): string {
  return `CHAIN "$.Demos.${demo}"`;
}

async function startDemo(machines: GuideMachines, driver: GuideDriver, demo: string, sign: RegExp): Promise<void> {
  await driver.start(chain(demo), sign);
  await machines.noteProgram(driver);
}

/** A step that runs one program on two machines and hands over the keyboard. */
function together(title: string, demo: string, sign: RegExp, instructions: string): GuideStep {
  return {
    title,
    short: demo,
    command: chain(demo),
    async perform(machines) {
      const far = machines.elsewhere();
      await machines.mayReplacePrograms(far ? 1 : 2);
      const drivers = far ? [await machines.first()] : [await machines.first(), await machines.second()];
      for (const driver of drivers) await startDemo(machines, driver, demo, sign);
      return far ? `Click this same red key at station ${far.name}, ${far.place}. ${instructions}` : instructions;
    },
  };
}

export const STEPS: readonly GuideStep[] = [
  {
    title: "Log on",
    short: "Log on",
    command: LOG_ON,
    async perform(machines) {
      const here = await machines.first();
      return machines.kept.has(here.machine)
        ? `Station ${here.station} is logged on already, as ${machines.userAt(here)}. To log off, type *BYE.`
        : `Station ${here.station} has logged on to the file server, station 254. On a BBC Micro, no answer means yes.`;
    },
  },
  {
    title: "See the catalogue",
    short: "List",
    command: "*CAT $",
    async perform(machines) {
      await (await machines.first()).run("*CAT $", /\n.*\n/);
      return "That list came over the wire. $ is the top of the server's disc, which every station shares.";
    },
  },
  {
    title: "Save here, load there",
    short: "Save",
    command: "SAVE, then LOAD and RUN",
    async perform(machines) {
      await machines.mayReplacePrograms(2);
      const here = await machines.first();
      const name = `From${here.station}`;
      await machines.goHome(here);
      await here.run("NEW");
      await here.run(`10 PRINT CHR$130;"Hello from ${here.station}!"`);
      await machines.noteProgram(here);
      await here.run(`SAVE "${name}"`);
      const there = await machines.second();
      const owner = machines.userAt(here);
      const isOwner = machines.userAt(there) === owner;
      // A new file is its owner's alone.
      await (isOwner ? machines.goHome(there) : here.run(`*ACCESS ${name} WR/R`));
      await there.run(`LOAD "${isOwner ? name : `$.${owner}.${name}`}"`);
      await machines.noteProgram(there);
      await there.run("RUN", /Hello/);
      return `Station ${here.station} wrote a program and saved it. Station ${there.station} loaded it from the server and ran it.`;
    },
  },
  {
    title: "Send a message",
    short: "Message",
    command: "*NOTIFY",
    async perform(machines) {
      const here = await machines.first();
      const far = machines.amongStrangers ? undefined : machines.elsewhere();
      const target = far?.name ?? (await machines.second()).station;
      // |U rubs out the line, so that |M enters only a remark and leaves a fresh prompt.
      await here.run(`*NOTIFY ${target} |UREM Are you there?|M`);
      const sent = `Station ${here.station} pressed keys on station ${target}`;
      const seen = far
        ? `, ${far.place}. They show at a prompt, but a running program takes them.`
        : ", a letter to each packet.";
      return `${sent}${seen} Once logged on, it can reply with *NOTIFY ${here.station} Yes. CTRL+U rubs out a reply.`;
    },
  },
  together(
    "Chat",
    "Chat",
    /Econet Chat/,
    "Type a line and press RETURN: everyone in the chat sees it. Click a screen to type there.",
  ),
  together(
    "Play a game",
    "Game",
    /Four in a Row/,
    "Click the screen that says “Your move”, and press 1 to 7 to drop a disc. Four in a row wins.",
  ),
  {
    title: "See who is here",
    short: "Who",
    command: chain("Who"),
    async perform(machines) {
      await machines.mayReplacePrograms(1);
      await startDemo(machines, await machines.first(), "Who", /Who is here/);
      return "It asks each station number what kind of machine it is. Press ESC and type LIST to see how.";
    },
  },
];
