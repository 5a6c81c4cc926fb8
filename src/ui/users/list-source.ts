import { CODE_PAGES, type CodePage, decodeNames } from "../../fileserver/class-list/code-pages.ts";
import {
  checkIsText,
  type Columns,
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
const COLUMN_LABELS = { first: "First names", last: "Surnames", user: "User names", password: "Passwords" };
/** What each can be instead of a column. */
const NOT_COLUMNS = {
  first: [["", "Choose…"]],
  last: [
    ["after", "After the first name"],
    ["before", "Before the first name"],
  ],
  user: [["", "Not in the list"]],
  password: [["", "Not in the list"]],
} as const;

/** Where the user gives a class list, and sees and changes how it is read. */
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
  private readonly codePageField = field("If accents look wrong, read it as", this.codePage);
  private readonly columns = h("div", { class: "columns" });
  private readonly doubt = h("p", { class: "notice", role: "status" });
  private readonly titles = h("p", { class: "muted", hidden: true });
  readonly elements = [
    h("p", {}, "Type or paste the pupils' names, one to a line, or choose the CSV file that a spreadsheet saved."),
    this.text,
    h(
      "div",
      { class: "row settings" },
      ...fileButton("Choose a file", ([file]) => this.takeFile(file)),
      this.codePageField,
    ),
    this.doubt,
    this.columns,
    this.titles,
  ];
  private bytes = new Uint8Array(0);

  constructor(
    private readonly found: (pupils: Pupil[]) => void,
    private readonly failed: (error?: unknown) => void,
  ) {
    this.codePage.append(...options(Object.entries(CODE_PAGES)));
    this.codePageField.hidden = true;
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
      this.read("");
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
    const sheet = readSheet(text);
    const passedOver = [...sheet.titles, sheet.headings.filter(Boolean).join(", ")].filter(Boolean);
    this.titles.hidden = passedOver.length === 0;
    setText(this.titles, `Taken for headings: ${passedOver.join("; ")}`);
    const choices = columnChoices(sheet);
    // Of a lone column, only the order of its words is in question.
    const parts = (choices.length > 1 ? Object.keys(COLUMN_LABELS) : choices.map(() => "last")) as (keyof Columns)[];
    this.columns.replaceChildren(...parts.map((part) => this.chooser(sheet, part, choices.length > 1 ? choices : [])));
    this.givePupils(sheet);
  }

  private chooser(sheet: Sheet, part: keyof Columns, choices: [string, string][]): HTMLElement {
    const select = h("select", {}, ...options([...NOT_COLUMNS[part], ...choices]));
    select.value = `${sheet.columns[part] ?? ""}`;
    select.onchange = () => {
      const { value } = select;
      Object.assign(sheet.columns, { [part]: /\d/.test(value) ? Number(value) : value || undefined });
      this.givePupils(sheet);
    };
    return field(COLUMN_LABELS[part], select);
  }

  private givePupils(sheet: Sheet): void {
    const { first, last } = sheet.columns;
    const isInDoubt = first === undefined && sheet.rows.length > 0;
    setText(
      this.doubt,
      isInDoubt ? "Which column has the first names? The list does not say, so choose it below." : "",
    );
    this.found(pupilsIn(sheet, { ...sheet.columns, last: last === first ? "after" : last }));
  }
}

/** Each column's number, and its heading with the first things in it. */
function columnChoices({ headings, rows }: Sheet): [string, string][] {
  const width = Math.max(0, ...rows.map((row) => row.length));
  return Array.from({ length: width }, (_, column) => {
    const examples = rows.map((row) => row[column]).filter(Boolean);
    return [`${column}`, `${headings[column] || `Column ${column + 1}`}: ${examples.slice(0, 2).join("; ")}`];
  });
}
