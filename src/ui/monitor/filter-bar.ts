import { type Filter, FilterError, type FilterFields, parseFilter } from "../../monitor/filter.ts";
import { field, setText } from "../controls.ts";
import { h } from "../dom.ts";

const MAX_TYPED_CHARACTERS = 200;

/** The three filter fields. While one cannot be read, the last good filter stands. */
export class FilterBar {
  readonly element: HTMLElement;
  readonly error = h("p", { class: "error", role: "alert" });
  private readonly inputs: Record<keyof FilterFields, HTMLInputElement>;

  constructor(private readonly changed: (filter: Filter | null) => void) {
    const input = (name: string, placeholder: string): HTMLInputElement =>
      h("input", {
        name,
        placeholder,
        maxlength: MAX_TYPED_CHARACTERS,
        autocomplete: "off",
        autocapitalize: "off",
        spellcheck: "false",
        oninput: () => this.read(false),
        onchange: () => this.read(true),
      });
    this.inputs = { station: input("station", "101, !254"), port: input("port", "&99"), words: input("words", "LOAD") };
    const { station, port, words } = this.inputs;
    const fields = [field("Station", station), field("Port", port), field("Words", words)];
    this.element = h("div", { class: "row filters", role: "group", "aria-label": "Filter" }, ...fields);
  }

  get fields(): FilterFields {
    const { station, port, words } = this.inputs;
    return { station: station.value, port: port.value, words: words.value };
  }

  /** Throws a `FilterError`, and then nothing changes. */
  set fields(fields: FilterFields) {
    parseFilter(fields);
    for (const [name, input] of Object.entries(this.inputs)) input.value = fields[name as keyof FilterFields];
    this.read(false);
  }

  /** Half-typed text such as `&` is not an error until it is `finished`. */
  private read(finished: boolean): void {
    let problem: FilterError | null = null;
    try {
      const filter = parseFilter(this.fields);
      if (!finished) this.changed(filter);
    } catch (error) {
      if (!(error instanceof FilterError)) throw error;
      problem = error;
    }
    for (const [name, input] of Object.entries(this.inputs)) input.ariaInvalid = `${name === problem?.field}`;
    if (finished || !problem) setText(this.error, problem?.message ?? "");
  }
}
