import { type Child, h } from "../dom.ts";

export function labelled(text: string, control: HTMLElement): HTMLLabelElement {
  return h("label", { class: "field" }, h("span", {}, text), control);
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

/** Rewriting a live region with the same words would have it read out again. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}
