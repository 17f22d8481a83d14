"use client";

import { type ReactNode, useTransition } from "react";
import { useConsole } from "@/components/shell/console-context";
import { Button, type ButtonProps } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { type Fault, Form, FormActions, Submit, type Values } from "@/components/ui/form";
import type { Part } from "@/lib/history/undo/part";
import type { Intent } from "@/lib/model/intents/intent";
import { summaryParts } from "@/lib/model/summary";
import { type Afterwards, type Run, useChanges } from "./changes-context";

type ChangeFormProps = Omit<Afterwards, "done"> & {
  /** What the toast says, perhaps of what was typed. */
  done?: string | ((values: Values) => string);
  /** What to ask for: intents that stand or fall together, any other request, or what is missing from the form. */
  request: (values: Values) => Intent[] | Run | Fault;
  submit: string;
  /** With this title, the plan is shown before it is applied. */
  review?: string;
  /** With this title, it is planned first, and shown only if there is something to warn of. */
  reviewIfWarned?: string;
  /** Gives a title where what was typed calls for the plan to be shown first. */
  reviewIf?: (values: Values) => string | undefined;
  /** What the plan itself does not make plain. */
  note?: string;
  onCancel?: () => void;
  children: ReactNode;
};

export const choose = (field: string, what: string): Fault => ({ field, message: `Choose ${what} from the list.` });

export function ChangeForm({
  request,
  submit,
  review,
  reviewIfWarned,
  reviewIf,
  note,
  done,
  onCancel,
  children,
  ...rest
}: ChangeFormProps): ReactNode {
  const { actions } = useConsole();
  const changes = useChanges();

  async function send(values: Values): Promise<Fault[] | undefined> {
    const asked = request(values);
    if ("message" in asked) return [asked];
    const afterwards = { ...rest, done: typeof done === "function" ? done(values) : done };
    const run: Run = Array.isArray(asked) ? (options) => actions.change(asked, options) : asked;
    const wanted = review ?? reviewIf?.(values);
    const planned = wanted || reviewIfWarned ? await run({ dryRun: true }) : undefined;
    const title =
      wanted ?? (planned?.status === "previewed" && planned.problems.length > 0 ? reviewIfWarned : undefined);
    const report = planned && (title || planned.status === "refused") ? planned : await changes.apply(run, afterwards);
    const somethingIsLeft = review && summaryParts(report.summary).length > 0;
    if (report.status === "refused" && !somethingIsLeft)
      return report.problems.filter(({ severity }) => severity === "error");
    if (title) changes.review({ title, confirm: submit, note, run, report, ...afterwards });
    return undefined;
  }

  return (
    <Form onSubmit={send}>
      {children}
      <FormActions end={!!onCancel}>
        {onCancel && <Button onClick={onCancel}>Cancel</Button>}
        <Submit variant={onCancel ? "primary" : "plain"}>{review ? "Preview" : submit}</Submit>
      </FormActions>
    </Form>
  );
}

type ChangeDialogProps = Omit<ChangeFormProps, "onCancel"> & {
  title: string;
  description?: ReactNode;
  wide?: boolean;
  onClose: () => void;
};

export function ChangeDialog({ title, description, wide, onClose, onApplied, ...form }: ChangeDialogProps): ReactNode {
  return (
    <Dialog {...{ title, description, wide, onClose }}>
      <ChangeForm
        {...form}
        onCancel={onClose}
        onApplied={(report) => {
          // A page that is being left needs no tidying, and tidying its address would cancel the leaving.
          if (!form.goTo) onClose();
          onApplied?.(report);
        }}
      />
    </Dialog>
  );
}

type ChangeButtonProps = Omit<ButtonProps, "onClick"> & {
  /** Or any other request, such as a server action with its input bound. */
  intents: Intent[] | Run;
  done?: string;
  goTo?: string;

  /** With these words, the plan is shown before it is applied. */
  review?: { title: string; confirm: string; danger?: boolean; note?: string };
};

/** A change that needs no form. Its props are plain data, so that a server component can render it. */
export function ChangeButton({ intents, done, goTo, review, ...button }: ChangeButtonProps): ReactNode {
  const { actions } = useConsole();
  const changes = useChanges();
  const [busy, start] = useTransition();
  const run: Run = Array.isArray(intents) ? (options) => actions.change(intents, options) : intents;
  const afterwards = { done, goTo: goTo ? () => goTo : undefined };
  return (
    <Button
      {...button}
      busy={busy}
      onClick={() =>
        review
          ? changes.review({ ...review, run, ...afterwards })
          : start(async () => void (await changes.applyOrToast(run, afterwards)))
      }
      // A key that is held down would go on to press the next row's button.
      onKeyDown={(event) => event.repeat && event.key === "Enter" && event.preventDefault()}
    />
  );
}

export function UndoButton({
  changeId,
  part,
  ...button
}: Omit<ButtonProps, "onClick" | "part"> & { changeId: number; part?: Part }): ReactNode {
  const changes = useChanges();
  return <Button {...button} onClick={() => changes.reviewUndo(changeId, part)} />;
}
