import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { showNumber } from "@/lib/base/words";
import type { Attention } from "@/lib/read/attention";
import { type RowLink, RowLinks } from "./row-links";

const LISTS: Record<keyof Attention["counts"], RowLink> = {
  ending: { href: "/ending", title: "Memberships ending in 30 days" },
  unled: { href: "/groups?show=unled", title: "Groups with no PI or manager" },
  empty: { href: "/groups?show=empty", title: "Empty groups" },
  groupless: { href: "/people?show=groupless", title: "People in no group" },
  duplicates: { href: "/people/duplicates", title: "Possible duplicates" },
};

export function AttentionList({ attention: { counts, abandoned } }: { attention: Attention }): ReactNode {
  const links: RowLink[] = [
    ...abandoned.map(({ id, displayName, path, kind }) => ({
      href: `/groups/${id}`,
      title: displayName,
      detail: path,
      note: <Badge tone="warn">Needs a {kind === "lab" ? "PI" : "manager"}</Badge>,
    })),
    ...Object.entries(counts).flatMap(([list, count]) =>
      count > 0 ? { ...LISTS[list as keyof typeof LISTS], note: showNumber(count) } : [],
    ),
  ];
  return links.length > 0 ? <RowLinks links={links} /> : <p className="border-t pt-3 text-muted">Nothing does.</p>;
}
