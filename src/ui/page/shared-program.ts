// The link that Share gives: a machine like this one, running what this one runs.

import { gzipSync } from "fflate";
import { counted } from "../../base/text.ts";
import { textAt } from "../../base/bytes.ts";
import { type Settings, textsWhere } from "../../browser/settings.ts";
import { addressOfSetUp } from "./set-up.ts";

/** Well within what every browser takes. The fragment is not sent to a server, so no server's limit applies. */
export const MAX_LINK_LENGTH = 32_000;
/** The commands that a password can follow, in any abbreviation. */
const PASSWORD_COMMAND = /I *AM|\bI *A?\.|LOGO|PASS|\*[ *]*(?:L|LO|LOG|P|PA|PAS)\./i;
const GUEST_LOGON = /\*I AM GUEST(?:\\n|\n)/gi;

export interface Sharing {
  page: string;
  /** The station's settings. */
  settings: Settings;
  /** Tokenised. */
  program: Uint8Array | null;
  /** What to type before it runs. */
  autotype?: string;
}

/** Throws if the link would be too long. */
export function sharingLink({ page, settings, program, autotype }: Sharing): string {
  const carried = carriedSettings(settings, !!program);
  if (program) Object.assign(carried, autotype && { autotype }, { program: dataUrl(program) });
  const { href } = addressOfSetUp(page, { shared: {}, machines: [carried] });
  if (href.length <= MAX_LINK_LENGTH) return href;
  throw new RangeError(
    `This is too long for a link. It needs ${counted(href.length, "character")}, and the limit is ${counted(MAX_LINK_LENGTH, "character")}.`,
  );
}

/** A program takes the place of whatever the address started. */
export function carriedSettings(settings: Settings, hasProgram: boolean): Settings {
  const carried = textsWhere(settings, ({ shared, starts }) => shared && !(hasProgram && starts));
  // A file that was dropped on the page has no address that anybody else could use.
  if (carried.snapshot?.startsWith("blob:")) delete carried.snapshot;
  if (PASSWORD_COMMAND.test(carried.autotype?.replace(GUEST_LOGON, "") ?? "")) delete carried.autotype;
  return carried;
}

function dataUrl(program: Uint8Array): string {
  const packed = gzipSync(program, { level: 9, mtime: 0 });
  const bytes = packed.length < program.length ? packed : program;
  // A messaging app may leave padding off the end of a link, and it is not needed.
  return `data:;base64,${btoa(textAt(bytes, 0, bytes.length)).replace(/=+$/, "")}`;
}
