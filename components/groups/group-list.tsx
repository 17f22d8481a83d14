"use client";

import { type ReactNode, useState } from "react";
import { ChangeDialog, choose } from "@/components/changes/change-form";
import { type Run, useChanges } from "@/components/changes/changes-context";
import { TOP_LEVEL } from "@/components/folders/trail";
import { List } from "@/components/list/list";
import type { Selection } from "@/components/list/use-selection";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { NameCell } from "@/components/ui/named";
import { dayOf, showDay } from "@/lib/base/dates";
import type { Page } from "@/lib/base/page";
import { counted, showNumber } from "@/lib/base/words";
import { KIND_LABELS } from "@/lib/model/group";
import type { GroupQuery, GroupRow } from "@/lib/read/groups/list";
import type { GroupBulk } from "@/lib/write/bulk/groups";

/** `isAdmin` is for whoever administers a folder, who alone has many groups to act on. */
export function GroupList({
  page,
  query,
  isAdmin,
  empty,
}: {
  page: Page<GroupRow>;
  query: GroupQuery;
  isAdmin: boolean;
  empty: ReactNode;
}): ReactNode {
  const { timeZone } = useConsole().viewer;
  return (
    <List<GroupRow>
      of="groups"
      {...{ page, query, empty }}
      keyOf={({ id }) => String(id)}
      nameOf={({ displayName }) => displayName}
      actions={isAdmin ? (selection) => <GroupActions selection={selection} query={query} /> : undefined}
      columns={[
        {
          label: "Name",
          sort: "name",
          cell: ({ id, displayName, path, kind, isOpen, mayAsk, details }) => (
            <NameCell stacked of={{ type: "group", id, name: displayName, hint: path }}>
              {details?.lostLeader && <Badge tone="warn">Needs a {kind === "lab" ? "PI" : "manager"}</Badge>}
              {isOpen ? <Badge tone="good">Open to join</Badge> : mayAsk && <Badge tone="accent">Ask to join</Badge>}
            </NameCell>
          ),
        },
        {
          label: "Kind",
          sort: "kind",
          className: "w-32 truncate text-muted max-sm:hidden",
          cell: ({ kind, details }) => (details?.followsRule ? "By rule" : KIND_LABELS[kind]),
        },
        {
          label: "PI or managers",
          className: "w-44 truncate max-xl:hidden",
          cell: ({ details }) => details?.leaders.join(", "),
        },
        {
          label: "People",
          sort: "members",
          first: "desc",
          className: "figures w-20 text-right",
          cell: ({ kind, details }) =>
            details &&
            kind !== "entity" && (
              <span className={details.people ? undefined : "text-muted"}>{showNumber(details.people)}</span>
            ),
        },
        {
          label: "Last change",
          sort: "changed",
          first: "desc",
          className: "figures w-28 text-right text-muted max-sm:hidden lg:max-xl:hidden",
          cell: ({ details }) => details && showDay(dayOf(details.changedAt, "start", timeZone)),
        },
      ]}
    />
  );
}

function GroupActions({
  selection: { rows, count, clear },
  query,
}: {
  selection: Selection<GroupRow>;
  query: GroupQuery;
}): ReactNode {
  const { actions } = useConsole();
  const changes = useChanges();
  const [open, setOpen] = useState<"appoint" | "move">();
  const which = counted(count, "group");
  const run =
    (action: GroupBulk["action"]): Run =>
    (options) =>
      actions.changeGroups({ chosen: rows === "all" ? query : rows.map(({ id }) => ({ id })), action }, options);
  const dialog = { onClose: () => setOpen(undefined), onApplied: clear };
  return (
    <>
      <Button small onClick={() => setOpen("appoint")}>
        Appoint…
      </Button>
      <Button small onClick={() => setOpen("move")}>
        Move…
      </Button>
      <Button
        small
        className="text-bad"
        onClick={() =>
          changes.review({
            title: `Delete ${which}`,
            confirm: "Delete",
            run: run({ type: "delete" }),
            onApplied: clear,
          })
        }
      >
        Delete
      </Button>
      {open === "appoint" && (
        <ChangeDialog
          title={`Appoint someone to ${which}`}
          description="They become a PI of each lab, and a manager of each other group."
          submit="Appoint"
          review={`Appoint someone to ${which}`}
          request={({ text, has }) =>
            has("member") ? run({ type: "appoint", personId: Number(text("member")) }) : choose("member", "a person")
          }
          {...dialog}
        >
          <Picker name="member" label="Person" scope={{ people: "add" }} />
        </ChangeDialog>
      )}
      {open === "move" && (
        <ChangeDialog
          title={`Move ${which}`}
          submit="Move"
          review={`Move ${which}`}
          request={({ text, has }) =>
            has("folder") ? run({ type: "move", folderId: Number(text("folder")) }) : choose("folder", "a folder")
          }
          {...dialog}
        >
          <Picker name="folder" label="To the folder" scope={{ folders: "create" }} extra={TOP_LEVEL} />
        </ChangeDialog>
      )}
    </>
  );
}
