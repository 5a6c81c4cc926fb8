// Makes automatic numbers predictable: in page order, clear of the page's fixed ones, and the same after a reload.

import { isStationNumber } from "../../econet/address.ts";

const STORAGE_PREFIX = "jsbeeb-econet/1/station";

/** Claims under way on this page. */
const claims = new Set<{ fixed: boolean; over: Promise<void> }>();

export interface Turn {
  /** Resolves when this station may ask for its number. */
  wait(): Promise<unknown>;
  end(): void;
}

export function queueForNumber(fixed: boolean): Turn {
  const earlier = new Set(claims);
  let end = (): void => {};
  const claim = { fixed, over: new Promise<void>((resolve) => (end = resolve)) };
  claims.add(claim);
  void claim.over.then(() => claims.delete(claim));
  const goesFirst = (other: typeof claim): boolean => !fixed && (other.fixed || earlier.has(other));
  return { wait: () => Promise.all([...claims].filter(goesFirst).map(({ over }) => over)), end };
}

/** The number that one element of this tab last had in a room. */
export class NumberMemory {
  private readonly key: string;

  constructor(element: Element, room: string) {
    const name = element.id || [...document.getElementsByTagName(element.localName)].indexOf(element);
    this.key = `${STORAGE_PREFIX}/${JSON.stringify([room, name])}`;
  }

  recall(): number | undefined {
    const station = Number(withStorage((storage) => storage.getItem(this.key)));
    return isStationNumber(station) ? station : undefined;
  }

  keep(station: number): void {
    withStorage((storage) => storage.setItem(this.key, `${station}`));
  }
}

function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(sessionStorage);
  } catch {
    // Where the browser allows no storage, a reload takes the lowest free number.
    return undefined;
  }
}
