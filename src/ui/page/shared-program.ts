// The link that Share gives: a machine like this one, running what this one runs.

import { gzipSync } from "fflate";
import { counted } from "../../base/text.ts";
import { toBase64 } from "../../base/bytes.ts";
import { type Settings, textsWhere } from "../../browser/settings.ts";
import { LOG_ON } from "./guide-machines.ts";
import { addressOfSetUp } from "./set-up.ts";
import type { PageStations } from "./stations.ts";

/** Well within what every browser takes. The fragment is not sent to a server, so no server's limit applies. */
export const MAX_LINK_LENGTH = 32_000;
/** The commands that a password can follow, in any abbreviation. */
const PASSWORD_COMMAND = /I *AM|\bI *A?\.|LOGO|PASS|\*[ *]*(?:L|LO|LOG|P|PA|PAS)\./i;
const GUEST_LOGON = /\*I AM GUEST(?:\\n|\n)/gi;

export interface Sharing {
  /** The station's settings. */
  settings: Settings;
  /** Tokenised. */
  program: Uint8Array | null;
  /** What to type before it runs. */
  autotype?: string;
}

/** The machine that was last typed at. */
export async function sharingOf({ current, shared, logons }: PageStations): Promise<Sharing> {
  const autotype = logons.userAt(current.element.station) && `${LOG_ON}\\n`;
  return { settings: { ...shared, ...current.settings }, program: await current.readProgram(), autotype };
}

/** Throws if the link would be too long. */
export function sharingLink({ page, ...machine }: Sharing & { page: string }): string {
  const { href } = addressOfSetUp(page, { shared: {}, machines: [carriedSettings(machine)] });
  if (href.length <= MAX_LINK_LENGTH) return href;
  throw new RangeError(
    `This is too long for a link. It needs ${counted(href.length, "character")}, and the limit is ${counted(MAX_LINK_LENGTH, "character")}.`,
  );
}

/** A program takes the place of whatever the address started. Those who are to meet need the same broker. */
export function carriedSettings({ settings, program, autotype }: Sharing): Settings {
  const carried = textsWhere(settings, ({ shared, starts, risk }) =>
    risk === "route" ? settings.meet : shared && !(program && starts),
  );
  // A file that was dropped on the page has no address that anybody else could use, and a meeting starts afresh.
  if (carried.snapshot?.startsWith("blob:") || carried.meet) delete carried.snapshot;
  if (PASSWORD_COMMAND.test(carried.autotype?.replace(GUEST_LOGON, "") ?? "")) delete carried.autotype;
  return program ? { ...carried, ...(autotype && { autotype }), program: dataUrl(program) } : carried;
}

function dataUrl(program: Uint8Array): string {
  const packed = gzipSync(program, { level: 9, mtime: 0 });
  const bytes = packed.length < program.length ? packed : program;
  // A messaging app may leave padding off the end of a link, and it is not needed.
  return `data:;base64,${toBase64(bytes).replace(/=+$/, "")}`;
}
