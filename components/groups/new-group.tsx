"use client";

import { type ReactNode, useState } from "react";
import { ChangeDialog, choose } from "@/components/changes/change-form";
import { folderChoice, TOP_LEVEL } from "@/components/folders/trail";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { SelectField, TextAreaField, TextField } from "@/components/ui/field";
import type { Fault, Values } from "@/components/ui/form";
import { useQuery } from "@/components/ui/use-query";
import { parseAddress, splitName } from "@/lib/model/addresses";
import { joinPath } from "@/lib/model/folder";
import { KIND_LABELS, type Kind, nameFromDisplayName } from "@/lib/model/group";
import type { Intent } from "@/lib/model/intents/intent";
import type { MemberRef } from "@/lib/model/refs";
import type { FolderView } from "@/lib/read/folders/read";
import type { Suggestion } from "@/lib/read/search/suggest";
import { RuleFields, ruleFrom } from "./rule-fields";

type Variety = Kind | "composite";

const VARIETIES: Record<Variety, string> = {
  group: "Group, kept by hand",
  lab: "Lab, led by a PI",
  composite: "Group that follows a rule",
  role: KIND_LABELS.role,
  entity: KIND_LABELS.entity,
};

type NewGroupProps = {
  /** Where the list is. The form starts there if the viewer may create anything in it. */
  folder: FolderView;
  /** The kinds that the viewer may create somewhere. */
  kinds: Kind[];
  mayUseTop: boolean;
  mayUseFolders: boolean;
  /** The viewer may lead a lab, and so is its PI unless they choose another. */
  mayLead: boolean;
};

/** Open while the address has `new=group` or `new=lab`, so that any page can link to it. */
export function NewGroupDialog({ folder, kinds, mayUseTop, mayUseFolders, mayLead }: NewGroupProps): ReactNode {
  const query = useQuery();
  const { viewer } = useConsole();
  const [variety, setVariety] = useState<Variety>(
    query.get("new") === "lab" && kinds.includes("lab") ? "lab" : "group",
  );
  const [place, setPlace] = useState<Suggestion | undefined>(
    folder.may.createKinds.length > 0
      ? { ...folderChoice(folder.trail), hint: folder.path }
      : mayUseTop
        ? TOP_LEVEL
        : undefined,
  );

  function request(values: Values): Intent[] | Fault {
    const { text, has } = values;
    if (!place) return choose("folder", "a folder");
    const kind = variety === "composite" ? "group" : variety;
    const create: Intent = {
      type: "group.create",
      folder: { id: place.id },
      fields: { displayName: text("name"), description: text("description"), kind },
    };
    const group = { path: joinPath(place.hint, nameFromDisplayName(text("name").trim())) };
    // Last in each list, since the page to go to is that of what the last intent acted on.
    const found: Intent = { type: "group.ensure", group };
    if (variety === "lab") {
      const leading = (member: MemberRef): Intent => ({ type: "member.add", group, member, role: "pi", promote: true });
      if (has("role")) return [create, leading({ id: Number(text("role")) }), found];
      if (!has("address")) return choose("role", "the PI");
      const { login: email, name } = parseAddress(text("address"));
      return [
        create,
        { type: "person.ensure", fields: { email, ...(name && splitName(name)) } },
        leading({ email }),
        found,
      ];
    }
    if (variety !== "composite") return [create];
    const rule = ruleFrom(values);
    return "message" in rule ? rule : [create, { type: "group.compose", group, rule }];
  }

  const offered = Object.entries(VARIETIES).filter(([each]) =>
    kinds.includes(each === "composite" ? "group" : (each as Kind)),
  );
  return (
    <ChangeDialog
      title={variety === "lab" ? "New lab" : "New group"}
      submit="Create"
      request={request}
      done={({ text }) => `Created ${text("name")}`}
      goTo={({ subjectId }) => `/groups/${subjectId}`}
      onClose={() => query.set({ new: undefined })}
    >
      <TextField name="name" label="Name" required />
      <SelectField
        name="kind"
        label="Kind"
        choices={offered}
        value={variety}
        onChange={({ target }) => setVariety(target.value as Variety)}
      />
      {mayUseFolders && (
        <Picker
          name="folder"
          label="Folder"
          scope={{ folders: "create" }}
          initial={place}
          extra={mayUseTop ? TOP_LEVEL : undefined}
          onChange={setPlace}
        />
      )}
      {variety === "lab" && (
        <Picker
          name="role"
          label="PI"
          scope={{ people: "lead" }}
          addressAs={viewer.sysadmin ? "address" : undefined}
          placeholder={viewer.sysadmin ? "A name, or a new person’s name and address" : "Someone with the PI site role"}
          initial={mayLead ? { type: "person", id: viewer.id, name: viewer.name, hint: viewer.login } : undefined}
        />
      )}
      {variety === "composite" && <RuleFields />}
      <TextAreaField name="description" label="Description" />
    </ChangeDialog>
  );
}
