import themeCss from "./theme.css?inline";

const texts = new WeakMap<CSSStyleSheet, string>();
const sheetsOf = new WeakMap<Element, Set<CSSStyleSheet>>();

/** A constructed sheet needs no `style-src` allowance in a Content-Security-Policy, as a `<style>` would. */
export function styleSheet(css: string, view: typeof globalThis = window): CSSStyleSheet {
  const sheet = new view.CSSStyleSheet();
  sheet.replaceSync(css);
  texts.set(sheet, css);
  return sheet;
}

/** The design tokens and base controls, in light and dark. */
export const theme = styleSheet(themeCss);

/** Gives an element an open shadow root with the theme, and then its own sheets. */
export function themedShadow(host: HTMLElement, ...sheets: CSSStyleSheet[]): ShadowRoot {
  const root = host.attachShadow({ mode: "open" });
  restyle(host, theme, ...sheets);
  return root;
}

/** Adds sheets to an element's own. A move to another document takes them all off, so call this then too. */
export function restyle(host: HTMLElement, ...more: CSSStyleSheet[]): void {
  const sheets = new Set([...(sheetsOf.get(host) ?? []), ...more]);
  sheetsOf.set(host, sheets);
  const view = host.ownerDocument.defaultView;
  // A sheet is of use only in the document that it was made for.
  const copy = (sheet: CSSStyleSheet): CSSStyleSheet => styleSheet(texts.get(sheet)!, view!);
  if (view) host.shadowRoot!.adoptedStyleSheets = view === window ? [...sheets] : [...sheets].map(copy);
}
