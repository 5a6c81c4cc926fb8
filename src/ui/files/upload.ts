// Shows what an import will bring and where, lets the user change that, and then changes the disc all at once.

import { counted } from "../../base/text.ts";
import { DiscError, formatPath, isDirectory, isValidName } from "../../fileserver/disc.ts";
import {
  type CarriedOut,
  carryOut,
  type Destination,
  type EditPlan,
  isMerged,
  planStaged,
} from "../../fileserver/edits/carry-out.ts";
import type { Choice } from "../../fileserver/edits/merge.ts";
import { wholeDiscSteps } from "../../fileserver/edits/restore.ts";
import type { Workspace } from "../../fileserver/edits/workspace.ts";
import { field } from "../controls.ts";
import { h } from "../dom.ts";
import { type Answers, ask, nameBox, Question } from "../parts/ask.ts";
import { CANCELLED, type PanelJob, noticeList, type Outcome, UNCHANGED } from "../parts/jobs.ts";
import { NAME_RULE } from "./ask-for-path.ts";
import type { Delivery, Staged } from "./deliveries.ts";
import { clashAnswers, clashesIn, describeClashes, placeOf, withOwner } from "./describe.ts";
import { drawPreview } from "./preview.ts";
import { askAboutClashes, ownersSentence } from "./questions.ts";

type Answer = Choice | "add" | "whole" | "otherwise";

function answersFor({ otherwise }: Delivery, { isWholeDisc }: Staged, plan: EditPlan | null): Answers<Answer> {
  const isNews = plan && [...plan.arrivals, ...plan.users].some(({ state }) => state === "new");
  return {
    ...(plan && clashesIn(plan) > 0 ? clashAnswers(plan) : isNews && { add: "Add" }),
    ...(isWholeDisc && { whole: "Replace the whole disc…" }),
    ...(otherwise && { otherwise: otherwise.label }),
  };
}

const MEANINGS: Answers<Answer> = {
  add: "brings in what the disc lacks, and deletes nothing.",
  keepBoth: "brings in what is new, and puts each file that differs beside the disc's own.",
  skip: "brings in only what is new.",
  replace: "also puts the backup's files and users in place of those that differ. Others stay.",
  whole: "makes the disc exactly what the backup is.",
};

/** The dialog. It stages the delivery again when an option changes, and compares again when the name does. */
class ImportQuestion {
  plan: EditPlan | null = null;
  private readonly nameBox = nameBox("", { size: 10 });
  private readonly nameField = field("Call the directory", this.nameBox);
  private readonly shown = h("div", { class: "question-body" });
  private readonly meanings = h("div", { class: "muted" });
  private question?: Question<Answer>;
  private failure: unknown;
  private work = Promise.resolve();
  private isStaged = true;

  constructor(
    private readonly job: PanelJob,
    private readonly workspace: Workspace,
    private readonly delivery: Delivery,
    public staged: Staged,
  ) {}

  get destination(): Destination {
    return { ...this.staged, name: this.staged.isOneDirectory ? this.nameBox.value.trim() : undefined };
  }

  private get answers(): Answers<Answer> {
    return this.isStaged ? answersFor(this.delivery, this.staged, this.plan) : {};
  }

  async ask(): Promise<Answer | null> {
    await this.update();
    const options = h("fieldset", { onchange: () => this.changed(true) }, ...this.delivery.controls);
    options.hidden = this.delivery.controls.length === 0;
    this.nameBox.addEventListener("input", () => this.changed(false));
    this.question = new Question(this.job.root, {
      title: this.delivery.title,
      body: [options, this.nameField, this.shown, this.meanings],
      answers: this.answers,
      check: () => this.work,
      wide: true,
    });
    this.question.showFailure(this.failure);
    const answer = await this.question.answer;
    await this.work;
    return answer;
  }

  private changed(needsStaging: boolean): void {
    this.work = this.work.then(async () => {
      if (needsStaging) this.isStaged = false;
      await this.update().catch((error: unknown) => (this.failure = error));
      this.question!.offer(this.answers);
      this.question!.showFailure(this.failure);
    });
  }

