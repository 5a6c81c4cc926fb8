// From pupils' own names to names that `*I AM` takes.

import anyAscii from "any-ascii";
import { foldName, MAX_NAME_LENGTH } from "../disc.ts";
import type { Pupil } from "./sheet.ts";

const NAMELESS = "PUPIL";

function plain(name: string): string {
  const letters = anyAscii(name.replace(/[^\p{L}\p{M}\p{N}]/gu, "")).replace(/[^a-z\d]/gi, "");
  return foldName(letters);
}

function stemOf({ user, first }: Pupil): string {
  // A digit at the start would be read as the file server's number.
  const stems = [user.split("@")[0], first.split(" ")[0]].map((name) => plain(name).replace(/^\d+/, ""));
  return stems.find(Boolean)?.slice(0, MAX_NAME_LENGTH) ?? NAMELESS;
}

/** The nearest name to `wanted` that a group can have. */
export function groupNameFor(wanted: string): string {
  return plain(wanted)
    .replace(/^(?![A-Z])/, "CLASS")
    .slice(0, MAX_NAME_LENGTH);
}

function ending(stem: string, suffix: string): string {
  return stem.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix;
}

/**
 * A name for each pupil, none of them in `taken`. It is their first name. Pupils who share that each gain the initial
 * of their surname, and a number if they share that too.
 */
export function userNamesFor(pupils: readonly Pupil[], taken: Iterable<string>): string[] {
  const used = new Set(Array.from(taken, foldName));
  const stems = pupils.map(stemOf);
  const isSole = stems.map((stem) => !used.has(stem) && stems.indexOf(stem) === stems.lastIndexOf(stem));
  for (const [index, stem] of stems.entries()) if (isSole[index]) used.add(stem);
  return stems.map((stem, index) => {
    if (isSole[index]) return stem;
    // "Pupil 12" keeps all of the number.
    const [initial] = /^(\d{1,4}|.?)/.exec(plain(pupils[index].last))!;
    const wanted = ending(stem, initial);
    let name = wanted;
    for (let copy = 2; used.has(name); copy++) name = ending(wanted, `${copy}`);
    used.add(name);
    return name;
  });
}

/**
 * For each pupil, the one of `users` that an earlier copy of this list may have made for them. Users are known by Acorn
 * names alone, so it may be a namesake's. `taken` are the names that were never a pupil's.
 */
export function earlierUsersOf(
  pupils: readonly Pupil[],
  users: readonly string[],
  taken: Iterable<string>,
): (string | undefined)[] {
  const byOwnName = new Map(users.map((user) => [foldName(user.split(".").at(-1)!), user]));
  const names = userNamesFor(
    pupils,
    [...taken].filter((name) => !byOwnName.has(foldName(name))),
  );
  return pupils.map((pupil, index) => byOwnName.get(names[index]) ?? byOwnName.get(stemOf(pupil)));
}
