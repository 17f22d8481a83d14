import { Fragment, type ReactNode } from "react";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import type { Access } from "@/lib/access/access";
import { countedPeople, showNumber } from "@/lib/base/words";
import { lackingUsernames } from "@/lib/read/groups/posix";

/** On a POSIX group, for a sysadmin. Each name leads to the form that has the username. */
export async function UsernamesNotice({ access, groupId }: { access: Access; groupId: number }): Promise<ReactNode> {
  const { first, count } = await lackingUsernames(access, groupId);
  if (count === 0) return null;
  return (
    <Notice tone="warn" className="mb-3">
      <p>
        {countedPeople(count)} {count === 1 ? "needs" : "need"} a username that hosts accept, to have an account there:{" "}
        {first.map(({ id, name }, index) => (
          <Fragment key={id}>
            {index > 0 && ", "}
            <Link href={`/people/${id}/profile`} className="underline">
              {name}
            </Link>
          </Fragment>
        ))}
        {count > first.length && ` and ${showNumber(count - first.length)} more`}.
      </p>
    </Notice>
  );
}
