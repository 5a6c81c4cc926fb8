import type { Lifetime } from "../../base/lifetime.ts";

/** Besides the custom elements. A closed menu leaves the keys to the machine, as jsbeeb's own menus do. */
const OURS = ".econet-question, .econet-overlay, .econet-menu .show";

/** jsbeeb takes every key that reaches the document. This stops those that were typed in any of our elements. */
export function keepKeysInPanels({ signal }: Lifetime): void {
  // A key is let go where it was pressed, or the machine would be left holding it.
  const heldAtMachine = new Set<string>();
  const route = (event: Event): void => {
    const { type, code, target } = event as KeyboardEvent & { target: Element };
    if (type === "keyup" && heldAtMachine.delete(code)) return;
    if (target.localName.startsWith("econet-") || target.closest(OURS)) event.stopPropagation();
    else if (type === "keydown") heldAtMachine.add(code);
  };
  for (const type of ["keydown", "keypress", "keyup", "paste"]) {
    document.documentElement.addEventListener(type, route, { signal });
  }
}
