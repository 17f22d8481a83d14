"use client";

import { type ClipboardEvent, type ReactNode, useState } from "react";
import { type Run, useChanges } from "@/components/changes/changes-context";
import { useConsole } from "@/components/shell/console-context";
import { TypeAhead } from "@/components/shell/suggestions";
import { Choice, Field, SelectField, TextField } from "@/components/ui/field";
import { type Fault, Form, FormFaults, Submit, type Values } from "@/components/ui/form";
import type { Report } from "@/lib/changes/report";
import type { GroupView } from "@/lib/groups/read";
import type { Terms } from "@/lib/members/intents";
import type { Role } from "@/lib/members/membership";
import { parseAddressList } from "@/lib/people/addresses";
import type { Suggestion } from "@/lib/search/suggest";
import { countedPeople } from "@/lib/text/words";
import { roleChoices } from "./roles";
import { useInvite } from "./use-invite";

/** One box for a name, a group, or a pasted list of addresses. */
export function AddMembers({ group }: { group: GroupView }): ReactNode {
  const { actions, viewer } = useConsole();
  const changes = useChanges();
  const invite = useInvite();
  const [{ text, picked }, setEntry] = useState<{ text: string; picked?: Suggestion }>({ text: "" });
  const count = picked ? 1 : parseAddressList(text).length;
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
    const run: Run = picked
      ? (options) =>
          actions.change(
            [{ type: "member.add", group: { id: group.id }, member: { id: picked.id }, ...terms, promote: true }],
            options,
          )
      : (options) => actions.addPasted({ groupId: group.id, text, terms }, options);
    const onApplied = ({ changeId }: Report): void => {
      setEntry({ text: "" });
      // The dates stay for the next of a batch. A role does not, lest it be given by mistake.
      const roleControl = form.elements.namedItem("role");
      if (roleControl instanceof HTMLSelectElement) roleControl.value = "member";
      if (changeId && values.on("invite")) invite({ changeId });
    };
    if (count > 1 || picked?.type === "group") {
      changes.review({
        title: `Add ${picked?.name ?? countedPeople(count)} to ${group.displayName}`,
        confirm: "Add",
        run,
        onApplied,
      });
      return undefined;
    }
    const { status, problems } = await changes.apply(run, {
      done: ({ summary }) =>
        `Added ${picked?.name ?? parseAddressList(text)[0]?.login}${summary.peopleCreated > 0 ? ", who is new to Muster" : ""}`,
      onApplied,
    });
    if (status === "applied") return undefined;
    const advice = viewer.mayAddPeople
      ? " Choose someone from the list, or type a new person’s address."
      : " Choose someone from the list.";
    return problems.map(({ code, field, message }) => ({
      field: field === "ends" || field === "starts" ? field : "member",
      message: code === "person.notFound" ? message + advice : message,
    }));
  }

  /** A one-line box would run the lines of a pasted column together. */
  function paste(event: ClipboardEvent<HTMLInputElement>): void {
    const lines = event.clipboardData
      .getData("text")
      .split(/[\r\n\t]+/)
      .filter((line) => line.trim() !== "");
    if (lines.length < 2) return;
    event.preventDefault();
    const { selectionStart, selectionEnd } = event.currentTarget;
    setEntry({
      text: [text.slice(0, selectionStart ?? 0), ...lines, text.slice(selectionEnd ?? 0)].filter(Boolean).join("; "),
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
        hint={picked && picked.hint !== picked.name ? picked.hint : undefined}
      >
        {(control) => (
          <TypeAhead
            control={control}
            freeText
            scope={text.trim() === "" || count > 1 || picked ? null : { people: "add", groups: "read" }}
            except={group.id}
            placeholder="A name, or email addresses"
            text={text}
            onText={(typed) => setEntry({ text: typed })}
            onPick={(next) => setEntry({ text: next.name, picked: next })}
            onPaste={paste}
          />
        )}
      </Field>
      <TextField name="starts" label="From" type="date" max="9999-12-31" />
      <TextField name="ends" label="Until" type="date" max="9999-12-31" />
      {roles.length > 1 && <SelectField name="role" label="Role" choices={roles} />}
      <Submit className={roles.length > 1 ? "mt-[22.5px]" : "col-span-2 lg:mt-[22.5px]"}>
        {count > 1 ? `Add ${countedPeople(count)}` : "Add"}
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
