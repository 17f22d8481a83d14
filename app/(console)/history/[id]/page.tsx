import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { UndoButton } from "@/components/changes/change-form";
import { bySubject, ChangeRows, type ShownLine } from "@/components/changes/lines";
import { ChangeSentence, originOf } from "@/components/history/change-list";
import { LettingGo } from "@/components/targets/mirrors";
import { SearchBox } from "@/components/ui/filters";
import { Link } from "@/components/ui/link";
import { Name } from "@/components/ui/named";
import { Empty, PageHeader, Toolbar } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { showMoment } from "@/lib/base/dates";
import { PAGE_SIZE } from "@/lib/base/page";
import type { RowLine } from "@/lib/history/read";
import { RowsQuery, readChange } from "@/lib/history/read";
import { holdsOn } from "@/lib/read/targets";

export const metadata = { title: "Change" };

export default async function ChangePage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const query = RowsQuery.parse(await searchParams);
  const { change, lines, about } = await orNotFound(readChange(access, id, query));
  const withUndo = ({ undo, ...line }: RowLine): ShownLine => ({
    ...line,
    action: undo && (
      <UndoButton
        changeId={id}
        part={undo}
        variant="quiet"
        small
        className="-my-1"
        aria-label={`Undo: ${line.subject.name} ${line.verb} ${line.place?.name}`}
      >
        Undo
      </UndoButton>
    ),
  });
  return (
    <>
      {" "}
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
      {access.sysadmin && (
        <LettingGo holds={await holdsOn(access, { changeId: id })} timeZone={access.settings.timeZone} />
      )}
      {(query.about || query.q || lines.total > PAGE_SIZE) && (
        <Toolbar>
          <SearchBox label="Search this change" />
          {query.about && (
            <p className="min-w-0 text-muted wrap-anywhere">
              {about && (
                <>
                  Only what concerns <Name of={about} />.{" "}
                </>
              )}
              <Link href={`/history/${id}`} className="link">
                Show all
              </Link>
            </p>
          )}
        </Toolbar>
      )}
      {lines.total > 0 ? (
        <div className="border-y">
          <ChangeRows rows={bySubject(lines.rows.map(withUndo))} />
        </div>
      ) : (
        <Empty icon={SearchX} title="Nothing in this change matches" />
      )}
      <Pager page={lines.page} total={lines.total} />
    </>
  );
}
