"use client";

import { type ReactNode, useState } from "react";
import { choose } from "@/components/changes/change-form";
import { useChanges } from "@/components/changes/changes-context";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { SelectField } from "@/components/ui/field";
import { Form, FormFaults, Submit } from "@/components/ui/form";
import { EVERYONE, type Privilege } from "@/lib/model/grant";
import type { IntentOf } from "@/lib/model/intents/intent";

export function GiveRight({
  on,
  choices,
}: {
  on: IntentOf<"grant.give">["on"];
  choices: [Privilege, string][];
}): ReactNode {
  const { actions } = useConsole();
  const changes = useChanges();
  const [given, setGiven] = useState(0);
  const [holderName, setHolderName] = useState<string>();
  return (
    <Form
      label="Give a right"
      className="flex flex-wrap items-start gap-2 rounded-lg border bg-panel p-3"
      onSubmit={async ({ text, has }) => {
        if (!has("member")) return [choose("member", "a person, a group or Everyone")];
        const id = Number(text("member"));
        const intent = {
          type: "grant.give",
          on,
          holder: id === EVERYONE ? "everyone" : { id },
          privilege: text("privilege") as Privilege,
        } as const;
        return (
          await changes.apply((options) => actions.change([intent], options), {
            done: `${holderName} has been given that right`,
            already: `${holderName} has that right already`,
            onApplied: () => setGiven(given + 1),
          })
        ).problems;
      }}
    >
      <Picker
        key={given}
        name="member"
        label="Who"
        placeholder="A person, a group, or everyone"
        className="flex-[1_1_14rem]"
        onChange={(picked) => setHolderName(picked?.name)}
        scope={{ people: "add", groups: "read" }}
        extra={{ type: "everyone", id: EVERYONE, name: "Everyone", hint: "who can sign in" }}
      />
      <SelectField
        name="privilege"
        className="max-sm:flex-[1_1_12rem]"
        label="Right"
        choices={choices}
        defaultValue={choices.some(([privilege]) => privilege === "read") ? "read" : "view"}
      />
      <Submit className="mt-[22.5px]">Give</Submit>
      <FormFaults className="w-full" />
    </Form>
  );
}
