// Who is shown a group's filter. Beside the list of members, it tells what those people's attributes are.
import { keepsPeople } from "@/lib/access/policy";
import { testsIn } from "@/lib/model/filter-syntax";
import { listAttributes } from "@/lib/read/people/attributes";
import { attributeNamed, columnNamed, parsedFilter } from "@/lib/read/people/filter";
import type { ReadContext } from "@/lib/read/query/context";

/** Blanks each filter that names something which the reader may not see of other people. */
export async function withSeenFilters<Row extends { filter: string | null }>(
  context: ReadContext,
  groups: Row[],
): Promise<Row[]> {
  if (keepsPeople(context) || !groups.some(({ filter }) => filter)) return groups;
  const seen = await listAttributes(context);
  const isSeen = ({ attribute: name }: { attribute: string }): boolean =>
    columnNamed(name) ? columnNamed(name) !== "externalId" : !!attributeNamed(seen, name);
  return groups.map((group) =>
    !group.filter || testsIn(parsedFilter(group.filter)).every(isSeen) ? group : { ...group, filter: null },
  );
}
