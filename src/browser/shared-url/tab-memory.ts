// What a tab remembers of its link over a reload.

import { listOf, oneOf, passed, shape, text } from "../../base/check.ts";
import { randomNodeId } from "../../wire/names.ts";

/**
 * - trusted: nothing in the address is a stranger's.
 * - lent: it is, but the visitor has nothing within its reach, so it runs in the room that it names.
 * - apart: the visitor has, so it runs in a temporary room.
 * - apart-for-users: it runs in a temporary room because it makes users, which a stranger may not leave behind.
 */
export type Verdict = "trusted" | "lent" | "apart" | "apart-for-users";

interface Remembered {
  verdict: Verdict;
  digests: string[];
}

const APART_KEY = "jsbeeb-econet/1/apart";
const checkRemembered = shape<Remembered>({ verdict: oneOf("lent", "apart-for-users"), digests: listOf(text()) });

export function rememberVerdict(verdict: Verdict, digests: string[]): void {
  history.replaceState({ ...history.state, link: { verdict, digests } }, "");
}

/** What the visitor saved while a link was running does not shut that link out when they reload it. */
export function recallVerdict(digests: string[]): Verdict | undefined {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const remembered = navigation?.type === "reload" ? passed(checkRemembered, history.state?.link) : undefined;
  return digests.every((digest) => remembered?.digests.includes(digest)) ? remembered?.verdict : undefined;
}

let id: string | undefined;

/** The same for all the frames of one tab, so that an article's machines still hear each other when they run apart. */
export function apartId(): string {
  try {
    id ??= sessionStorage.getItem(APART_KEY) ?? randomNodeId();
    sessionStorage.setItem(APART_KEY, id);
    return id;
  } catch {
    return (id ??= randomNodeId());
  }
}
