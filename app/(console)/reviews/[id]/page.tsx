import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
import type { PageProps } from "@/app/_support/session";
import { idFrom, orNotFound, signedIn } from "@/app/_support/session";
import { cancelReviewAction, completeReviewAction, decideAction } from "@/app/(console)/reviews/actions";
import { FilterChips } from "@/components/list/filter-chips";
import { outcomeWords } from "@/components/reviews/review-links";
import { GroupNames, ReviewSheet } from "@/components/reviews/review-sheet";
import { Badge } from "@/components/ui/badge";
import { SearchBox } from "@/components/ui/filters";
import { FinalButton } from "@/components/ui/final-button";
import { Link } from "@/components/ui/link";
import { Name } from "@/components/ui/named";
import { Notice } from "@/components/ui/notice";
import { Empty, PageHeader, Section, Toolbar } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { dayOf, showBound, showDay } from "@/lib/base/dates";
import { ListQuery } from "@/lib/base/page";
import { DECISION_FILTER } from "@/lib/model/inbox";
import { MEMBER_ENDS_FILTER, ROLE_FILTER, withoutChoices } from "@/lib/model/list-filters";
import { findReview } from "@/lib/workflows/reviews/list";
import { listInherited, listReviewed, ReviewQuery } from "@/lib/workflows/reviews/members";

export const metadata = { title: "Review" };

/** A lab fits on a screen or two, and needs no search. */
const FEW = 15;

export default async function ReviewPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const access = await signedIn();
  const review = await orNotFound(findReview(access, await idFrom(params)));
  const { id, group, groupId, status, dueAt, isOverdue, startedBy, previous, counts, changeId } = review;
  const { timeZone } = access.settings;
  const header = { title: `Review of ${group.name}`, trail: [{ href: `/groups/${groupId}`, label: group.name }] };

  if (status !== "open")
    return (
      <div className="max-w-3xl">
        <PageHeader {...header} />
        <Notice tone={status === "completed" ? "good" : "info"}>
          <p>{outcomeWords(review, timeZone)}.</p>
          {status === "completed" && (
            <p className="flex flex-wrap gap-x-4">
              {changeId && (
                <Link href={`/history/${changeId}`} className="link py-0.5">
                  Who was removed
                </Link>
              )}
              <Link href={`/report?group=${groupId}`} className="link py-0.5">
                Access report
              </Link>
            </p>
          )}
        </Notice>
      </div>
    );

  const search = await searchParams;
  const query = ReviewQuery.parse(search);
  const isNarrowed = !!(query.q || query.show || query.role || query.ends);
  const [members, inherited] = await Promise.all([
    listReviewed(access, review, query),
    listInherited(access, review, ListQuery.shape.page.parse(search.inherited)),
  ]);
  return (
    <div className="max-w-3xl">
      <PageHeader {...header} badges={isOverdue && <Badge tone="warn">Overdue</Badge>}>
        Should each of them stay? Due by {showBound(dueAt, "end", timeZone)}. What you choose is saved, and nothing
        changes until you finish.
      </PageHeader>
      {(isNarrowed || counts.keep + counts.remove + counts.undecided > FEW) && (
        <Toolbar>
          <SearchBox label="Search members" />
          <FilterChips
            filters={[withoutChoices(DECISION_FILTER, !previous && "new"), MEMBER_ENDS_FILTER, ROLE_FILTER]}
          />
        </Toolbar>
      )}
      <ReviewSheet
        {...{ review, members }}
        narrowed={isNarrowed ? query : undefined}
        decide={decideAction}
        complete={completeReviewAction}
      >
        {members.total === 0 && (
          <Empty icon={SearchX} title={isNarrowed ? "No member matches" : "It has no direct members"} />
        )}
        <Pager page={members.page} total={members.total} />
        {inherited.total > 0 && (
          <Section
            className="mt-8"
            title="Members through other groups"
            about="They cannot be removed here. Each is shown with the groups to remove them from."
          >
            <ul className="divide-y border-y">
              {inherited.rows.map(({ person, through }) => (
                <li key={person.hint} className="py-2 wrap-anywhere">
                  <Name of={person} plain /> <span className="text-muted">in</span> <GroupNames groups={through} />
                </li>
              ))}
            </ul>
            <Pager name="inherited" page={inherited.page} total={inherited.total} />
          </Section>
        )}
        <div className="mt-4 flex flex-wrap items-center gap-x-3 text-[13px] text-muted">
          <p>
            Started by {startedBy ?? "its schedule"}.
            {previous && ` The last was on ${showDay(dayOf(previous.endedAt, "start", timeZone))}.`}
          </p>
          {review.mayCancel && (
            <FinalButton
              small
              variant="quiet"
              className="-ml-2"
              action={cancelReviewAction.bind(null, id)}
              title="Cancel this review"
              about="What has been decided so far is dropped. Nobody is removed, and nobody is confirmed."
              confirm="Cancel the review"
              done="The review is cancelled"
            >
              Cancel this review…
            </FinalButton>
          )}
        </div>
      </ReviewSheet>
    </div>
  );
}
