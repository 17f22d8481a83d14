import type { ReactNode } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { UndoButton } from "@/components/changes/change-form";
import { Lines } from "@/components/changes/lines";
import { ChangeSentence, originOf } from "@/components/history/change-list";
import { Link } from "@/components/ui/link";
import { PageHeader } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { readChange } from "@/lib/history/read";
import { ListQuery } from "@/lib/lists/page";
import { showMoment } from "@/lib/text/dates";

export const metadata = { title: "Change" };

export default async function ChangePage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const { change, lines } = await orNotFound(readChange(access, id, ListQuery.parse(await searchParams).page));
  return (
    <>
      <PageHeader
        title={`Change ${id}`}
        trail={[{ href: "/history", label: "History" }]}
        actions={change.mayUndo && <UndoButton changeId={id}>Undo this change</UndoButton>}
      >
        <p className="text-ink">
          <ChangeSentence change={change} />.
        </p>
        <p className="mt-1 text-[13px]">
          <time dateTime={change.at}>{showMoment(change.at, access.settings.timeZone)}</time> {originOf(change)}
          {change.undoneBy && (
            <>
              {" "}
              · undone by{" "}
              <Link href={`/history/${change.undoneBy}`} className="link">
                change {change.undoneBy}
              </Link>
            </>
          )}
        </p>
      </PageHeader>
      <div className="border-y">
        <Lines lines={lines.rows} />
      </div>
      <Pager page={lines.page} total={lines.total} />
    </>
  );
}
