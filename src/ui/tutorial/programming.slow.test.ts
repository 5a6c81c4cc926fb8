// Runs the tutorial as a reader does, from top to bottom on one pair of machines, and checks what it says will happen.

import { marked } from "marked";
import { beforeAll, describe, expect, it } from "vitest";
import { formatAddress } from "../../econet/address.ts";
import { runProgram, tokenised } from "../../machine/program.ts";
import { summaryOf } from "../../monitor/decode/describe.ts";
import { History } from "../../monitor/history.ts";
import { tokeniserInNode } from "../../node/installed-roms.ts";
import { readFence } from "../../node/manual/markdown.ts";
import { readProjectFile } from "../../node/manual/site-pages.ts";
import { SimulatedEconet } from "../../node/simulated-econet.ts";
import { startServers } from "../../servers/servers.ts";
import { runScript } from "./run-script.ts";

/** How long a reader takes to reach the next button or key. */
const READER_MS = 1000;
const KEY_PRESS = /press\s+\*\*(\w)\*\*\s+on\s+station\s+(\d+)/gi;

const steps = readProjectFile("docs/programming.md")
  .toString()
  .split(/^## /m)
  .slice(1)
  // The last step is a command for a shell, which the tests of the package run.
  .slice(0, -1)
  .map((text) => ({ title: text.split("\n")[0], tokens: marked.lexer(text) }));

describe.each([
  ["B", "Master"],
  ["Master", "B"],
])("with a %s as 101 and a %s as 102", (...models) => {
  const net = new SimulatedEconet();
  const machines = {};
  const history = new History();
  const monitorText = () =>
    history
      .transactions()
      .map((row) => `${formatAddress(row.from)}>${formatAddress(row.to)} ${row.verdict.text}: ${summaryOf(row)}`)
      .join("\n");

  async function expectShown(read, text: string) {
    const lines = text.split("\n");
    await net.clock.until(() => lines.every((line) => read().includes(line)), 10_000).catch(() => {});
    for (const line of lines) expect(read()).toContain(line);
  }

  beforeAll(async () => {
    await net.clock.finish(startServers(net.addRoom()));
    history.watch(net.addRoom());
    for (const [at, model] of models.entries()) machines[101 + at] = await net.addMachine({ model, station: 101 + at });
  });

  it.each(steps)("$title", async ({ tokens }) => {
    for (const machine of Object.values(machines)) machine.pressBreak({ ctrl: true });
    history.clear();
    const scriptRoom = net.addRoom();
    const kinds = new Set();
    for (const token of tokens) {
      for (const [, key, station] of token.raw.matchAll(KEY_PRESS)) {
        await machines[station].type(key);
        await net.clock.advance(READER_MS);
      }
      if (token.type !== "code") continue;
      const { kind, places } = readFence(token);
      kinds.add(kind);
      if (kind === "screen") await expectShown(() => machines[places[0]].screenText(), token.text);
      else if (kind === "monitor") await expectShown(monitorText, token.text);
      else if (kind === "js") await net.clock.finish(runScript(token.text, scriptRoom));
      else {
        const program = await tokenised(token.text, tokeniserInNode);
        await net.clock.finish(Promise.all(places.map((place) => runProgram(machines[place], program))));
        await net.clock.advance(READER_MS);
      }
    }
    expect([...kinds]).toEqual(expect.arrayContaining(["basic", "screen"]));
    for (const machine of Object.values(machines)) expect(machine.screenText()).not.toContain(" at line ");
    scriptRoom.close();
  });
});
