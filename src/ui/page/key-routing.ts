// After a click, typing goes to a machine. Somebody who moves about with TAB keeps their place.

import { startsSomething } from "../../browser/settings.ts";
import { isMouseClick } from "../controls.ts";
import type { PageStations } from "./stations.ts";

/** These have a use for letters. */
const TAKES_TEXT = "textarea:read-write, input:read-write, dialog, dialog *";
/** These have a use for the arrow keys, or have text to be copied, so they lose the keys only to a letter. */
const TAKES_ARROWS = "select, textarea, input:not([type=checkbox], [type=radio]), [role=tree], [tabindex='0']";

export function routeKeys(page: PageStations): void {
  let usingMouse = false;

  function afterClick(): void {
    const { element } = page.current;
    const isWanted = focused().matches(`${TAKES_TEXT}, ${TAKES_ARROWS}`) || getSelection()?.type === "Range";
    if (isInView(element) && !isWanted) element.focus();
  }

  function beforeKey({ key, ctrlKey, altKey, metaKey }: KeyboardEvent): void {
    if (key === "Tab") usingMouse = false;
    if (ctrlKey || altKey || metaKey) return;
    const target = focused();
    const isLoose = target === document.body;
    const isTyping = /^\S$/.test(key) || (isLoose && [" ", "Enter"].includes(key) && isInView(page.current.element));
    if (!isTyping || target.matches(TAKES_TEXT) || !(usingMouse || isLoose)) return;
    page.current.element.focus();
    page.current.element.scrollIntoView({ block: "nearest" });
  }

  function clicked(event: MouseEvent): void {
    if (!isMouseClick(event)) return;
    usingMouse = true;
    const path = event.composedPath();
    page.current = page.machines.find(({ element }) => path.includes(element.parentElement!)) ?? page.current;
    // The control may be about to move the focus itself.
    setTimeout(afterClick);
  }

  // A game may be waiting for any key at all. In a frame, this would take the keys from the page outside.
  const { settings, element } = page.current;
  if (startsSomething(settings) && self === top && matchMedia("(pointer: fine)").matches) element.focus();

  addEventListener("click", clicked, true);
  addEventListener("keydown", beforeKey, true);
  addEventListener("focusin", ({ target }) => {
    page.current = page.machines.find(({ element }) => element === target) ?? page.current;
  });
}

function focused(): Element {
  let element = document.activeElement ?? document.body;
  while (element.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element;
}

function isInView(element: Element): boolean {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}