  private async update(): Promise<void> {
    const { job, workspace } = this;
    [this.plan, this.failure] = [null, undefined];
    if (!this.isStaged) {
      await workspace.unstage();
      this.staged = await this.delivery.stage(workspace);
      this.isStaged = true;
    }
    const { isOneDirectory = false, notices } = this.staged;
    this.nameField.hidden = !isOneDirectory;
    if (isOneDirectory && !this.nameBox.defaultValue)
      this.nameBox.defaultValue = (await job.disc.list(workspace.incoming))[0].name;
    const { destination } = this;
    try {
      if (destination.name !== undefined && !isValidName(destination.name)) throw new DiscError(NAME_RULE);
      const plan = await planStaged(workspace, destination, job.stage("Comparing with the disc"));
      const remarks = [...notices, ...plan.notices];
      if (isOneDirectory && isMerged(plan.arrivals[0]))
        remarks.unshift(`There is already a ${withOwner(plan.arrivals[0])}. These would be merged into it`);
      this.shown.replaceChildren(
        ...(await drawPreview(workspace, plan)),
        remarks.length > 0 ? noticeList(remarks) : "",
      );
      this.plan = plan;
    } catch (error) {
      // Another option or name may mend it, and a backup that does not fit beside the disc's files can replace them.
      if (!(error instanceof DiscError)) throw error;
      this.failure = error;
      this.shown.replaceChildren();
    }
    this.explainAnswers();
    job.pause();
  }

  private explainAnswers(): void {
    const explained = this.staged.isWholeDisc ? Object.entries(this.answers) : [];
    this.meanings.replaceChildren(
      ...explained.map(([answer, label]) => h("p", {}, h("b", {}, label), " ", MEANINGS[answer as Answer])),
    );
    if (this.delivery.otherwise) this.meanings.append(h("p", {}, this.delivery.otherwise.reason));
  }
}

function summarise(
  { staged, lastCommit }: Workspace,
  done: CarriedOut,
  { into, place, exact, isOneDirectory }: Staged,
): Outcome {
  const { arrivals, users, choice } = done;
  const { sentences, notices } = describeClashes(done);
  const met = arrivals.filter(
    (arrival) => arrival.old && !isDirectory(arrival.old) && placeOf(arrival, choice) === arrival.to,
  );
  const [files, newUsers] = [staged.files - met.length, users.filter(({ state }) => state === "new").length];
  const where = exact ? "" : ` to ${place ?? formatPath(isOneDirectory ? arrivals[0].to : into)}`;
  const summary = [
    ...(files > 0 ? [`Added ${counted(files, "file")}${where}.`] : []),
    ...(newUsers > 0 ? [`Added ${counted(newUsers, "user")}.`] : []),
    ...sentences,
  ].join(" ");
  return { summary: summary || (lastCommit ? "Added the directories, which hold no files." : UNCHANGED), notices };
}

async function replaceWholeDisc(job: PanelJob, workspace: Workspace, { users }: Staged): Promise<Outcome> {
  const warning = "Every file and user will be removed or replaced by the backup's, and everybody will be logged off.";
  const body = [
    h("p", {}, warning),
    await ownersSentence(job.disc, [[]]),
    h("p", {}, "You can undo this until you make another change or close this panel."),
  ];
  const answers = { yes: "Replace the whole disc" };
  if (!(await ask(job.root, { title: "Replace the whole disc?", body, answers, destroys: true }))) return CANCELLED;
  job.commit("Writing to the disc");
  const { supervisor } = job.servers;
  for (const { address } of await supervisor.logons()) await supervisor.logOff(address);
  await workspace.commit(await wholeDiscSteps(workspace, users));
  return { summary: `Restored ${counted(workspace.staged.files, "file")} and ${counted(users.length, "user")}.` };
}

export function upload(job: PanelJob, delivery: Delivery): Promise<Outcome> {
  return job.edit(delivery.noun ?? "import", async (workspace) => {
    const question = new ImportQuestion(job, workspace, delivery, await delivery.stage(workspace));
    const answer = await question.ask();
    const { staged, plan, destination } = question;
    if (answer === "whole") return replaceWholeDisc(job, workspace, staged);
    if (answer === "otherwise") return delivery.otherwise!.run();
    if (!answer || !plan) return CANCELLED;
    const done = await carryOut(workspace, {
      async plan() {
        const latest = await planStaged(workspace, destination, job.stage("Comparing with the disc"));
        job.commit("Writing to the disc");
        return latest;
      },
      choose: (latest) => askAboutClashes(job, latest),
      answered: { ...plan, choice: answer === "add" ? "skip" : answer },
      isAllOrNothing: staged.exact,
    });
    if (!done) return CANCELLED;
    const { summary, notices = [] } = summarise(workspace, done, staged);
    return { summary, notices: [...(staged.leftOut ?? []), ...staged.notices, ...notices] };
  });
}
