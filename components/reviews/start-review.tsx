"use client";

import type { ReactNode } from "react";
import { useState } from "react";
import { ChangeDialog } from "@/components/changes/change-form";
import { DayField } from "@/components/dates/day-field";
import { everyWords, repeatChoices } from "@/components/members/months";
import { useConsole } from "@/components/shell/console-context";
import { ActionDialog } from "@/components/ui/action-dialog";
import { Button } from "@/components/ui/button";
import { SelectField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import { dayAfter, today } from "@/lib/base/dates";
import { counted } from "@/lib/base/words";
import { REVIEW_DAYS } from "@/lib/model/inbox";
import type { Result } from "@/lib/model/result";
import type { Starting } from "@/lib/workflows/reviews/start";

type Props = {
  of: Starting["of"];
  name: string;
  /** Its own schedule. Undefined where it cannot have one. */
  months?: number | null;
  isOpen?: boolean;
  start: (starting: Starting) => Promise<Result<{ started: number; id?: number }>>;
};

export function StartReview({ of, name, months, isOpen, start }: Props): ReactNode {
  const { timeZone } = useConsole().viewer;
  const [dialog, setDialog] = useState<"start" | "schedule">();
  const onClose = (): void => setDialog(undefined);
  const isFolder = "folderId" in of;
  const monthsIn = ({ text }: Values): number | null => Number(text("everyMonths")) || null;
  const repeat = (none: string): ReactNode => (
    <SelectField
      name="everyMonths"
      label="Repeat"
      defaultValue={months ?? ""}
      choices={repeatChoices(none, months ?? null)}
    />
  );
  return (
    <div className="flex flex-wrap gap-2">
      {!isOpen && (
        <Button variant={isFolder ? "primary" : "plain"} onClick={() => setDialog("start")}>
          Start a review…
        </Button>
      )}
      {months !== undefined && (!!months || isOpen) && (
        <Button onClick={() => setDialog("schedule")}>{months ? everyWords(months) : "Repeat"}…</Button>
      )}
      {dialog === "start" && (
        <ActionDialog
          title={`Review ${name}`}
          description={
            isFolder && "Each group in it that has members gets a review, in the inbox of its PIs and managers."
          }
          submit="Start"
          action={(values) =>
            start({ of, due: values.text("due"), everyMonths: months === undefined ? undefined : monthsIn(values) })
          }
          done={({ started }) =>
            started > 0 ? `Started ${counted(started, "review")}` : "There was no review to start"
          }
          goTo={({ id }) => (id ? `/reviews/${id}` : undefined)}
          onClose={onClose}
        >
          <DayField
            name="due"
            label="Due by"
            required
            defaultValue={dayAfter(today(timeZone), { days: REVIEW_DAYS })}
          />
          {months !== undefined && repeat("Only this once")}
        </ActionDialog>
      )}
      {dialog === "schedule" && (
        <ChangeDialog
          title={`Reviews of ${name}`}
          submit="Save"
          done="Saved"
          request={(values) => {
            const fields = { reviewMonths: monthsIn(values) };
            return [
              "folderId" in of
                ? { type: "folder.update", folder: { id: of.folderId }, fields }
                : { type: "group.update", group: { id: of.groupId }, fields },
            ];
          }}
          onClose={onClose}
        >
          {repeat("Never")}
        </ChangeDialog>
      )}
    </div>
  );
}
