import { messageOf } from "../../base/text.ts";
import type { ServerClient } from "../../browser/servers/client.ts";
import { inSlices } from "../../browser/servers/importing.ts";
import type { Disc } from "../../fileserver/disc.ts";
import { Workspace } from "../../fileserver/edits/workspace.ts";
import { listOf, type Progress } from "../../formats/item.ts";
import { button } from "../controls.ts";
import { h } from "../dom.ts";
import { lineList } from "./ask.ts";

export interface Outcome {
  summary: string;
  notices?: string[];
}

export interface Job {
  /** Where to ask the user. */
  readonly root: ShadowRoot;
  readonly servers: ServerClient;
  readonly disc: Disc;
  /** If `work` commits anything, the user can afterwards undo "the `noun`". */
  edit<Result>(noun: string, work: (workspace: Workspace) => Promise<Result>): Promise<Result>;
  /** Frees what the last edit set aside. */
  forgetUndo(): void;
  /** Shows a stage and its progress. The user may cancel it. */
  stage(label: string): Progress;
  /** Shows the last stage, which is all or nothing and cannot be cancelled. */
  commit(label: string): void;
  /** Hides the progress, while the user is asked something. */
  pause(): void;
}

export const UNCHANGED = "The disc is unchanged.";
export const CANCELLED: Outcome = { summary: `Cancelled. ${UNCHANGED}` };
const MAX_NOTICES_SHOWN = 200;

class Cancelled extends Error {}

/** Does what the user asks one thing at a time, says how each went, and can undo the last edit. */
export class Jobs {
  private readonly label = h("span", { id: "stage" });
  private readonly bar = h("progress", { "aria-labelledby": "stage" });
  private readonly cancel = button("Cancel", () => (this.cancelled = true));
  private readonly working = h("div", { class: "row working", hidden: true }, this.label, this.bar, this.cancel);
  private readonly outcome = h("div", { class: "notice outcome", role: "status" });
  private readonly failure = h("div", { class: "error", role: "alert" });
  private readonly undoButton = h("button", { hidden: true, onclick: () => this.undo() });
  readonly element = h("div", { class: "reports" }, this.working, this.outcome, this.failure, this.undoButton);
  private queue = Promise.resolve();
  private waiting = 0;
  private cancelled = false;
  private lastEdit: { workspace: Workspace; noun: string; isUndone: boolean } | null = null;

  constructor(
    private readonly root: ShadowRoot,
    private readonly servers: () => ServerClient | undefined,
  ) {}

  /** `ifFailed` comes before the cause of a failure. */
  run(ifFailed: string, work: (job: Job) => Promise<Outcome | null>): void {
    const servers = this.servers();
    if (!servers) return;
    // A job that had to wait leaves the reports of those before it, which the user has had no time to read.
    if (this.waiting++ === 0) for (const report of [this.outcome, this.failure]) report.replaceChildren();
    this.queue = this.queue.then(async () => {
      this.cancelled = false;
      try {
        const outcome = await work(this.jobOn(servers));
        if (outcome) this.report(outcome);
      } catch (error) {
        if (error instanceof Cancelled) this.report({ summary: `Cancelled. ${ifFailed}` });
        else this.failure.append(h("div", {}, `${ifFailed} ${messageOf(error)}`));
      }
      this.working.hidden = true;
      this.waiting--;
    });
  }

  /** For when the panel leaves its room. */
  abandon(): void {
    for (const question of Array.from(this.root.querySelectorAll("dialog"))) question.close();
    this.setLastEdit(null);
  }

  private jobOn(servers: ServerClient): Job {
    return {
      root: this.root,
      servers,
      disc: servers.disc,
      edit: (noun, work) => this.edit(servers.disc, noun, work),
      forgetUndo: () => this.setLastEdit(null),
      stage: (label) => {
        this.begin(label, true);
        return inSlices((fraction) => {
          if (this.cancelled) throw new Cancelled();
          if (fraction > 0) this.bar.value = fraction;
          this.working.hidden = false;
        });
      },
      commit: (label) => this.begin(label, false),
      pause: () => (this.working.hidden = true),
    };
  }

  private async edit<Result>(
    disc: Disc,
    noun: string,
    work: (workspace: Workspace) => Promise<Result>,
  ): Promise<Result> {
    const workspace = await Workspace.open(disc, Date.now());
    try {
      return await work(workspace);
    } finally {
      if (workspace.hasChangedDisc) this.setLastEdit({ workspace, noun, isUndone: false });
      else discard(workspace);
    }
  }

  private setLastEdit(edit: Jobs["lastEdit"]): void {
    if (this.lastEdit && this.lastEdit.workspace !== edit?.workspace) discard(this.lastEdit.workspace);
    this.lastEdit = edit;
    this.undoButton.hidden = !edit;
    if (edit) this.undoButton.textContent = `${edit.isUndone ? "Redo" : "Undo"} the ${edit.noun}`;
  }

  private undo(): void {
    const edit = this.lastEdit;
    this.run(UNCHANGED, async (job) => {
      // A double click, or a click while another edit was being made, must not turn that round.
      if (!edit || edit !== this.lastEdit) return null;
      job.commit("Writing to the disc");
      await edit.workspace.undo();
      this.setLastEdit({ ...edit, isUndone: !edit.isUndone });
      return { summary: `${edit.isUndone ? "Redid" : "Undid"} the ${edit.noun}.` };
    });
  }

  private begin(label: string, mayCancel: boolean): void {
    if (this.cancelled) throw new Cancelled();
    this.label.textContent = label;
    this.bar.removeAttribute("value");
    this.cancel.disabled = !mayCancel;
    this.working.hidden = false;
  }

  private report({ summary, notices = [] }: Outcome): void {
    this.outcome.append(h("div", {}, summary));
    if (notices.length > 0) this.outcome.append(noticeList(notices));
  }
}

/** If the server cannot be reached, a later edit sweeps it away. */
function discard(workspace: Workspace): void {
  workspace.close().catch(() => {});
}

export function noticeList(notices: readonly string[]): HTMLElement {
  const lines = notices.slice(0, MAX_NOTICES_SHOWN);
  if (notices.length > lines.length) lines.push(listOf(notices.slice(lines.length), "; "));
  return lineList(lines);
}
