"use client";

import clsx from "clsx";
import { ChevronDown } from "lucide-react";
import { type ClipboardEvent, type ReactNode, useState } from "react";
import { DayField, LastDayField } from "@/components/dates/day-field";
import { useConsole } from "@/components/shell/console-context";
import { TypeAhead } from "@/components/shell/suggestions";
import { useAnswer } from "@/components/shell/use-answer";
import { Button } from "@/components/ui/button";
import { Choice, Field, SelectField } from "@/components/ui/field";
import { type Fault, Form, FormFaults, Submit, type Values } from "@/components/ui/form";
import { dayAfter, showDay, today } from "@/lib/base/dates";
import { countedPeople } from "@/lib/base/words";
import { parseAddressList } from "@/lib/model/addresses";
import type { Terms } from "@/lib/model/fields/membership";
import type { Role } from "@/lib/model/membership";
import { isEmail } from "@/lib/model/person";
import type { GroupView } from "@/lib/read/groups/read";
import type { Report } from "@/lib/write/report";
import { PastedPeople } from "./pasted-people";
import { roleChoices } from "./roles";
import { ReasonField } from "./terms";
import { type Entry, useAdding } from "./use-adding";
import { useInvite } from "./use-invite";

/** One box for a name, a group, or a pasted list of addresses. */
export function AddMembers({ group }: { group: GroupView }): ReactNode {
  const { actions, viewer } = useConsole();
  const addTo = useAdding(group);
  const invite = useInvite();
  const [{ text, picked, pasted }, setEntry] = useState<Entry>({ text: "" });
  const [unfolded, setUnfolded] = useState(false);
  const typed = parseAddressList(text);
  const isOne = picked || (typed.length === 1 && !isEmail(typed[0]?.login ?? ""));
  const read = useAnswer(
    actions.readPasted,
    typed.length === 0 || isOne ? null : { groupId: group.id, text: pasted ?? text, terms: {} },
    250,
  );
  // Its cells may be names or headers, which only the server can tell.
  const count = picked
    ? 1
    : !read.stale && read.value?.count
      ? read.value.count
      : typed.every(({ login }) => login.includes("@")) || isOne
        ? typed.length
        : undefined;
  const roles = roleChoices(group.rolesToGive);
  const offered = group.membershipMonths
    ? dayAfter(today(viewer.timeZone), { months: group.membershipMonths })
    : undefined;

  async function add(values: Values, form: HTMLFormElement): Promise<Fault[] | undefined> {
    if (!picked && typed.length === 0) return [{ field: "member", message: "Type a name, or paste some addresses." }];
    const role = values.text("role") as Role;
    const endsIfNew = values.text("ends") === offered ? offered : undefined;
    // Left out when it is the default, so that adding a manager again does not demote them.
    const terms: Terms = {
      role: role && role !== "member" && picked?.type !== "group" ? role : undefined,
      starts: values.text("starts") || undefined,
      ends: (!endsIfNew && values.text("ends")) || undefined,
      reason: values.text("reason") || undefined,
    };
    const names = Object.fromEntries(
      (read.value?.people ?? []).map(({ login }) => [login, values.text(`name of ${login}`)]),
    );
    return addTo({ text, picked, pasted }, { terms, endsIfNew, names, count }, ({ changeId }: Report): void => {
      setEntry({ text: "" });
      // The dates stay for the next of a batch. A role does not, lest it be given by mistake.
      const roleControl = form.elements.namedItem("role");
      if (roleControl instanceof HTMLSelectElement) roleControl.value = "member";
      if (changeId && values.on("invite")) invite({ changeId });
    });
  }

  /** A one-line box would run the lines together, and lose the columns. They count until the text is edited. */
  function paste(event: ClipboardEvent<HTMLInputElement>): void {
    const whole = event.clipboardData.getData("text");
    const lines = whole.split(/[\r\n\t]+/).filter((line) => line.trim() !== "");
    if (lines.length < 2) return;
    event.preventDefault();
    const { selectionStart, selectionEnd } = event.currentTarget;
    const [before, after] = [text.slice(0, selectionStart ?? 0), text.slice(selectionEnd ?? 0)];
    setEntry({
      text: [before, ...lines, after].filter(Boolean).join("; "),
      pasted: before || after ? undefined : whole,
    });
  }

  return (
    <Form
      label="Add members"
      onSubmit={add}
      className="mb-4 flex flex-wrap items-start gap-2 rounded-lg border bg-panel p-3 print:hidden"
    >
      <div data-shortcut="a" className="min-w-0 flex-[1_1_11rem] sm:flex-[3_1_14rem]">
        <Field name="member" label="Add people or a group" hint={picked && picked.hint !== picked.name && picked.hint}>
          {(control) => (
            <TypeAhead
              control={control}
              freeText
              scope={text.trim() === "" || typed.length > 1 || picked ? null : { people: "add", groups: "read" }}
              except={group.id}
              placeholder="A name, or email addresses"
              text={text}
              onText={(next) => setEntry({ text: next })}
              onPick={(next) => setEntry({ text: next.name, picked: next })}
              onPaste={paste}
            />
          )}
        </Field>
      </div>
      <div className={clsx("w-full grid-cols-2 gap-2 max-sm:order-2 sm:contents", unfolded ? "grid" : "hidden")}>
        <LastDayField roomy={false} defaultValue={offered} className="sm:w-34" />
        <DayField name="starts" label="First day" presets="start" placeholder="At once" className="sm:w-34" />
        {roles.length > 1 && <SelectField name="role" label="Role" choices={roles} className="sm:w-28" />}
        <ReasonField terse className="sm:flex-[1_1_7rem]" />
      </div>
      <Submit className="mt-[22.5px]">{count && count > 1 ? `Add ${countedPeople(count)}` : "Add"}</Submit>
      {read.value && <PastedPeople {...read.value} />}
      {/* They never fold again, where a date would go on applying unseen. */}
      {!unfolded && text !== "" && (
        <Button variant="quiet" small className="px-1! sm:hidden" onClick={() => setUnfolded(true)}>
          {offered ? `Until ${showDay(offered)}` : roles.length > 1 ? "Dates, role and reason" : "Dates and reason"}{" "}
          <ChevronDown />
        </Button>
      )}
      {viewer.mailIsOn && (
        <div className={clsx("order-3 w-full", text === "" && "max-sm:hidden")}>
          <Choice name="invite" label="Email an invitation to those who have never signed in" />
        </div>
      )}
      <FormFaults className="order-3 w-full" />
    </Form>
  );
}
