import { describe, expect, it } from "vitest";
import { parseCommandLine, UsageError } from "./command-line.ts";

const parse = (line: string) => parseCommandLine(line.split(" ").filter(Boolean));

describe("the command line", () => {
  it("serves this computer only unless told otherwise", () => {
    expect(parse("serve")).toMatchObject({ name: "serve", host: "127.0.0.1", port: 6854 });
    expect(parse("serve --port=0 --host 0.0.0.0")).toMatchObject({ host: "0.0.0.0", port: 0 });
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
    ["export a b", 'Unexpected argument "b"'],
    ["export a --port 80", '--port is an option of "serve"'],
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
