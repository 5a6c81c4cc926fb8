/** Strings and numbers become text, never markup. The empty values are left out, so `ready && node` works. */
export type Child = Node | string | number | false | null | undefined;

type Handlers = { [Type in keyof HTMLElementEventMap as `on${Type}`]?: (event: HTMLElementEventMap[Type]) => unknown };

/** Attributes by their HTML names (`true` sets an empty one, `false` none), and listeners such as `onclick`. */
export type Attributes = Handlers & {
  [name: string]: string | number | boolean | null | undefined | ((event: never) => unknown);
};

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
/** A browser may not have begun to read a download when `click` returns. */
const DOWNLOAD_GRACE_MS = 60_000;

/** Builds an element: `h("button", { class: "primary", onclick: save }, "Save")`. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
}

/** Offers the user a file to save. */
export function download(name: string, bytes: Uint8Array | string | Blob, type = "application/octet-stream"): void {
  const href = URL.createObjectURL(new Blob([bytes as BlobPart], { type }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_GRACE_MS);
}

/** What a page set before the element was defined would otherwise hide the element's own accessors. */
export function takeEarlyProperties(element: HTMLElement, names: string[]): void {
  for (const name of names) {
    const early = Object.getOwnPropertyDescriptor(element, name);
    if (early && Reflect.deleteProperty(element, name)) Reflect.set(element, name, early.value);
  }
}

function fill<Built extends Element>(element: Built, attributes: Attributes, children: Child[]): Built {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value as EventListener);
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : `${value}`);
  }
  element.append(...children.filter(isPresent).map((child) => (typeof child === "number" ? `${child}` : child)));
  return element;
}

function isPresent<Value>(value: Value | false | null | undefined): value is Value {
  return value !== false && value !== null && value !== undefined;
}
