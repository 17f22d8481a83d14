import type { ReactNode } from "react";
import { HistoryView } from "@/app/_support/history-view";
import { groupAt, personAt } from "@/app/_support/reads";
import type { PageProps } from "@/app/_support/session";
import { PageHeader } from "@/components/ui/page";
import { HistoryQuery } from "@/lib/history/list";
import { loginOf, nameOf } from "@/lib/model/person";

export const metadata = { title: "History" };

export default async function HistoryPage({ searchParams }: PageProps): Promise<ReactNode> {
  const query = HistoryQuery.parse(await searchParams);
  const [person, group] = await Promise.all([
    query.person ? personAt(query.person) : undefined,
    query.group ? groupAt(query.group) : undefined,
  ]);
  return (
    <>
      <PageHeader title="History" />
      <HistoryView
        query={query}
        subjects={{
          person: person && { type: "person", id: person.id, name: nameOf(person), hint: loginOf(person) },
          group: group && { type: "group", id: group.id, name: group.displayName, hint: group.path },
        }}
      />
    </>
  );
}
