// A panel's code is fetched only once the page holds its element.

/** By element name. Each module defines its element when it is imported. */
export type PanelLoaders = Record<string, () => Promise<unknown>>;

export function loadPanelsOnSight(loaders: PanelLoaders): void {
  // Unlike a selector's result these lists are live and cached, which matters on a page that changes all the time.
  const waiting = new Map(Object.keys(loaders).map((name) => [name, document.getElementsByTagName(name)]));
  const observer = new MutationObserver(look);
  function look(): void {
    for (const [name, elements] of waiting) {
      if (elements.length === 0) continue;
      waiting.delete(name);
      if (!customElements.get(name)) loaders[name]().catch((cause: unknown) => reportFailure(name, elements, cause));
    }
    if (waiting.size === 0) observer.disconnect();
  }
  observer.observe(document, { childList: true, subtree: true });
  look();
}

function reportFailure(name: string, elements: HTMLCollection, cause: unknown): void {
  const message = `<${name}> could not be loaded: ${cause instanceof Error ? cause.message : cause}`;
  for (const element of Array.from(elements)) {
    element.textContent = message;
    element.dispatchEvent(
      new CustomEvent("econet-error", {
        bubbles: true,
        composed: true,
        detail: { error: new Error(message, { cause }), message },
      }),
    );
  }
}
