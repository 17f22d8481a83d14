"use client";

import clsx from "clsx";
import { ChevronDown } from "lucide-react";
import { type ClipboardEvent, type ReactNode, useState } from "react";
import { useConsole } from "@/components/shell/console-context";
import { TypeAhead } from "@/components/shell/suggestions";
import { Button } from "@/components/ui/button";
import { Choice, Field, SelectField, TextField } from "@/components/ui/field";
import { type Fault, Form, FormFaults, Submit, type Values } from "@/components/ui/form";
import { countedPeople } from "@/lib/base/words";
import { parseAddressList } from "@/lib/model/addresses";
import type { Terms } from "@/lib/model/fields/membership";
import type { Role } from "@/lib/model/membership";
import { isEmail } from "@/lib/model/person";
import type { GroupView } from "@/lib/read/groups/read";
import type { Report } from "@/lib/write/report";
import { LastDayField } from "./last-day";
import { roleChoices } from "./roles";
import { type Entry, isTable, useAdding } from "./use-adding";
import { useInvite } from "./use-invite";

/** One box for a name, a group, or a pasted list of addresses. */
export function AddMembers({ group }: { group: GroupView }): ReactNode {
  const { viewer } = useConsole();
  const addTo = useAdding(group);
  const invite = useInvite();
  const [{ text, picked, pasted }, setEntry] = useState<Entry>({ text: "" });
  const [unfolded, setUnfolded] = useState(false);
  const typed = parseAddressList(text);
  const [first] = typed;
  const count = picked ? 1 : typed.length;
  const isBareAddress = !picked && count === 1 && !first?.name && isEmail(first?.login ?? "");
  const roles = roleChoices(group);

  async function add(values: Values, form: HTMLFormElement): Promise<Fault[] | undefined> {
    if (count === 0) return [{ field: "member", message: "Type a name, or paste some addresses." }];
    const role = values.text("role") as Role;
    // Left out when it is the default, so that adding a manager again does not demote them.
    const terms: Terms = {
      role: role && role !== "member" && picked?.type !== "group" ? role : undefined,
      starts: values.text("starts") || undefined,
      ends: values.text("ends") || undefined,
    };
    return addTo({ text, picked, pasted }, terms, ({ changeId }: Report): void => {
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
      className="mb-4 grid grid-cols-2 items-start gap-2 rounded-lg border bg-panel p-3 lg:flex lg:flex-wrap"
    >
      <Field
        name="member"
        label="Add people or a group"
        className="col-span-2 lg:flex-[1_1_14rem]"
        hint={
          isBareAddress && viewer.mayAddPeople
            ? "If they are new to Muster, put their first and last name before the address."
            : picked && picked.hint !== picked.name && picked.hint
        }
      >
        {(control) => (
          <TypeAhead
            control={control}
            freeText
            scope={text.trim() === "" || count > 1 || picked ? null : { people: "add", groups: "read" }}
            except={group.id}
            placeholder="A name, or email addresses"
            text={text}
            onText={(next) => setEntry({ text: next })}
            onPick={(next) => setEntry({ text: next.name, picked: next })}
            onPaste={paste}
          />
        )}
      </Field>
      {/* They never fold again, where a date would go on applying unseen. */}
      {!unfolded && (
        <Button variant="quiet" className="justify-self-start px-1! sm:hidden" onClick={() => setUnfolded(true)}>
          {roles.length > 1 ? "Dates and role" : "Dates"} <ChevronDown />
        </Button>
      )}
      <div className={unfolded ? "contents" : "hidden sm:contents"}>
        <TextField name="starts" label="First day" type="date" max="9999-12-31" className="lg:w-36" />
        <LastDayField terse className="lg:w-36" />
        {roles.length > 1 && <SelectField name="role" label="Role" choices={roles} className="lg:w-28" />}
      </div>
      <Submit
        className={
          roles.length > 1
            ? clsx("sm:mt-[22.5px]", unfolded && "mt-[22.5px]")
            : clsx("sm:col-span-2 lg:mt-[22.5px]", unfolded && "col-span-2")
        }
      >
        {isTable({ text, pasted }) ? "Add the rows" : count > 1 ? `Add ${countedPeople(count)}` : "Add"}
      </Submit>
      {viewer.mailIsOn && (
        <div className="col-span-2 w-full">
          <Choice name="invite" label="Email an invitation to those who have never signed in" />
        </div>
      )}
      <FormFaults className="col-span-2 w-full" />
    </Form>
  );
}
