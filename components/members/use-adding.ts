import { type Run, useChanges } from "@/components/changes/changes-context";
import { useConsole } from "@/components/shell/console-context";
import type { Fault } from "@/components/ui/form";
import { countedPeople } from "@/lib/base/words";
import { parseAddressList } from "@/lib/model/addresses";
import type { Terms } from "@/lib/model/fields/membership";
import type { GroupView } from "@/lib/read/groups/read";
import type { Suggestion } from "@/lib/read/search/suggest";
import type { Report } from "@/lib/write/report";
import { siteRoleNote } from "./roles";

/** What is in the add box: a suggestion that was picked, or else only text, which stands for what was pasted if that is given. */
export type Entry = { text: string; picked?: Suggestion; pasted?: string };

/** `count` is how many people the entry is, where that is known. */
type Details = { terms: Terms; endsIfNew?: string; names: Record<string, string>; count?: number };

type Adding = (entry: Entry, details: Details, onApplied: (report: Report) => void) => Promise<Fault[] | undefined>;

/** Adds one person at once, and shows the plan first for several, for a group, or for an address that may be a slip. */
export function useAdding(group: GroupView): Adding {
  const { actions, viewer } = useConsole();
  const changes = useChanges();
  return async ({ text, picked, pasted }, { terms, endsIfNew, names, count }, onApplied) => {
    const typed = picked ? [] : parseAddressList(text);
    const [first] = typed;

    const run: Run = picked
      ? (options) =>
          actions.change(
            [
              {
                type: "member.add",
                group: { id: group.id },
                member: { id: picked.id },
                ...terms,
                endsIfNew,
                promote: true,
              },
            ],
            options,
          )
      : (options) => actions.addPasted({ groupId: group.id, text: pasted ?? text, terms, endsIfNew, names }, options);
    const name =
      picked?.name ??
      (count === 1 && typed.length === 1
        ? names[first?.login ?? ""] || first?.name || first?.login
        : count
          ? countedPeople(count)
          : "these people");
    // A new address is looked at first, and shown for a second thought only if it, or its name, is very like a known one.
    const report = typed.length === 1 && text.includes("@") ? await run({ dryRun: true }) : undefined;
    const [meant] =
      report?.problems.flatMap((each) =>
        each.code === "name.nearMiss" || each.code === "person.namesake" ? [each.facts.existing] : [],
      ) ?? [];
    if (typed.length > 1 || picked?.type === "group" || meant) {
      const instead = meant && {
        label: "Add the existing one",
        choose: () =>
          changes.applyOrToast(
            (options) => actions.addPasted({ groupId: group.id, text: meant, terms, endsIfNew }, options),
            {
              done: `Added ${meant}`,
              already: `${meant} is a member already`,
              onApplied,
            },
          ),
      };
      const confirm = meant ? "Add as someone new" : "Add";
      changes.review({
        title: `Add ${name} to ${group.displayName}`,
        confirm,
        instead: instead || undefined,
        run,
        report,
        onApplied,
      });
      return undefined;
    }
    const { status, problems } = await changes.apply(run, {
      done: (applied) =>
        applied.summary.membersChanged > 0
          ? `Changed the membership of ${name}`
          : `Added ${name}${applied.summary.peopleCreated > 0 ? ", who is new to Muster" : ""}${siteRoleNote(applied)}`,
      already: `${name} is a member already`,
      onApplied,
    });
    if (status === "applied") return undefined;
    const advice = viewer.mayAddPeople
      ? " Choose a person or a group from the list, or type a new person’s address."
      : " Choose a person or a group from the list.";
    return problems.map(({ code, field, message }) => ({
      field: field === "ends" || field === "starts" || field === "reason" ? field : "member",
      message: code === "person.notFound" ? message + advice : message,
    }));
  };
}
