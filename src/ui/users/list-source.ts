import { CODE_PAGES, type CodePage, decodeNames } from "../../fileserver/class-list/code-pages.ts";
import {
  checkIsText,
  MAX_LIST_BYTES,
  type Pupil,
  pupilsIn,
  readSheet,
  type Sheet,
} from "../../fileserver/class-list/sheet.ts";
import { naming, TransferError } from "../../formats/item.ts";
import { field, fileButton, options, setText } from "../controls.ts";
import { h } from "../dom.ts";

const TOO_LONG = "A class list may be at most 1 MB";

/** Where the user gives a class list, and corrects our guesses at its encoding and columns. */
export class ListSource {
  private readonly text: HTMLTextAreaElement = h("textarea", {
    rows: 4,
    "aria-label": "Class list",
    placeholder: "Anna Smith\nBen Jones",
    spellcheck: "false",
    oninput: () => this.attempt(() => this.read(this.text.value)),
  });
  private readonly codePage: HTMLSelectElement = h("select", {
    onchange: () => this.attempt(() => this.decode(this.codePage.value as CodePage)),
  });
  private readonly first = h("select", { onchange: () => this.givePupils() });
  private readonly last = h("select", { onchange: () => this.givePupils() });
  private readonly codePageField = field("If accents look wrong, read it as", this.codePage);
  private readonly columnFields = [field("First names", this.first), field("Surnames", this.last)];
  private readonly titles = h("p", { class: "muted", hidden: true });
  readonly elements = [
    h("p", {}, "Type or paste the pupils' names, one to a line, or choose the CSV file that a spreadsheet saved."),
    this.text,
    h(
      "div",
      { class: "row settings" },
      ...fileButton("Choose a file", ([file]) => this.takeFile(file)),
      this.codePageField,
      ...this.columnFields,
    ),
    this.titles,
  ];
  private bytes = new Uint8Array(0);
  private sheet: Sheet = readSheet("");

  constructor(
    private readonly found: (pupils: Pupil[]) => void,
    private readonly failed: (error?: unknown) => void,
  ) {
    this.codePage.append(...options(Object.entries(CODE_PAGES)));
    for (const each of [this.codePageField, ...this.columnFields]) each.hidden = true;
  }

  takeFile(file: File): Promise<void> {
    return this.attempt(() =>
      naming(file.name, async () => {
        if (file.size > MAX_LIST_BYTES) throw new TransferError(TOO_LONG);
        this.bytes = new Uint8Array(await file.arrayBuffer());
        checkIsText(this.bytes);
        await this.decode();
      }),
    );
  }

  private async attempt(work: () => unknown): Promise<void> {
    this.failed();
    try {
      await work();
    } catch (error) {
      this.found([]);
      this.failed(error);
    }
  }

  private async decode(chosen?: CodePage): Promise<void> {
    const { text, codePage } = await decodeNames(this.bytes, chosen);
    this.codePageField.hidden = codePage === null;
    this.codePage.value = codePage ?? "";
    this.read((this.text.value = text));
  }

  private read(text: string): void {
    if (text.length > MAX_LIST_BYTES) throw new TransferError(TOO_LONG);
    const { headings, rows, columns, titles } = (this.sheet = readSheet(text));
    const widest = rows.reduce((best, row) => (row.length > best.length ? row : best), headings);
    const choices = widest.map(
      (cell, column) => [`${column}`, headings[column] || `Column ${column + 1}: ${cell}`] as const,
    );
    this.first.replaceChildren(...options(choices));
    this.last.replaceChildren(...options([["", "In the same column"], ...choices]));
    [this.first.value, this.last.value] = [`${columns.first}`, `${columns.last ?? ""}`];
    for (const each of this.columnFields) each.hidden = choices.length < 2;
    const passedOver = [...titles, headings.filter(Boolean).join(", ")].filter(Boolean);
    this.titles.hidden = passedOver.length === 0;
    setText(this.titles, `Taken for headings: ${passedOver.join("; ")}`);
    this.givePupils();
  }

  private givePupils(): void {
    const [first, last] = [this.first, this.last].map(({ value }) => (value ? Number(value) : undefined));
    this.found(pupilsIn(this.sheet, { ...this.sheet.columns, first, last: last === first ? undefined : last }));
  }
}
