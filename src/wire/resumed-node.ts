// A machine that resumes has a new node, whose name tells servers what it still has a right to. The name is
// `machine~logon_files_run`. A part is replaced when that thing is given up, and a first node has `machine` alone.

import { randomNodeId } from "./names.ts";

/** What a machine keeps at its file server. With its files it keeps its logon too. */
export type Kept = "files" | "logon" | "nothing";

const NAME = /^(.*?)(?:~([a-z\d]*)_([a-z\d]*)_[a-z\d]+)?(?:#\d+)?$/s;
/** Short, since a link puts its own name before a node's, and an exchange its number after. */
const PART_LENGTH = 5;

export function resumedNode(node: string, kept: Kept): string {
  const [, machine, logon = "", files = ""] = NAME.exec(node)!;
  const fresh = randomNodeId().slice(-PART_LENGTH);
  return `${machine}~${kept === "nothing" ? fresh : logon}_${kept === "files" ? files : fresh}_${fresh}`;
}

/** What the holder of the `later` tenancy has kept of the `earlier`. */
export function keptSince(earlier: string, later: string | undefined): Kept {
  if (earlier === later) return "files";
  const [, machine, logon = "", files = ""] = NAME.exec(earlier)!;
  const [, laterMachine, laterLogon, laterFiles] = NAME.exec(later ?? "")!;
  if (machine !== laterMachine || logon !== laterLogon) return "nothing";
  return files === laterFiles ? "files" : "logon";
}
