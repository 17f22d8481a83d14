import type { ReactNode } from "react";
import { TextField } from "@/components/ui/field";
import { showNumber } from "@/lib/base/words";
import type { PastedPerson } from "@/lib/files/import/paste";

/** More than this are a list, which is better pasted with its names. */
const MOST_ASKED = 6;

/** Whom the add box has understood, with a place for the name of each who is new. */
export function PastedPeople({ people, count }: { people: PastedPerson[]; count: number }): ReactNode {
  const nameless = [...new Set(people.flatMap(({ login, isNameless }) => (isNameless ? login : [])))];
  return (
    <>
      {count > 1 && (
        <ul aria-label="People to add" className="flex w-full flex-wrap gap-1">
          {Array.from(people.entries(), ([index, { name, login }]) => (
            <li
              key={index}
              title={login}
              className="max-w-full truncate rounded-md border bg-raised px-1.5 py-0.5 text-[13px]"
            >
              {name}
            </li>
          ))}
          {count > people.length && (
            <li className="py-0.5 text-[13px] text-muted">and {showNumber(count - people.length)} more</li>
          )}
        </ul>
      )}
      {nameless.length > 0 && nameless.length <= MOST_ASKED && (
        <div className="grid w-full gap-2 sm:grid-cols-3">
          {nameless.map((login) => (
            <TextField
              key={login}
              name={`name of ${login}`}
              label={`Name of ${login}, who is new`}
              placeholder="First and last name"
              className="wrap-anywhere"
            />
          ))}
        </div>
      )}
    </>
  );
}
