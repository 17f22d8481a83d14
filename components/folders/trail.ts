import type { Breadcrumb } from "@/components/ui/page";
import { ROOT_ID } from "@/lib/model/folder";
import type { Crumb } from "@/lib/read/folders/read";
import type { Suggestion } from "@/lib/read/search/suggest";

export const folderHref = (id: number): string => (id === ROOT_ID ? "/groups" : `/groups?folder=${id}`);

export function breadcrumbs(trail: Crumb[]): Breadcrumb[] {
  return [
    { href: "/groups", label: "Groups" },
    ...trail.map(({ id, displayName }) => ({ href: folderHref(id), label: displayName })),
  ];
}

export const TOP_LEVEL: Suggestion = { type: "folder", id: ROOT_ID, name: "Top level", hint: "" };

/** The last folder of a trail, as a picker's first value. */
export function folderChoice(trail: Crumb[]): Suggestion {
  const last = trail.at(-1);
  return last ? { type: "folder", id: last.id, name: last.displayName, hint: "" } : TOP_LEVEL;
}
