// What a panel does for the user: one thing at a time, with its progress, a report of what was really done, and an Undo.
// Only the latest change can be undone. Its Undo stays beside its own report, whatever is reported afterwards.

import { messageOf } from "../../base/text.ts";
import type { Lifetime } from "../../base/lifetime.ts";
import type { ServerClient } from "../../browser/servers/client.ts";
import { inSlices } from "../../browser/servers/importing.ts";
import type { Disc } from "../../fileserver/disc.ts";
import { type Undone, undoLastCommit } from "../../fileserver/edits/undo.ts";
import { Workspace } from "../../fileserver/edits/workspace.ts";
import { listOf, type Progress } from "../../formats/item.ts";
import { button, ignoreDoubleClicks } from "../controls.ts";
import { h } from "../dom.ts";
import { lineList } from "./ask.ts";

export interface Outcome {
  summary: string;
  notices?: string[];
}

export interface Undoable {
  /** What the user is offered to undo, such as "import". */
  noun: string;
  /** Each call that changes anything takes back the one before. */
  undo(): Promise<Undone>;
  /** Frees what was kept for it. */
  close?(): void;
}

export interface PanelJob {
  /** Where to ask the user. */
  readonly root: ShadowRoot;
  readonly servers: ServerClient;
  readonly disc: Disc;
  /** If `work` commits anything, the user can afterwards undo "the `noun`". */
  edit<Result>(noun: string, work: (workspace: Workspace) => Promise<Result>): Promise<Result>;
  /** For a change that is not to the disc. Null withdraws the last offer. */
  offerUndo(undoable: Undoable | null): void;
  /** Shows a stage and its progress. The user may cancel it. */
  stage(label: string): Progress;
  /** Shows the last stage, which cannot be cancelled. */
  commit(label: string): void;
  /** Hides the progress, while the user is asked something. */
  pause(): void;
}

interface UndoOffer {
  undoable: Undoable;
  isUndone: boolean;
  /** The report of the job that made the offer. */
  summary: string;
}

export const UNCHANGED = "The disc is unchanged.";
export const CANCELLED: Outcome = { summary: `Cancelled. ${UNCHANGED}` };
const MAX_NOTICES_SHOWN = 200;

class Cancelled extends Error {}

export class Jobs {
  private readonly label = h("span", { id: "stage" });
  private readonly bar = h("progress", { "aria-labelledby": "stage" });
  private readonly cancel = button("Cancel", () => (this.cancelled = true));
  private readonly working = h("div", { class: "row working", hidden: true }, this.label, this.bar, this.cancel);
  private readonly outcome = h("div", { class: "notice outcome", role: "status" });
  private readonly failure = h("div", { class: "error", role: "alert" });
  private readonly earlier = h("span", { class: "muted" });
  private readonly undoButton = button("", () => this.undo());
  private readonly undoRow = h("p", { class: "row undo", hidden: true }, this.earlier, this.undoButton);
  readonly element = h("div", { class: "reports" }, this.working, this.outcome, this.failure, this.undoRow);
  private queue = Promise.resolve();
  private waiting = 0;
  private cancelled = false;
  private offer: UndoOffer | null = null;
  private place?: { servers: ServerClient; visit: Lifetime };

  constructor(private readonly root: ShadowRoot) {
    ignoreDoubleClicks(root);
  }

  /** When `visit` ends, so do any question, the jobs that are waiting, and the offer to undo. */
  enter(servers: ServerClient, visit: Lifetime): void {
    this.place = { servers, visit };
    visit.add(() => {
      this.place = undefined;
      for (const question of this.root.querySelectorAll("dialog")) question.close();
      this.setOffer(null);
    });
  }

  /** `ifFailed` comes before the cause of a failure. */
  run(ifFailed: string, work: (job: PanelJob) => Promise<Outcome | null>): void {
    if (!this.place) return;
    const { servers, visit } = this.place;
    // A job that had to wait leaves the reports of those before it, which the user has had no time to read.
    if (this.waiting++ === 0) for (const report of [this.outcome, this.failure]) report.replaceChildren();
    this.queue = this.queue.then(async () => {
      if (!visit.ended) await this.attempt(ifFailed, () => work(this.jobOn(servers, visit)));
      this.working.hidden = true;
      this.waiting--;
    });
  }

  private async attempt(ifFailed: string, work: () => Promise<Outcome | null>): Promise<void> {
    const before = this.offer;
    const ownOffer = (): UndoOffer | null => (this.offer === before ? null : this.offer);
    this.cancelled = false;
    this.earlier.textContent = before && `Earlier: ${before.summary}`;
    try {
      const outcome = await work();
      if (outcome) this.report(outcome);
      if (outcome && ownOffer()) ownOffer()!.summary = outcome.summary;
    } catch (error) {
      const state = ownOffer()?.summary ?? ifFailed;
      if (error instanceof Cancelled) this.report({ summary: `Cancelled. ${state}` });
      else this.failure.append(h("div", {}, `${state} ${messageOf(error)}`));
    }
  }

  private jobOn(servers: ServerClient, visit: Lifetime): PanelJob {
    const offerUndo = (undoable: Undoable | null): void => {
      if (visit.ended) undoable?.close?.();
      else this.setOffer(undoable && { undoable, isUndone: false, summary: `Made the ${undoable.noun}.` });
    };
    return {
      root: this.root,
      servers,
      disc: servers.disc,
      async edit(noun, work) {
        const workspace = await Workspace.open(servers.disc, Date.now());
        // If the server cannot be reached, a later edit sweeps the workspace away.
        const close = (): void => void workspace.close().catch(() => {});
        try {
          return await work(workspace);
        } finally {
          if (workspace.lastCommit) offerUndo({ noun, undo: () => undoLastCommit(workspace), close });
          else close();
        }
      },
      offerUndo,
      stage: (label) => {
        this.begin(label, true);
        return inSlices((fraction) => {
          if (this.cancelled || visit.ended) throw new Cancelled();
          if (fraction > 0) this.bar.value = fraction;
          this.working.hidden = false;
        });
      },
      commit: (label) => this.begin(label, false),
      pause: () => (this.working.hidden = true),
    };
  }

  private setOffer(offer: UndoOffer | null): void {
    if (this.offer?.undoable !== offer?.undoable) this.offer?.undoable.close?.();
    this.offer = offer;
    this.earlier.textContent = "";
    this.undoRow.hidden = !offer;
    if (offer) this.undoButton.textContent = `${offer.isUndone ? "Redo" : "Undo"} the ${offer.undoable.noun}`;
  }

  private undo(): void {
    const { offer } = this;
    if (!offer) return;
    const { undoable, isUndone } = offer;
    const [verb, nothing] = isUndone ? ["Redid", "Nothing was redone."] : ["Undid", "Nothing was undone."];
    this.run(nothing, async (job) => {
      // It may have been pressed twice, or while another change was being made.
      if (offer !== this.offer) return null;
      job.commit("Looking for what has changed since");
      const { changed, notices } = await undoable.undo();
      if (!changed) return { summary: nothing, notices };
      const summary = `${verb} the ${undoable.noun}${notices.length > 0 ? ", in part" : ""}.`;
      if (offer === this.offer) this.setOffer({ undoable, isUndone: !isUndone, summary });
      return { summary, notices };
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

export function noticeList(notices: readonly string[]): HTMLElement {
  const lines = notices.slice(0, MAX_NOTICES_SHOWN);
  if (notices.length > lines.length) lines.push(listOf(notices.slice(lines.length), "; "));
  return lineList(lines);
}
