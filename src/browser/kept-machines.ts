// The machines that this tab has kept, to carry on from or to offer back. They are in session storage, because that is
// the tab's own, and can be written as the page goes. Each is one entry, named after its node.

import { flag, listOf, nullable, number, oneOf, optional, passed, satisfying, shape, text } from "../base/check.ts";
import type { Kept } from "../wire/resumed-node.ts";
import type { Settings } from "./settings.ts";
import { withTabStorage } from "./tab-memory.ts";

/** The number is the format's version. */
const PREFIX = "jsbeeb-econet/machines/1/";
/** Two pages full. */
const MAX_KEPT = 12;

export interface KeptMachine {
  node: string;
  /** The page's address, the station's name there, and those of its settings that make the machine what it is. */
  address: string;
  element: string;
  hardware: string;
  savedMs: number;
  /** What its page did. One that was put `aside` only comes back when it is asked for. */
  occasion: "hid" | "navigated" | "closed" | "aside";
  /** It has done more than start. */
  used: boolean;
  /** Its dealings with a file server are `unsure` if one was under way, or there has been another since. */
  dealings: "none" | "finished" | "unsure";
  /** The names of the last of its ROMs, which came from files. */
  ownRoms: string[];
  /** `encodeMachine`'s bytes, in base 64. It is empty if there was no room for them. */
  machine: string;
  /** Only from the full page. */
  page?: PageNote;
}

export interface PageNote {
  /** The station's own. */
  settings: Settings;
  name: string;
  user: string | null;
  /** A stranger's link may have put something in it. */
  doubted: boolean;
}

/** How the browser came to this page. */
export interface Arrival {
  type: string;
  wasDiscarded: boolean;
}

/** What a machine keeps as it carries on; null if this is a new visit, or a duplicate of a tab that still has it. */
export function keptThrough({ occasion, dealings }: KeptMachine, { type, wasDiscarded }: Arrival): Kept | null {
  const isReturn = wasDiscarded || type === "reload" || (type === "back_forward" && occasion !== "hid");
  if (!isReturn || occasion === "aside") return null;
  // A browser with no `pageswap` event makes every departure look like closing, but a reload is still known.
  if (occasion === "closed" && (type !== "reload" || wasDiscarded)) return "nothing";
  return dealings === "unsure" ? "logon" : "files";
}

export function arrival(): Arrival {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  return { type: navigation?.type, wasDiscarded: Reflect.get(document, "wasDiscarded") === true };
}

/** Those that the browser has no room for, by node. They last as long as the page. */
const unstored = new Map<string, KeptMachine>();

/** Newest first. */
export function keptMachines(): KeptMachine[] {
  const entries = withTabStorage((storage) => Object.entries<string>(storage)) ?? [];
  const stored = entries.flatMap(([key, json]) => (key.startsWith(PREFIX) && parsed(json)) || []);
  return [...stored.filter(({ node }) => !unstored.has(node)), ...unstored.values()].sort(
    (first, second) => second.savedMs - first.savedMs,
  );
}

export function storeMachine(kept: KeptMachine): void {
  forgetMachine(kept);
  const others = keptMachines().sort((first, second) => Number(second.used) - Number(first.used));
  for (const surplus of others.slice(MAX_KEPT - 1)) forgetMachine(surplus);
  if (put(kept)) return;
  unstored.set(kept.node, kept);
  put({ ...kept, machine: "" });
}

export function forgetMachine({ node }: KeptMachine): void {
  unstored.delete(node);
  withTabStorage((storage) => storage.removeItem(PREFIX + node));
}

function put(kept: KeptMachine): true | null {
  return withTabStorage((storage) => (storage.setItem(PREFIX + kept.node, JSON.stringify(kept)), true));
}

function parsed(json: string): KeptMachine | undefined {
  try {
    return passed(checkKept, JSON.parse(json));
  } catch {
    return undefined;
  }
}

const checkSettings = satisfying<Settings>("settings", (value) =>
  Object.values(value ?? [null]).every((each) => typeof each === "string"),
);
const checkKept = shape<KeptMachine>({
  node: text(),
  address: text(),
  element: text(),
  hardware: text(),
  savedMs: number,
  occasion: oneOf("hid", "navigated", "closed", "aside"),
  used: flag,
  dealings: oneOf("none", "finished", "unsure"),
  ownRoms: listOf(text()),
  machine: text(),
  page: optional(shape<PageNote>({ settings: checkSettings, name: text(), user: nullable(text()), doubted: flag })),
});
