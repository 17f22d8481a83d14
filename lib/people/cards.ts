// People in bulk, for APIs that list them whole.
import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { allOf, instantOf, ints, onlyRow, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { keepsPeople } from "@/lib/access/policy";
import { personIsFindable, personIsVisible } from "@/lib/access/policy-sql";
import { refuse } from "@/lib/changes/problems";
import { Id } from "@/lib/changes/refs";
import { keyOf } from "@/lib/text/normalize";
import type { Person } from "./person";

export type Card = Omit<Person, "uuid" | "externalId" | "deleted">;

/** A `Card`, from `person p`. What an API stores about someone is for them and for administrators. */
export function cardColumns(access: Access): SQL {
  return sql`p.id, p.email, p.username, p.first_name, p.last_name, p.display_name, p.site_role, p.active,
    case when ${keepsPeople(access)} or p.id = ${access.actor.personId ?? 0} then p.extras else '{}' end as extras`;
}

function cardsWhere(access: Access, condition: SQL, rest = sql`order by p.search, p.id`): Promise<Card[]> {
  return rows<Card>(
    db(),
    sql`select ${cardColumns(access)} from person p where not p.deleted and ${condition} ${rest}`,
  );
}

export const usernameOf = (card: Card): string => card.username ?? card.email ?? "";

export async function ownCard(access: Access): Promise<Card> {
  const [card] = await cardsWhere(access, sql`p.id = ${access.actor.personId ?? 0}`);
  return card ?? refuse("actor.inactive", {});
}

/** Everyone whom the reader may list. */
export const listCards = (access: Access): Promise<Card[]> => cardsWhere(access, personIsVisible(access));

/** Among those whom the reader may search for. A number that cannot be an id finds nobody. */
export async function cardsById(access: Access, ids: number[]): Promise<Map<number, Card>> {
  const possible = ints(ids.filter((id) => Id.safeParse(id).success));
  const cards = await cardsWhere(access, sql`p.id = any(${possible}) and ${personIsFindable(access)}`);
  return new Map(cards.map((card) => [card.id, card]));
}

/** By `keyOf` either login, among those whom the reader may search for. */
export async function cardsByLogin(access: Access, logins: string[]): Promise<Map<string, Card>> {
  const named = sql`p.id in (select person_id from login where key = any(${texts(logins.map(keyOf))}))`;
  const cards = await cardsWhere(access, sql`${named} and ${personIsFindable(access)}`);
  return new Map(
    cards.flatMap((card) => [card.email, card.username].flatMap((login) => (login ? [[keyOf(login), card]] : []))),
  );
}

type AgeQuery = { createdBefore?: string; idleSince?: string; newestFirst: boolean; offset: number; limit: number };

/** In the order of creation. Someone who has never signed in has been idle since they were created. */
export async function pageCardsByAge(access: Access, query: AgeQuery): Promise<{ cards: Card[]; total: number }> {
  const { createdBefore, idleSince, newestFirst, offset, limit } = query;
  const condition = allOf([
    personIsVisible(access),
    createdBefore && sql`p.created_at < ${instantOf(createdBefore)}`,
    idleSince &&
      sql`coalesce((select signed_in_at from account where person_id = p.id), p.created_at) < ${instantOf(idleSince)}`,
  ]);
  const [cards, { total }] = await Promise.all([
    cardsWhere(
      access,
      condition,
      sql`order by p.id ${newestFirst ? sql`desc` : sql`asc`} limit ${limit} offset ${offset}`,
    ),
    onlyRow<{ total: number }>(db(), sql`select count(*) as total from person p where not p.deleted and ${condition}`),
  ]);
  return { cards, total };
}
