import { z } from "zod";
import { parseInstant } from "@/lib/base/dates";
import { publicUrl } from "@/lib/base/environment";
import { ALWAYS, type Column, type Condition, NEVER } from "@/lib/read/query/condition";
import { searchPeople } from "@/lib/read/query/people";
import type { Call } from "./call";
import { type FieldCheck, invalidFields } from "./failures";
import { userOf } from "./users";

export async function listUsers({ access, query }: Call): Promise<object> {
  const day = z.iso
    .date()
    .transform((text) => parseInstant(text, "start", access.settings.timeZone) ?? "")
    .pipe(z.string().min(1, "must be a date"));
  const parsed = z
    .object({
      pageNumber: z.coerce.number().int().min(0).max(2147483647).default(0),
      pageSize: z.coerce.number().int().min(1).max(100).default(20),
      orderBy: z.enum(["creationDate asc", "creationDate desc"]).optional(),
      createdBefore: day.optional(),
      lastLoginBefore: day.optional(),
      tempAccountsOnly: z.stringbool().default(true),
    })
    .safeParse(Object.fromEntries([...query].filter(([, value]) => value !== "")));
  if (!parsed.success)
    throw invalidFields(
      "userSearch",
      parsed.error.issues.map(
        ({ path, message }): FieldCheck => [false, String(path[0]), message, query.get(String(path[0])) ?? undefined],
      ),
    );

  const { pageNumber, pageSize, orderBy, createdBefore, lastLoginBefore, tempAccountsOnly } = parsed.data;
  const before = (column: Column, instant: string | undefined): Condition =>
    instant ? { field: { column }, is: "<", value: instant, as: "instant" } : ALWAYS;
  const { rows: people, total } = await searchPeople(access, {
    // Muster has no temporary accounts, and a script that asks for them may be about to delete what it gets.
    where: tempAccountsOnly ? NEVER : { all: [before("createdAt", createdBefore), before("seenAt", lastLoginBefore)] },
    order: { field: { column: "createdAt" }, as: "instant", descending: orderBy === "creationDate desc" },
    offset: pageNumber * pageSize,
    limit: pageSize,
  });
  const last = Math.max(0, Math.ceil(total / pageSize) - 1);
  return { totalHits: total, pageNumber, users: people.map(userOf), _links: linksOf(query, pageNumber, last) };
}

function linksOf(query: URLSearchParams, page: number, last: number): object[] {
  const links: [shown: boolean, rel: string, page: number][] = [
    [true, "self", page],
    [page > 0, "prev", page - 1],
    [page < last, "next", page + 1],
    [page > 1, "first", 0],
    [page < last - 1, "last", last],
  ];
  return links.flatMap(([shown, rel, number]) => {
    const params = new URLSearchParams({ ...Object.fromEntries(query), pageNumber: String(number) });
    return shown ? [{ link: `${publicUrl()}/api/v1/sysadmin/users?${params}`, rel }] : [];
  });
}
