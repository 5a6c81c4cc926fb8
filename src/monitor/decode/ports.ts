import type { Names } from "./field-reader.ts";

export const Port = {
  remote: 0x93,
  fileServer: 0x99,
  bridge: 0x9c,
  printerStatus: 0x9e,
  printerEnquiry: 0x9f,
  findServer: 0xb0,
  findServerReply: 0xb1,
  printerData: 0xd1,
} as const;

/** What each port is for by custom. */
export const PORT_NAMES: Names = {
  0x00: "immediate operation",
  0x90: "file server reply",
  0x91: "file server acknowledgement",
  0x92: "file server data",
  [Port.remote]: "remote control",
  [Port.fileServer]: "file server command",
  [Port.bridge]: "bridge",
  [Port.printerStatus]: "printer status",
  [Port.printerEnquiry]: "printer enquiry",
  [Port.findServer]: "find server",
  [Port.findServerReply]: "find server reply",
  [Port.printerData]: "printer data",
  0xd2: "IP over Econet",
};
