// Tabs are closed, crashed, frozen and reloaded while every one of them is saving. CHAOS_ROUNDS makes it longer.

import { setTimeout as pause } from "node:timers/promises";
import { seededRandom } from "../src/base/seeded-random.ts";
import { expect, test } from "./fixtures.ts";
import { type OpenTab, type ServerTab, withServerTabs } from "./server-tabs.ts";

const ROUNDS = Number(process.env.CHAOS_ROUNDS ?? 5);
const TABS = 3;
/** The first four rounds do one of these each to the host. After that, tab and mishap are both at random. */
const MISHAPS = ["crash", "freeze", "close", "reload"] as const;
const [FILES, FILE_BYTES, BUFFER, RECORD] = [3, 0x1000, 0x3000, 0x900];
const FROZEN_MS = 3000;
/** A request that was with the host as it went has no reply, and the ROM would wait a long time to say so. */
const ESCAPE_AFTER_MS = 4000;
const NOT_LOGGED_ON = 0xbf;

/** Saves version N% as file N% MOD 3, and then records that it was acknowledged. */
const saver = (life: number) => `10 N%=0
20 OSCLI "I AM GUEST":OSCLI "CDIR L${life}"
30 ON ERROR IF ERR=${NOT_LOGGED_ON} THEN !${RECORD + 4 * FILES}=1
40 REPEAT N%=N%+1:F%=N% MOD ${FILES}
50 FOR I%=0 TO ${FILE_BYTES - 1} STEP 256:I%!${BUFFER}=N%:NEXT
60 OSCLI "SAVE L${life}.F"+STR$F%+" 3000+1000"
70 !(${RECORD}+4*F%)=N%:UNTIL FALSE
RUN
`;

const wordsOf = (bytes: Uint8Array) => [...new Uint32Array(bytes.buffer)];

class Life {
  acknowledged: number[] = Array(FILES).fill(0);

  constructor(
    readonly tab: ServerTab,
    readonly number: number,
  ) {}

  async look() {
    const record = wordsOf(await this.tab.station.peek(RECORD, 4 * FILES + 4));
    expect(record.pop(), "a user was logged off").toBe(0);
    this.acknowledged = record;
    return Math.max(...record);
  }

  async savesAgain() {
    const before = await this.look();
    let pressAtMs = Date.now() + ESCAPE_AFTER_MS;
    const latest = async () => {
      if (Date.now() > pressAtMs) {
        await this.tab.station.element.evaluate((station) => station.pressEscape());
        pressAtMs = Date.now() + ESCAPE_AFTER_MS;
      }
      return this.look();
    };
    await expect.poll(latest, { intervals: [50] }).toBeGreaterThan(before);
  }
}

test("no acknowledged save is lost or torn, whatever happens to the tabs", async ({ baseURL }) => {
  test.setTimeout(120_000 + ROUNDS * 30_000);
  await withServerTabs(baseURL, wreakHavoc);
});

async function wreakHavoc(open: OpenTab) {
  const random = seededRandom(Number(process.env.CHAOS_SEED ?? 1));
  const pick = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)];
  const lives: Life[] = [];
  const begin = async (tab?: ServerTab) => {
    const life = new Life(tab ?? (await open()), lives.length);
    lives.push(life);
    // Switching on leaves 255 in the record's first byte, which would pass for an acknowledgement.
    await life.tab.station.poke(RECORD, new Uint8Array(4 * FILES + 4));
    await life.tab.station.type(saver(life.number));
    await expect.poll(async () => wordsOf(await life.tab.station.peek(RECORD, 4 * FILES)).some(Boolean)).toBe(true);
    return life;
  };
  const running: Life[] = [];
  while (running.length < TABS) running.push(await begin());

  for (let round = 0; round < ROUNDS; round++) {
    const node = await running[0].tab.nextHost();
    const host = (await Promise.all(running.map(({ tab }) => tab.runs(node)))).indexOf(true);
    const at = round < MISHAPS.length || random() < 0.5 ? host : running.indexOf(pick(running));
    const mishap = MISHAPS[round] ?? pick(MISHAPS);
    const victim = running[at];
    const { page, station } = victim.tab;
    const survivors = running.filter((life) => life !== victim);
    const carryOn = async () => {
      if (at === host) await survivors[0].tab.nextHost(node);
      await Promise.all(survivors.map((life) => life.savesAgain()));
    };
    await test.step(`${mishap} ${at === host ? "the host" : "a client"}`, async () => {
      await pause(300 * random());
      await victim.look();
      if (mishap === "freeze") {
        const lagMs = () => station.element.evaluate(({ emulatedMs }) => performance.now() - emulatedMs);
        const lagBeforeMs = await lagMs();
        const wake = await victim.tab.freeze();
        await Promise.all([carryOn(), pause(FROZEN_MS)]);
        await wake();
        await victim.savesAgain();
        expect((await lagMs()) - lagBeforeMs, "the machine raced to catch up").toBeGreaterThan(FROZEN_MS - 1000);
        return;
      }
      if (mishap === "crash") await victim.tab.crash();
      await (mishap === "reload" ? page.reload() : page.close());
      await carryOn();
      if (mishap === "reload") await victim.tab.station.ready();
      running[at] = await begin(mishap === "reload" ? victim.tab : undefined);
    });
  }

  for (const life of running) await life.look();
  await Promise.all(running.map(({ tab }) => tab.page.close()));
  const { station: judge } = await open({ clock: "max" });
  await judge.run("*I AM GUEST");
  for (const { number, acknowledged } of lives) {
    for (const [file, version] of acknowledged.entries()) {
      const printed = await judge.run(`*LOAD L${number}.F${file}`);
      if (version === 0 && printed === "Not found") continue;
      const stamps = wordsOf(await judge.peek(BUFFER, FILE_BYTES)).filter((_, at) => at % 64 === 0);
      expect({ printed, versions: new Set(stamps).size, file: stamps[0] % FILES }).toEqual({
        printed: "",
        versions: 1,
        file,
      });
      expect(stamps[0], `L${number}.F${file}`).toBeGreaterThanOrEqual(version);
    }
  }
}
