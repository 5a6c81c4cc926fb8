import { describe, expect, it } from "vitest";
import { parseCommandLine, UsageError } from "./command-line.ts";

const parse = (line: string) => parseCommandLine(line.split(" ").filter(Boolean));

describe("the command line", () => {
  it("serves this computer only unless told otherwise", () => {
    expect(parse("serve")).toMatchObject({ name: "serve", host: "127.0.0.1", port: 6854 });
    expect(parse("serve --port=0 --host 0.0.0.0")).toMatchObject({ host: "0.0.0.0", port: 0 });
  });

  it("hosts a network only when it is given a folder or files", () => {
    const environment = { ECONET_PASSWORD: "hidden" };
    const hosting = (line: string) => parseCommandLine(line.split(" "), environment).hosting;
    expect(hosting("serve")).toBeUndefined();
    expect(hosting("serve --data d")).toMatchObject({ data: "d", password: "hidden" });
    expect(hosting("serve --files f --password given")).toMatchObject({ files: "f", password: "given" });
    expect(hosting("serve --data d --url https://a.test/econet?x").url.href).toBe("https://a.test/econet/");
    expect(parse("restore a.zip --data d --replace")).toEqual({
      name: "restore",
      data: "d",
      file: "a.zip",
      mode: "whole",
    });
  });

  it.each([
    ["--help", "help"],
    ["serve --port nonsense -h", "help"],
    ["--version", "version"],
    ["-v", "version"],
  ])("takes %s as a request for the %s", (line, name) => {
    expect(parse(line)).toEqual({ name });
  });

  it.each([
    ["", "A command is needed"],
    ["sreve", 'Unknown command "sreve"'],
    ["export", "needs the name of a folder"],
    ["decode", "needs the name of a capture"],
    ["export a b", 'Unexpected argument "b"'],
    ["export a --port 80", '--port is an option of "serve"'],
    ["serve --password x", "needs --data or --files"],
    ["serve --protect on", "needs --data or --files"],
    ["serve --data d --protect yes", `--protect must be "on" or "off", not "yes"`],
    ["serve --data d --url school", "--url must be the address of one site"],
    ["serve --data d --aun a --aun-origin http://b", "Use --origin"],
    ["serve --merge", '--merge is an option of "restore"'],
    ["backup a.zip", "needs the data folder and a zip"],
    ["backup --data d a.zip --replace", '--replace is an option of "restore", not of "backup"'],
    ["restore --data d a.zip --replace --merge", "Choose one"],
    ["serve 8080", 'Unexpected argument "8080"'],
    ["serve --prot 80", "Unknown option --prot"],
    ["serve --constructor", "Unknown option --constructor"],
    ["serve --port", "--port needs a value"],
    ["serve --host= --port 1", "--host needs a value"],
    ["serve --host --port 1", "--host needs a value"],
    ["serve --port 65536", 'from 0 to 65535, not "65536"'],
    ["serve --port -1", 'from 0 to 65535, not "-1"'],
    ["serve --port 80.5", 'from 0 to 65535, not "80.5"'],
  ])("refuses '%s', naming the cause", (line, message) => {
    expect(() => parse(line)).toThrow(UsageError);
    expect(() => parse(line)).toThrow(message);
  });
});
