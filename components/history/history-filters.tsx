"use client";

import type { ReactNode } from "react";
import { DayFilter } from "@/components/dates/day-field";
import { FilterChips } from "@/components/list/filter-chips";
import { Picker } from "@/components/shell/picker";
import { Extras } from "@/components/ui/extras";
import { PageOnItsWay } from "@/components/ui/link";
import { Toolbar } from "@/components/ui/page";
import { useQuery } from "@/components/ui/use-query";
import { DOOR_LABELS } from "@/lib/model/actor";
import { withoutChoices } from "@/lib/model/list-filters";
import type { Suggestion } from "@/lib/read/search/suggest";

/** `subjects` holds the current person and group, and is missing on a page that is about one already. */
export function HistoryFilters({
  subjects,
  children,
}: {
  subjects?: { person?: Suggestion; group?: Suggestion };
  children?: ReactNode;
}): ReactNode {
  const query = useQuery();
  return (
    <Toolbar>
      {subjects &&
        (["person", "group"] as const).map((name) => (
          <Picker
            key={name}
            name={name}
            label={name === "person" ? "Person" : "Group"}
            hideLabel
            placeholder={`Any ${name}`}
            className="flex-[1_1_7rem] sm:max-w-52"
            scope={name === "person" ? { people: "open" } : { groups: "read" }}
            initial={subjects[name]}
            onChange={(picked) => query.set({ [name]: picked?.id })}
          />
        ))}
      <Extras label={subjects ? undefined : "Filter"} inUse={["door", "from", "to"].some((name) => query.get(name))}>
        <FilterChips
          filters={[withoutChoices({ name: "door", label: "Made through", choices: DOOR_LABELS }, "ldap")]}
        />
        <DayFilter name="from" label="From" placeholder="The start" />
        <DayFilter name="to" label="To" placeholder="Now" />
        <span className="sm:ml-auto">{children}</span>
      </Extras>
      {query.pending && <PageOnItsWay />}
    </Toolbar>
  );
}
