import clsx from "clsx";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { dayOf, showDay } from "@/lib/base/dates";
import { showNumber } from "@/lib/base/words";
import type { Attribute } from "@/lib/model/attribute";
import { valueNamed } from "@/lib/model/attribute";
import { ROLE_LABELS } from "@/lib/model/membership";
import { loginOf, nameOf, SITE_ROLE_LABELS } from "@/lib/model/person";
import type { MergeSide } from "@/lib/read/people/compare";
import { showValue } from "./show-value";

type Props = { keep: MergeSide; from: MergeSide; attributes: Attribute[]; timeZone: string };

/** `loses` marks a detail of which only the survivor's stays. */
type Fact = { label: string; of: (side: MergeSide) => string; loses?: boolean };

export function SideBySide({ keep, from, attributes, timeZone }: Props): ReactNode {
  const day = (instant: string): string => showDay(dayOf(instant, "start", timeZone));
  const facts: Fact[] = [
    { label: "Name", of: ({ person }) => (nameOf(person) === loginOf(person) ? "" : nameOf(person)), loses: true },
    { label: "Email", of: ({ person }) => person.email ?? "" },
    { label: "Username", of: ({ person }) => person.username ?? "" },
    { label: "Other logins", of: ({ person }) => [...person.otherAddresses, ...person.otherUsernames].join("\n") },
    { label: "External id", of: ({ person }) => person.externalId ?? "" },
    ...attributes.map(
      (each): Fact => ({
        label: each.displayName,
        of: ({ person }) => showValue(each, valueNamed(person.attributes, each.name)),
        loses: true,
      }),
    ),
    {
      label: "Site role",
      of: ({ person }) => SITE_ROLE_LABELS[person.siteRole] + (person.active ? "" : ", deactivated"),
    },
    {
      label: "Signing in",
      of: ({ signedInAt, hasPassword }) =>
        signedInAt ? `Last on ${day(signedInAt)}` : hasPassword ? "Has a password" : "Never",
    },
    { label: "Added", of: ({ person }) => day(person.createdAt) },
    { label: "Groups", of: groupLines },
  ];
  return (
    <table className="data-table max-w-4xl [&_td]:align-top [&_td]:py-2.5">
      <thead>
        <tr>
          <td className="w-22 sm:w-36" />
          {[keep, from].map(({ person }) => (
            <th key={person.id} scope="col">
              <Link href={`/people/${person.id}`}>
                <Badge tone={person === keep.person ? "good" : "plain"}>
                  {person === keep.person ? "Stays" : "Is merged in"}
                </Badge>
              </Link>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {facts.map(({ label, of, loses }) => {
          const [kept, other] = [of(keep), of(from)];
          const isLost = loses && kept && other && kept !== other;
          return (
            (kept || other) && (
              <tr key={label}>
                <th scope="row" className="py-3 align-top whitespace-normal!">
                  {label}
                </th>
                <td className="whitespace-pre-line wrap-anywhere">{kept}</td>
                <td className={clsx("whitespace-pre-line wrap-anywhere", isLost && "text-muted")}>
                  {isLost ? (
                    <>
                      <del>{other}</del> <span className="text-xs">not kept</span>
                    </>
                  ) : (
                    other
                  )}
                </td>
              </tr>
            )
          );
        })}
      </tbody>
    </table>
  );
}

function groupLines({ groups }: MergeSide): string {
  const more = (groups[0]?.total ?? 0) - groups.length;
  const lines = groups.map(({ name, role }) => (role === "member" ? name : `${name} (${ROLE_LABELS[role]})`));
  return [...lines, ...(more > 0 ? [`and ${showNumber(more)} more`] : [])].join("\n");
}
