const PREFIX = "jsbeeb-econet/1";

/** Something that one element of this tab had in a room, which outlasts a reload where the browser allows storage. */
export class TabMemory {
  private readonly key: string;

  constructor(subject: string, element: Element, room: string) {
    this.key = `${PREFIX}/${subject}/${JSON.stringify([room, nameInPage(element)])}`;
  }

  recall(): string | null {
    return withTabStorage((storage) => storage.getItem(this.key));
  }

  keep(text: string): void {
    withTabStorage((storage) => storage.setItem(this.key, text));
  }
}

export function nameInPage(element: Element): string | number {
  return element.id || [...document.getElementsByTagName(element.localName)].indexOf(element);
}

/** Null if the browser forbids it, or has no room. */
export function withTabStorage<Result>(use: (storage: Storage) => Result): Result | null {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
