"use client";

import { type ReactNode, useState } from "react";
import { ChangeDialog, choose } from "@/components/changes/change-form";
import type { Run } from "@/components/changes/changes-context";
import { folderChoice, TOP_LEVEL } from "@/components/folders/trail";
import { useInvite } from "@/components/members/use-invite";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { useAnswer } from "@/components/shell/use-answer";
import { Choice, SelectField, TextAreaField, TextField } from "@/components/ui/field";
import type { Fault, Values } from "@/components/ui/form";
import { useQuery } from "@/components/ui/use-query";
import { keyOf } from "@/lib/base/normalize";
import { parseAddress, splitName } from "@/lib/model/addresses";
import { joinPath } from "@/lib/model/folder";
import { KIND_LABELS, type Kind, nameFromDisplayName } from "@/lib/model/group";
import type { Intent } from "@/lib/model/intents/intent";
import type { MemberRef } from "@/lib/model/refs";
import type { FolderView } from "@/lib/read/folders/read";
import type { Suggestion } from "@/lib/read/search/suggest";
import { FilterFields } from "./filter-fields";
import { RuleFields, ruleFrom } from "./rule-fields";

type Variety = Kind | "composite" | "filter";

const VARIETIES: Record<Variety, string> = {
  group: "Group, kept by hand",
  lab: "Lab, led by a PI",
  composite: "Group that follows a rule",
  filter: "Group that follows attributes",
  role: KIND_LABELS.role,
  entity: KIND_LABELS.entity,
};

const kindOf = (variety: Variety): Kind => (variety === "composite" || variety === "filter" ? "group" : variety);

type NewGroupProps = {
  /** Where the list is. The form starts there if the viewer may create anything in it. */
  folder: FolderView;
  /** The kinds that the viewer may create somewhere. */
  kinds: Kind[];
  mayUseTop: boolean;
  mayUseFolders: boolean;
  /** The viewer may lead a lab, and so is its PI unless they choose another. */
  mayLead: boolean;
  mayWriteRules: boolean;
};

/** Open while the address has `new=group` or `new=lab`, so that any page can link to it. */
export function NewGroupDialog({
  folder,
  kinds,
  mayUseTop,
  mayUseFolders,
  mayLead,
  mayWriteRules,
}: NewGroupProps): ReactNode {
  const query = useQuery();
  const { actions, viewer } = useConsole();
  const invite = useInvite();
  const [invites, setInvites] = useState(true);
  const [piAddress, setPiAddress] = useState("");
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

  function request(values: Values): Run | Fault {
    const { text, has } = values;
    if (!place) return choose("folder", "a folder");
    const filter = variety === "filter" ? text("filter") : undefined;
    const create: Intent = {
      type: "group.create",
      folder: { id: place.id },
      fields: { displayName: text("name"), description: text("description"), kind: kindOf(variety), filter },
    };
    const group = { path: joinPath(place.hint, nameFromDisplayName(text("name").trim())) };
    const own = variety === "lab" ? leading(values, group) : variety === "composite" ? following(values, group) : [];
    if ("message" in own) return own;
    const parent: Intent[] = has("group")
      ? [{ type: "member.add", group: { id: Number(text("group")) }, member: group }]
      : [];
    return (options) =>
      actions.createWithMembers(
        { intents: [create, ...own, ...parent], path: group.path, members: text("member") },
        options,
      );
  }

  const offered = Object.entries(VARIETIES).filter(
    ([each]) => kinds.includes(kindOf(each as Variety)) && (each !== "filter" || mayWriteRules),
  );
  return (
    <ChangeDialog
      title={variety === "lab" ? "New lab" : "New group"}
      submit="Create"
      wide={variety === "filter"}
      request={request}
      reviewIfWarned={variety === "lab" ? "Create the lab" : "Create the group"}
      onApplied={({ changeId, summary }) =>
        changeId && summary.membersAdded > 0 && invites && viewer.mailIsOn && variety === "lab" && invite({ changeId })
      }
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
          onAddress={setPiAddress}
          placeholder={viewer.sysadmin ? "A name, or a new person’s address" : "Someone with the PI site role"}
          initial={mayLead ? { type: "person", id: viewer.id, name: viewer.name, hint: viewer.login } : undefined}
        />
      )}
      {variety === "lab" && piAddress && !parseAddress(piAddress).name && <NewPiName address={piAddress} />}
      {variety === "composite" && <RuleFields />}
      {variety === "filter" && <FilterFields />}
      {variety === "lab" && (
        <>
          <TextAreaField name="member" label="Members" rows={3} placeholder="Addresses, or rows from a spreadsheet" />
          <Picker
            name="group"
            label="Part of"
            scope={{ groups: "update" }}
            placeholder="A department, for instance. Optional"
          />
        </>
      )}
      <TextAreaField name="description" label="Description" />
      {variety === "lab" && viewer.mailIsOn && (
        <Choice
          label="Email an invitation to those who have never signed in"
          checked={invites}
          onChange={({ target }) => setInvites(target.checked)}
        />
      )}
    </ChangeDialog>
  );
}

/** Not asked of an address that somebody has. */
function NewPiName({ address }: { address: string }): ReactNode {
  const { value } = useAnswer(useConsole().actions.suggest, { query: address, scope: { people: "lead" } }, 200);
  const isKnown = value?.some(({ hint }) => keyOf(hint.split(" ")[0] ?? "") === keyOf(address));
  return (
    !isKnown && (
      <TextField name="piName" label="Name of the PI, who is new" placeholder="First and last name" required />
    )
  );
}

function leading({ text, has }: Values, group: { path: string }): Intent[] | Fault {
  const asPi = (member: MemberRef): Intent => ({ type: "member.add", group, member, role: "pi", promote: true });
  if (has("role")) return [asPi({ id: Number(text("role")) })];
  if (!has("address")) return choose("role", "the PI");
  const { login: email, name } = parseAddress(text("address"));
  const fullName = name || text("piName");
  return [{ type: "person.ensure", fields: { email, ...(fullName && splitName(fullName)) } }, asPi({ email })];
}

function following(values: Values, group: { path: string }): Intent[] | Fault {
  const rule = ruleFrom(values);
  return "message" in rule ? rule : [{ type: "group.compose", group, rule }];
}
