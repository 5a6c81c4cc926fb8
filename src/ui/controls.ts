// The controls that the pages and panels are built from. theme.css styles them.

import { type Attributes, type Child, h } from "./dom.ts";

export function button(label: string, onclick: (event: MouseEvent) => unknown, className?: string): HTMLButtonElement {
  return h("button", { type: "button", class: className, onclick }, label);
}

/** After a mouse click the keys should go back to the machine. Keyboard users keep their place, and fingers their view. */
export function isMouseClick(event: MouseEvent): boolean {
  return event.detail > 0 && matchMedia("(pointer: fine)").matches;
}

/** The second click would land on whatever the first had put there. A button of class `repeats` takes every click. */
export function ignoreDoubleClicks(within: Node): void {
  const clicked = (event: Event): void => {
    const isSecond = (event as MouseEvent).detail > 1;
    if (isSecond && (event.target as Element).closest("button:not(.repeats)")) event.stopPropagation();
  };
  within.addEventListener("click", clicked, true);
}

export function field(label: string, control: HTMLElement): HTMLLabelElement {
  return h("label", { class: "field" }, h("span", {}, label), control);
}

export function options(choices: readonly (readonly [value: string, label: string])[]): HTMLOptionElement[] {
  return choices.map(([value, label]) => h("option", { value }, label));
}

export function card(className: string, title: string, ...children: Child[]): HTMLElement {
  return h("section", { class: `card ${className}`, "aria-label": title }, h("h2", {}, title), ...children);
}

/** Leaves equal text alone, so that a live region does not say it again. */
export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** Wraps `draw` so that it runs only for a value that differs from the last, which spares focus and half-typed text. */
export function onlyIfChanged<Value>(draw: (value: Value) => void): (value: Value) => void {
  let drawn: string | undefined;
  return (value) => {
    const fingerprint = JSON.stringify(value);
    if (fingerprint === drawn) return;
    drawn = fingerprint;
    draw(value);
  };
}

export function checkbox(
  text: string,
  changed: (on: boolean) => void,
): { label: HTMLElement; input: HTMLInputElement } {
  const input: HTMLInputElement = h("input", { type: "checkbox", onchange: () => changed(input.checked) });
  return { label: h("label", { class: "field" }, input, text), input };
}

/** A box that scrolls by itself, which a keyboard must be able to reach. */
export function scrolling(label: string, ...children: Child[]): HTMLElement {
  return h("div", { class: "scrolling", tabindex: 0, role: "group", "aria-label": label }, ...children);
}

export function table(headings: string[], body: HTMLTableSectionElement): HTMLTableElement {
  return h("table", {}, h("thead", {}, h("tr", {}, ...headings.map((text) => h("th", { scope: "col" }, text)))), body);
}

export function tableRow(...cells: Child[]): HTMLTableRowElement {
  return h("tr", {}, ...cells.map((cell) => h("td", {}, cell)));
}

/** A button, and the unseen input that it works. `picking` has the input's attributes, such as `multiple`. */
export function fileButton(
  label: string,
  chosen: (files: File[]) => unknown,
  picking: Attributes = {},
): [HTMLButtonElement, HTMLInputElement] {
  const input = h("input", { type: "file", hidden: true, ...picking });
  input.onchange = () => {
    const files = [...input.files!];
    // Otherwise picking the same file again would be no change.
    input.value = "";
    if (files.length > 0) chosen(files);
  };
  return [button(label, () => input.click()), input];
}

/** A file, or a folder. Only a drop gives `entry`, which is how a folder is read. */
export interface Given {
  file: File;
  entry?: FileSystemEntry | null;
}

/** The innermost taker gets a drop. Left to itself, the browser would leave the page to show the file. */
export function takeDrops(
  target: HTMLElement,
  take: (dropped: Given[]) => void,
  hover?: (isOver: boolean) => void,
): void {
  const dragged = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    hover?.(event.type === "dragover");
    if (event.type !== "drop") return;
    const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
    take(items.map((item) => ({ file: item.getAsFile()!, entry: item.webkitGetAsEntry() })));
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) target.addEventListener(type, dragged);
}

/** Call from a click. False if the browser refuses. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page on plain http: has no `navigator.clipboard`.
    const supply = (event: ClipboardEvent): void => {
      event.preventDefault();
      event.stopPropagation();
      event.clipboardData?.setData("text/plain", text);
    };
    document.addEventListener("copy", supply, true);
    const copied = document.execCommand("copy");
    document.removeEventListener("copy", supply, true);
    return copied;
  }
}
