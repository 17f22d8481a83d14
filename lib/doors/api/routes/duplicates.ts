import { z } from "zod";
import { showNumber } from "@/lib/base/words";
import { personNamed } from "@/lib/doors/api/names";
import { flag, pageFrom, placeOf } from "@/lib/doors/api/parameters";
import { list, type Method, type Route, withoutChange, write } from "@/lib/doors/api/route";
import { listDismissed, listDuplicates, MOST_PAIRS, withPeople } from "@/lib/read/people/duplicates";
import { LIKENESSES } from "@/lib/read/people/likenesses";
import { dismissPair } from "@/lib/write/dismiss-pair";
import { PersonItem, showPerson } from "./people";

const PairItem = z.object({ people: z.array(PersonItem), alike: z.array(z.enum(LIKENESSES)) }).meta({ id: "Pair" });

const dismissal = (id: string, method: Method, summary: string): Route =>
  write(
    { id, method, summary, path: "/people/{person}/not-duplicates/{other}", item: z.null() },
    async ({ access, path, query }) => {
      const [person, other] = await Promise.all([personNamed(access, path.person), personNamed(access, path.other)]);
      await dismissPair(access, [person.id, other.id], method === "PUT", query.dryRun);
      return withoutChange(query);
    },
  );

export const DUPLICATE_ROUTES = [
  list(
    {
      id: "listDuplicates",
      path: "/duplicates",
      summary: "List possible duplicates",
      about: `The likeliest first, and up to ${showNumber(MOST_PAIRS)} of each likeness. A merge or a dismissal moves the later pairs up, so start again after one.`,
      query: { dismissed: flag("The pairs that were dismissed, in place of the others") },
      item: PairItem,
    },
    async ({ access, query }) => {
      const pairs = query.dismissed ? await listDismissed(access) : (await listDuplicates(access)).pairs;
      const [start] = placeOf(query);
      const found = await withPeople(access, pairs.slice(start, start + query.limit + 1));
      return pageFrom(
        found,
        query,
        () => start + query.limit,
        ({ people, alike }) => ({ people: people.map(showPerson), alike }),
      );
    },
  ),
  dismissal("dismissPair", "PUT", "Say that two people are different"),
  dismissal("restorePair", "DELETE", "Take a dismissal back"),
];
