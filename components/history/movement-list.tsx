"use client";

import { Minus, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "@/components/ui/link";
import { useQuery } from "@/components/ui/use-query";
import { showMoment } from "@/lib/base/dates";
import { capitalised } from "@/lib/base/words";
import type { Movement, Movements } from "@/lib/history/indirect";
import { Words } from "./change-list";

export function MovementList({
  movements: { rows, older },
  timeZone,
}: {
  movements: Movements;
  timeZone: string;
}): ReactNode {
  const query = useQuery();
  return (
    <>
      <ul className="divide-y border-y">
        {rows.map((movement, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: the list is replaced whole, never reordered.
          <Row key={index} movement={movement} timeZone={timeZone} />
        ))}
        {rows.length === 0 && (
          <li className="py-3 text-muted">{older ? "Nobody in this stretch of time." : "Nobody."}</li>
        )}
      </ul>
      <p className="flex justify-end gap-4 pt-3 text-[13px] print:hidden">
        {query.get("before") && (
          <Link href={query.href({ before: undefined })} className="link">
            Latest
          </Link>
        )}
        {older && (
          <Link href={query.href({ before: older })} className="link">
            Earlier
          </Link>
        )}
      </p>
    </>
  );
}

function Row({
  movement: { at, gained, what, cause, maker },
  timeZone,
}: {
  movement: Movement;
  timeZone: string;
}): ReactNode {
  const [first, ...rest] = cause;
  const Icon = gained ? Plus : Minus;
  return (
    <li className="flex gap-2.5 py-2">
      <Icon className={`mt-[3px] size-3.5 shrink-0 ${gained ? "text-good" : "text-bad"}`} />
      <div className="min-w-0 wrap-anywhere">
        <p>
          <Words sentence={what} />
        </p>
        <p className="text-[13px] text-muted">
          <Words
            sentence={[
              typeof first === "string" ? capitalised(first) : (first ?? ""),
              ...rest,
              ...(maker ? [", by ", maker.by] : []),
            ]}
          />
        </p>
        <p className="text-xs text-muted">
          {maker ? (
            <Link
              href={`/history/${maker.number}`}
              className="inline-block py-1 underline decoration-edge underline-offset-2 hover:text-ink"
            >
              Change {maker.number}, <time dateTime={at}>{showMoment(at, timeZone)}</time>
            </Link>
          ) : (
            <time dateTime={at} className="inline-block py-1">
              {showMoment(at, timeZone)}
            </time>
          )}
        </p>
      </div>
    </li>
  );
}
