// The headers of file server requests and replies, and the packets in between.

import type { Call, CallPart } from "../transaction.ts";
import { hex } from "../../base/hex.ts";
import { FieldReader, type Names } from "./field-reader.ts";
import { BOOT_OPTIONS, COMMAND_LINE, FUNCTIONS } from "./file-server-functions.ts";
import { maskPasswords } from "./passwords.ts";

const FIRST_ARGUMENT = 5;
const END_OF_INFO = 0x80;
/** What the reply to a command line tells the client to do. */
const Command = { save: 1, load: 2, catalogue: 3, info: 4, logOn: 5, disc: 6, dir: 7, unknown: 8, lib: 9 } as const;
const COMMAND_NAMES: Names = {
  0: "OK",
  [Command.save]: "Now save",
  [Command.load]: "Now load",
  [Command.catalogue]: "Now catalogue",
  [Command.info]: "Print this",
  [Command.logOn]: "Logged on",
  [Command.disc]: "Disc selected",
  [Command.dir]: "Directory selected",
  [Command.unknown]: "Not recognised",
  [Command.lib]: "Library selected",
};

export function describeRequest(read: FieldReader): string {
  read.hex("Reply port");
  const called = FUNCTIONS[read.peek()];
  const code = read.number("Function", 1, (code) => (called ? `${code}: ${called.name}` : `${code}`));
  if (!called?.bare) {
    if (called?.transfer) read.hex(called.transfer === "to-client" ? "Data port" : "Acknowledgement port");
    else read.hex("URD handle");
    read.hex("CSD handle");
    read.hex("Library handle");
  }
  return called?.request?.(read) ?? called?.name ?? `File server function ${code}`;
}

function commandResult(read: FieldReader, command: number): string {
  const handles = (): string =>
    `URD ${read.hex("URD handle")}, CSD ${read.hex("CSD handle")}, library ${read.hex("Library handle")}`;
  const outcome = COMMAND_NAMES[command] ?? `Command code ${command}`;
  switch (command) {
    case Command.info:
      return read.line("Text", (text) => text.replace(/\|M$/, "").replace(/ +/g, " "), END_OF_INFO);
    case Command.logOn:
      return `${outcome}: ${handles()}, boot option ${read.choice("Boot option", BOOT_OPTIONS)}`;
    case Command.disc:
      return `${outcome}: ${handles()}`;
    case Command.dir:
    case Command.lib:
      return `${outcome}: handle ${read.hex("Handle")}`;
    case Command.unknown:
      read.line("Command", maskPasswords);
      return outcome;
    default:
      return outcome;
  }
}

function result({ request }: Call, final: boolean, read: FieldReader): string {
  const [, code] = request;
  const command = read.peek();
  if (code === COMMAND_LINE) read.choice("Command code", COMMAND_NAMES);
  else read.hex("Command code");
  const error = read.peek();
  const number = read.number("Return code", 1, (value) => (value === 0 ? "0: no error" : hex(value)));
  if (error < 0) return "Too short for a reply";
  if (error > 0) return `Error ${number} ${read.line("Error")}`;
  if (code === COMMAND_LINE) return commandResult(read, command);
  const called = FUNCTIONS[code];
  const results = final ? called?.finalReply?.(read) : called?.reply?.(read, request[FIRST_ARGUMENT]);
  return `${final ? "Done" : "OK"}${results ? `: ${results}` : ""}`;
}

/** A packet that follows a request. `read` is null if it got no further than its scout. */
export function describeCallPart({ call, role, offset }: CallPart, read: FieldReader | null): string {
  const request = describeRequest(new FieldReader(call.request, 0)).split(": ", 1)[0];
  switch (role) {
    case "data":
      return read ? `Data for ${request}: ${read.rest("Data")} at ${hex(offset, 4)}` : `Data for ${request}`;
    case "acknowledgement":
      read?.rest("Acknowledgement");
      return `Ready for more of ${request}`;
    default:
      return read ? `${result(call, role === "final-reply", read)} (${request})` : `Reply to ${request}`;
  }
}
