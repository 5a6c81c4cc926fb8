import type { BrowserContext, Locator, Page } from "@playwright/test";
import type { EconetStation } from "../src/ui/station/econet-station.ts";

/** Drives an <econet-station> through its public members. */
export class Tab {
  readonly element: Locator;

  constructor(
    readonly page: Page,
    index = 0,
  ) {
    this.element = page.locator("econet-station").nth(index);
  }

  /** Gives the station's number. */
  ready() {
    return this.element.evaluate(async (station: EconetStation) => {
      await customElements.whenDefined("econet-station");
      await station.ready;
      return station.station;
    });
  }

  type(text: string) {
    return this.element.evaluate((station: EconetStation, text) => station.type(text), text);
  }

  screenText() {
    return this.element.evaluate((station: EconetStation) => station.screenText());
  }

  /** Clears the screen, types one line, waits for the next prompt, and gives what the line printed. */
  async run(line: string) {
    return (await this.timedRun(line)).output;
  }

  /** As `run`, with the time from RETURN to the prompt. */
  timedRun(line: string) {
    return this.element.evaluate(async (station: EconetStation, line) => {
      // CTRL-L clears the screen without entering the line.
      await station.type(`\x0c${line}`);
      const [startMs, startEmulatedMs] = [performance.now(), station.emulatedMs];
      await station.type("\n");
      const echoRows = Math.floor(line.length / 40) + 1;
      for (;;) {
        const rows = station.screenText().trimEnd().split("\n");
        if (rows.length > 1 && rows.at(-1) === ">") {
          const echoed = rows[0] === line.slice(0, 40).trimEnd();
          return {
            output: rows
              .slice(echoed ? echoRows : 0, -1)
              .join("\n")
              .trim(),
            wallMs: performance.now() - startMs,
            emulatedMs: station.emulatedMs - startEmulatedMs,
          };
        }
        if (performance.now() - startMs > 120_000) throw new Error(`No prompt after ${line}\n${rows.join("\n")}`);
        await new Promise((resolve) => setTimeout(resolve, 4));
      }
    }, line);
  }

  async peek(address: number, length: number) {
    const read = (station: EconetStation, [address, length]: number[]) => station.peek(address, length).join();
    return Uint8Array.from((await this.element.evaluate(read, [address, length])).split(","), Number);
  }

  poke(address: number, bytes: Uint8Array) {
    const write = (station: EconetStation, { address, text }: { address: number; text: string }) =>
      station.poke(address, text.split(",").map(Number));
    return this.element.evaluate(write, { address, text: bytes.join() });
  }

  inspect() {
    return this.element.evaluate((station: EconetStation) => station.inspect());
  }
}

/** Opens the page in a new tab, bare unless `view` says otherwise, without waiting for its station. */
export async function openTab(context: BrowserContext, settings: Record<string, string | number> = {}, site = "/") {
  const page = await context.newPage();
  const query = new URLSearchParams({ view: "bare", ...settings });
  await page.goto(`${site}?${query}`);
  return new Tab(page);
}

/** Opens a tab and waits for its prompt. */
export async function openStation(...settings: Parameters<typeof openTab>) {
  const tab = await openTab(...settings);
  await tab.ready();
  return tab;
}
