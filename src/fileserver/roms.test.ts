// The file server as NFS 3.60 and ANFS 4.25 use it.

import { beforeAll, describe, expect, it } from "vitest";
import { FILE_SERVER_STATION } from "../econet/address.ts";
import { SimulatedEconet } from "../node/simulated-econet.ts";
import { packDate } from "../formats/date.ts";
import { Access, NEW_DIRECTORY_ACCESS } from "./disc.ts";
import { MemoryStore } from "./storage/store.ts";
import { latin1, pattern } from "./testing/client.ts";
import { MODELS, romNetwork } from "./testing/rom-network.ts";
import { addHost } from "./testing/scripted-network.ts";

const [BUFFER, BLOCK] = [0x3000, 0x900];
const text = (content: string) => new Uint8Array(Buffer.from(content, "latin1"));

describe.each(MODELS)("on a %s", (model) => {
  let net, servers, machine;
  const own = (name: string) => servers.disc.read(["GUEST", name]);
  const put = (name: string, bytes: Uint8Array, more = {}) =>
    servers.disc.apply([{ type: "file", path: ["GUEST", name], bytes, replace: true, ...more }]);
  /** Gives what the last line prints; the others must print nothing. */
  const run = async (...lines: string[]) => {
    for (const line of lines.slice(0, -1)) expect(await machine.run(line), line).toBe("");
    return machine.run(lines.at(-1));
  };
  /** Gives the count that was not transferred. */
  const osgbpb = (call: number, count: number, offset = 0) =>
    run(
      `B%=${BLOCK}:?B%=F:B%!1=${BUFFER}:B%!5=${count}`,
      `B%!9=${offset}:A%=${call}:X%=0:Y%=9`,
      "CALL &FFD1:PRINT;B%!5",
    );

  beforeAll(async () => {
    ({ net, servers, machine } = await romNetwork(model));
  });

  it("saves a program, lists it and runs it", async () => {
    expect(await run("10 PRINT 6*7", 'SAVE "Answer"', "NEW", 'CHAIN "answer"')).toBe("42");
    expect(await run("*CAT")).toMatch(/GUEST .* Owner\nEconet .*\n.*\n\nAnswer +WR\/$/);
    expect(await run("*EX")).toMatch(/Answer +FFFF\w{4} FFFF80\w\w +00000C\nWR\/ +01\/01\/26/);
  });

  it("finds its own library", async () => {
    expect(await run("*CAT")).toMatch(model === "B" ? /Lib\. Library$/m : /Lib\. Library1$/m);
    expect(await run("*USERS")).toMatch(/101 +GUEST/);
  });

  it.each([0, 1, 256, 1280, 2560, 0x4000])("saves and loads %i bytes", async (size) => {
    machine.poke(BUFFER, pattern(size, size));
    await run(`*SAVE Sized 3000+${size.toString(16).toUpperCase()}`, "");
    expect(await own("Sized")).toEqual(pattern(size, size));
    machine.poke(BUFFER, new Uint8Array(size + 1));
    await run("*LOAD Sized", "");
    expect(machine.peek(BUFFER, size + 1)).toEqual(Uint8Array.of(...pattern(size, size), 0));
  });

  it("writes and reads by the byte, with PTR#, EXT# and EOF#", async () => {
    await run('F=OPENOUT "Bytes"', "FOR I%=0 TO 299:BPUT#F,I%:NEXT", "PTR#F=10:BPUT#F,99", "CLOSE#F", "");
    expect(await own("Bytes")).toEqual(Uint8Array.from({ length: 300 }, (_, at) => (at === 10 ? 99 : at)));
    expect(await run('F=OPENIN "Bytes":PTR#F=9', 'P.;BGET#F" ";BGET#F" ";PTR#F" ";EXT#F')).toBe("9 99 11 300");
    expect(await run("PTR#F=299", 'P.;EOF#F" ";BGET#F" ";EOF#F:CLOSE#F')).toBe("0 43 -1");
    expect(await run('PRINT OPENIN "Missing"')).toBe("0");
  });

  it.each([0, 256, 1280, 3000])("moves a block of %i bytes with OSGBPB", async (size) => {
    machine.poke(BUFFER, pattern(size, 5));
    await run('F=OPENOUT "Block":BPUT#F,7', "");
    expect(await osgbpb(2, size)).toBe("0");
    await run("CLOSE#F", 'F=OPENIN "Block"', "");
    expect(await own("Block")).toEqual(Uint8Array.of(7, ...pattern(size, 5)));
    machine.poke(BUFFER, new Uint8Array(size));
    expect(await osgbpb(3, size + 5, 1)).toBe("5");
    expect(machine.peek(BUFFER, size)).toEqual(pattern(size, 5));
    await run("CLOSE#F");
  });

  it("spools to a file and executes one", async () => {
    await run("*SPOOL Log", "");
    await run('PRINT "Z=";12*12');
    await run("*SPOOL");
    expect(latin1(await own("Log"))).toContain("Z=144");
    await put("Script", text('Z=1000+234\rPRINT "is ";Z\r'));
    await machine.type("*EXEC Script\n");
    await net.clock.until(() => machine.screenText().includes("is 1234"));
  });

  it("makes a directory, whether by command line or by function 27", async () => {
    await run("*CDIR Made", "*DIR Made", 'SAVE "Inner"', "*DIR", "");
    const date = packDate({ year: 2026, month: 1, day: 1 });
    const expected = { name: "Made", load: 0, exec: 0, length: 0, access: NEW_DIRECTORY_ACCESS, date };
    expect(await servers.disc.find(["GUEST", "Made"])).toEqual(expected);
    await run("*RENAME Made.Inner Outer", "*ACCESS Made", "*DELETE Made", "");
    expect(await servers.disc.find(["GUEST", "Made"])).toBeNull();
    expect(await servers.disc.find(["GUEST", "Outer"])).not.toBeNull();
  });

  it("keeps a locked file, and another user's, from a SAVE", async () => {
    const theirs = { type: "file", path: ["SYST", "Theirs"], bytes: text("theirs"), access: 0x0f };
    await servers.disc.apply([theirs]);
    await put("Locked", text("locked"), { access: Access.locked | Access.ownerRead });
    expect(await run('SAVE "Locked"')).toBe("Entry locked");
    expect(await run('SAVE "$.SYST.Theirs"')).toBe("Insufficient access");
    expect([await own("Locked"), await servers.disc.read(theirs.path)]).toEqual([text("locked"), text("theirs")]);
  });

  it("refuses BPUT after OPENIN and after CLOSE", async () => {
    await put("Kept", text("kept"));
    expect(await run('F=OPENIN "Kept"', "BPUT#F,1")).toMatch(/File read only|Not open for update/);
    expect(await run("CLOSE#F", 'F=OPENUP "Kept":CLOSE#F', "BPUT#F,1")).toMatch(/channel/i);
    expect(await own("Kept")).toEqual(text("kept"));
  });

  it.each([1996, 1997, 2000, 2026])("shows a date in %i", async (year) => {
    await put("Dated", text(""), { date: packDate({ year, month: 11, day: 30 }) });
    expect(await run("*INFO Dated")).toContain(`30/11/${`${year}`.slice(2)}`);
  });

  it("loads and saves the right bytes whichever frame of the exchange is lost", async () => {
    const meddler = net.addRoom();
    const spoil = async (frame: number, line: string) => {
      let seen = 0;
      const stop = meddler.traffic.add(
        ({ type }) => type === "frame" && ++seen === frame && meddler.armFault("corrupt"),
      );
      const printed = await machine.run(`CLS:OSCLI "${line}"`);
      stop();
      meddler.armFault(null);
      expect(printed, `${line}, after frame ${frame}`).toBe("");
    };
    // Four handshakes of four frames each.
    for (let frame = 1; frame <= 15; frame++) {
      machine.poke(BUFFER, pattern(256, frame));
      await spoil(frame, "SAVE Lossy 3000+100");
      machine.poke(BUFFER, new Uint8Array(512));
      await spoil(frame, "LOAD Lossy");
      expect(machine.peek(BUFFER, 512)).toEqual(Uint8Array.of(...pattern(256, frame), ...new Uint8Array(256)));
    }
  });

  it("needs a password once one is set, and runs !BOOT", async () => {
    await put("!BOOT", text('PRINT "BOOTED ";2+2\r'));
    expect(await run("*OPT 4,3", '*PASS "" KEY', "*BYE", "*CAT")).toBe("Who are you?");
    expect(await run("*I AM GUEST")).toBe("Wrong password");
    await machine.type(`*I AM ${FILE_SERVER_STATION} GUEST KEY\n`);
    await net.clock.until(() => machine.screenText().includes("BOOTED 4"));
  });
});

describe.each(MODELS)("a %s whose server crashes", (model) => {
  it("finishes a SAVE, a LOAD and a command with the next host", async () => {
    const [net, store] = [new SimulatedEconet(), new MemoryStore()];
    let host = addHost(net, store);
    const machine = await net.addMachine({ model });
    await machine.run("*I AM GUEST");
    const runThroughCrash = (line: string, afterMs: number) => {
      net.clock.after(afterMs, host.crash);
      host = addHost(net, store);
      return machine.run(line, 5000);
    };
    machine.poke(BUFFER, pattern(0x4000));
    expect(await runThroughCrash("*SAVE F 3000+4000", 300)).toBe("");
    expect(await host.disc.read(["GUEST", "F"])).toEqual(pattern(0x4000));
    machine.poke(BUFFER, new Uint8Array(0x4000));
    expect(await runThroughCrash("*LOAD F", 300)).toBe("");
    expect(machine.peek(BUFFER, 0x4000)).toEqual(pattern(0x4000));
    expect(await runThroughCrash("*INFO F", 0)).toContain("004000");
  });
});
