import themeCss from "./theme.css?inline";

/** A constructed sheet needs no `style-src` allowance in a Content-Security-Policy, as a `<style>` would. */
export function styleSheet(css: string): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  return sheet;
}

/** The design tokens and base controls, in light and dark. */
export const theme = styleSheet(themeCss);

/** Gives an element an open shadow root with the theme, and then its own sheets. */
export function themedShadow(host: HTMLElement, ...sheets: CSSStyleSheet[]): ShadowRoot {
  const root = host.attachShadow({ mode: "open" });
  root.adoptedStyleSheets = [theme, ...sheets];
  return root;
}
