import { PORT_MAPS, type PortMap } from "../../sinclair/zx/card-decode.ts";
import {
  DEFAULT_LOAD_ADDRESS,
  formatZ80Address,
  parseZ80Address,
  readZ80Program,
  Z80_MEMORY_BYTES,
} from "../../sinclair/zx/program-file.ts";
import type { ZxOptions } from "../../sinclair/zx/zx-station.ts";
import { field, fileButton } from "../controls.ts";
import { h } from "../dom.ts";
import { Complaint, textInput } from "./parts.ts";

/** Enough to read any file that fits, and to see that a longer one does not. */
const MOST_BYTES_READ = 2 * Z80_MEMORY_BYTES;

/** Chooses what the Z80 runs, and the card's port map. */
export class ProgramPicker {
  readonly element: HTMLElement;
  private readonly complaint = new Complaint();
  private readonly address = textInput({ size: 7, value: formatZ80Address(DEFAULT_LOAD_ADDRESS) });
  private readonly map: HTMLSelectElement;
  private file: { name: string; bytes: Uint8Array } | null = null;

  /** `start` is given a description of a user's program. */
  constructor(
    map: PortMap,
    private readonly start: (options: ZxOptions, description?: string) => void,
  ) {
    const restart = (): Promise<void> => this.complaint.guard(() => this.run(this.file));
    const runOwn = (): Promise<void> => this.complaint.guard(() => this.run(null));
    this.map = h(
      "select",
      { onchange: restart },
      ...PORT_MAPS.map((name) => new Option(name, name, name === map, name === map)),
    );
    this.element = h(
      "div",
      {},
      h(
        "p",
        { class: "muted" },
        "Run machine code of your own: a plain binary, or a Hobeta file. Port #01 prints and reads keys, " +
          "and port #03 gives the station number.",
      ),
      this.complaint.form(
        () => this.run(this.file),
        field("Load address", this.address),
        field("Port map", this.map),
        ...fileButton("Run a Z80 binary…", ([file]) => this.complaint.guard(() => this.load(file))),
        h("button", {}, "Reset"),
        h("button", { type: "button", onclick: runOwn }, "Built-in program"),
      ),
      this.complaint.element,
    );
  }

  private async load(file: File): Promise<void> {
    this.run({ name: file.name, bytes: new Uint8Array(await file.slice(0, MOST_BYTES_READ).arrayBuffer()) });
  }

  private run(file: ProgramPicker["file"]): void {
    const map = this.map.value as PortMap;
    if (file) {
      const program = readZ80Program(file.name, file.bytes, parseZ80Address(this.address.value));
      this.start(
        { map, program },
        `${file.name}: ${program.bytes.length} bytes at ${formatZ80Address(program.address)}`,
      );
    } else {
      this.start({ map });
    }
    this.file = file;
  }
}
