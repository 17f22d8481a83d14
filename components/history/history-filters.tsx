"use client";

import type { ReactNode } from "react";
import { Picker } from "@/components/shell/picker";
import { Extras } from "@/components/ui/extras";
import { DayFilter, SelectFilter } from "@/components/ui/filters";
import { PageOnItsWay } from "@/components/ui/link";
import { Toolbar } from "@/components/ui/page";
import { useQuery } from "@/components/ui/use-query";
import { DOOR_LABELS } from "@/lib/model/actor";
import type { Suggestion } from "@/lib/read/search/suggest";

/** `subjects` holds the current person and group, and is missing on a page that is about one already. */
export function HistoryFilters({ subjects }: { subjects?: { person?: Suggestion; group?: Suggestion } }): ReactNode {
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
        <SelectFilter name="door" label="Made through" choices={{ "": "Made anywhere", ...DOOR_LABELS }} />
        <DayFilter name="from" label="From" />
        <DayFilter name="to" label="To" />
      </Extras>
      {query.pending && <PageOnItsWay />}
    </Toolbar>
  );
}
