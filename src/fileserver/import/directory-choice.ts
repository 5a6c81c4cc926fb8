// Which of the images and archives in one folder get a directory of their own, and what it is called.

import { foldName } from "../disc.ts";
import { withoutExtension } from "./folder.ts";
import { withoutSuffix } from "./loose-file.ts";
import type { Format } from "../../formats/recognise.ts";

/** Pages that use `files` rely on where these go, so a tape or the like beside one of them must not move it. */
const PRINCIPAL_ENDING = /\.(ssd|dsd|zip|adf|adl|hdf)$/i;
const MERGING_ENDING = /\.(ssd|dsd|zip)$/i;

export interface Container {
  /** As it came, before any gzip was taken off. */
  localName: string;
  name: string;
  format: Format;
}

export function isPrincipal({ localName, format }: Pick<Container, "localName" | "format">): boolean {
  return (
    PRINCIPAL_ENDING.test(localName) || format.id === "level3" || (format.id === "zip" && !localName.includes("."))
  );
}

export interface DirectoryChoice {
  /** The name for its directory, if it is given one. */
  directory: string;
  /** Whether it must have one, to keep it apart from the others. */
  isCrowded: boolean;
}

/** `isStrict` keeps every one apart, where the rule of `files` lets `a.ssd` and `a.zip` share a directory. */
export function chooseDirectories<One extends Container>(
  containers: readonly One[],
  isStrict: boolean,
): Map<One, DirectoryChoice> {
  const principals = containers.filter(isPrincipal).length;
  const rank = (one: One): number => Number(MERGING_ENDING.test(one.localName)) + Number(isPrincipal(one));
  const taken = new Set<string>();
  const ranked = [...containers].sort((first, second) => rank(second) - rank(first));
  return new Map(
    ranked.map((one) => {
      const stem = withoutExtension(withoutSuffix(one.name));
      const hasStem = !taken.has(foldName(stem)) || (!isStrict && MERGING_ENDING.test(one.localName));
      taken.add(foldName(stem));
      const rivals = !isStrict && isPrincipal(one) ? principals : containers.length;
      return [one, { directory: hasStem ? stem : one.localName, isCrowded: rivals > 1 }];
    }),
  );
}
