import { type Child, h } from "../dom.ts";

export interface Question<Answer extends string> {
  title: string;
  body: Child[];
  /** Labels by answer. RETURN in a text box gives the first. */
  answers: Partial<Record<Answer, string>>;
}

/** Asks in a modal dialog. Null if the user cancels, which is where the focus starts unless there is a text box. */
export function ask<Answer extends string>(
  root: ShadowRoot,
  { title, body, answers }: Question<Answer>,
): Promise<Answer | null> {
  const buttons = Object.entries<string | undefined>(answers).map(([answer, label], index) =>
    h("button", { class: index === 0 && "primary", onclick: () => dialog.close(answer) }, label),
  );
  const cancel = h("button", { onclick: () => dialog.close() }, "Cancel");
  const dialog: HTMLDialogElement = h(
    "dialog",
    { "aria-labelledby": "question", "aria-describedby": "question-body" },
    h("h2", { id: "question" }, title),
    h("div", { id: "question-body" }, ...body),
    h("div", { class: "row" }, ...buttons, cancel),
  );
  const input = dialog.querySelector("input");
  input?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    buttons[0].click();
  });
  root.append(dialog);
  dialog.showModal();
  (input ?? cancel).focus();
  input?.select();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve((dialog.returnValue as Answer) || null);
    }),
  );
}
