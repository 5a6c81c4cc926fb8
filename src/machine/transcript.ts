// The lines that a machine finishes, for a screen reader. They are read off the screen, so it is the same whoever
// caused them.

import { CYCLES_PER_MS } from "../board/window.ts";
import type { Core } from "../jsbeeb/core.ts";
import { cursorRow, rowsScrolled, screenRows, screenStart } from "./screen-text.ts";

const STEP_CYCLES = 10 * CYCLES_PER_MS;
const STEPS_PER_LOOK = 40;
/** It looks sooner once so many rows have been printed, since none may cross the screen unseen. */
const MOST_ROWS = 10;

/** Gives `look` the screen's rows a few times a second, and those that are new since last time. */
export function transcribe(cpu: Core, look: (rows: string[], lines: string[]) => void): void {
  let heard: string[] = [];
  let unfinished = { row: -1, text: "", said: "" };
  let [start, steps] = [screenStart(cpu), 0];
  const task = cpu.scheduler.newTask(() => {
    task.reschedule(STEP_CYCLES);
    const scrolled = rowsScrolled(cpu, start);
    if (++steps < STEPS_PER_LOOK && scrolled + cursorRow(cpu) - unfinished.row < MOST_ROWS) return;
    [start, steps] = [screenStart(cpu), 0];
    const [rows, row] = [screenRows(cpu), cursorRow(cpu)];
    const before = { ...unfinished, row: unfinished.row - scrolled };
    // A text window scrolls by copying, so a row is known by its text and not by its place.
    const known = heard.slice(scrolled);
    heard = rows.map((text, at) => (at === row ? "" : text));
    const lines = heard.map((text, at) => {
      if (known.includes(text)) return known.splice(known.indexOf(text), 1) && "";
      return at === before.row && text.startsWith(before.said) ? text.slice(before.said.length) : text;
    });
    // The cursor's row is still being written. But a program's question stays there, and is said once.
    const text = rows[row] ?? "";
    const said = row === before.row && text.startsWith(before.said) ? before.said : "";
    const isQuestion = !said && row === before.row && text === before.text && !/^[>*]/.test(text);
    unfinished = { row, text, said: isQuestion ? text : said };
    look(rows, [...lines, isQuestion ? text : ""].map((line) => line.trim()).filter(Boolean));
  });
  task.reschedule(STEP_CYCLES);
}
