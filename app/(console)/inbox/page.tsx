import { Inbox } from "lucide-react";
import type { ReactNode } from "react";
import { z } from "zod";
import type { PageProps } from "@/app/_support/session";
import { signedIn } from "@/app/_support/session";
import { dismissJobAction, retryJobsAction } from "@/app/(console)/settings/actions";
import { OwnRequests } from "@/components/inbox/own-requests";
import { RequestList } from "@/components/inbox/request-list";
import { ReviewLinks } from "@/components/reviews/review-links";
import { TroubledJobs } from "@/components/settings/troubled-jobs";
import { SourceList } from "@/components/sources/source-list";
import { TargetList } from "@/components/targets/target-list";
import { Link } from "@/components/ui/link";
import { Empty, PageHeader, Section } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { ListQuery } from "@/lib/base/page";
import { counted } from "@/lib/base/words";
import { listTroubled } from "@/lib/jobs/status";
import { jobLabel } from "@/lib/sync/job-kinds";
import { listTroubledSources } from "@/lib/sync/sources/read";
import { listTroubledTargets } from "@/lib/sync/targets/read";
import { listOwnRequests, listPending } from "@/lib/workflows/requests/list";
import { listWaitingReviews } from "@/lib/workflows/reviews/list";
import { approveAction, declineAction, withdrawAction } from "./actions";

export const metadata = { title: "Inbox" };

const { page: pageNumber } = ListQuery.shape;
const Query = z.object({
  page: pageNumber,
  reviews: pageNumber,
  failures: pageNumber,
  whose: z.enum(["mine", "others"]).catch("mine"),
});

export default async function InboxPage({ searchParams }: PageProps): Promise<ReactNode> {
  const access = await signedIn();
  const query = Query.parse(await searchParams);
  const { timeZone } = access.settings;
  const [mine, others, reviews, failures, own, sources, targets] = await Promise.all([
    listPending(access, "mine", query.page),
    listPending(access, "others", query.page),
    listWaitingReviews(access, query.reviews),
    listTroubled(access, access.sysadmin ? "all" : "own", query.failures),
    listOwnRequests(access),
    listTroubledSources(access),
    listTroubledTargets(access),
  ]);
  const isOthers = query.whose === "others" && others.total > 0;
  const requests = isOthers ? others : mine;

  return (
    <div className="max-w-3xl">
      <PageHeader title="Inbox" />
      <div className="grid grid-cols-1 gap-8">
        {requests.total + reviews.total + failures.total + own.length + sources.length + targets.length === 0 && (
          <Empty icon={Inbox} title="Nothing waits for you">
            Requests and reviews appear here, and so do the answers to your own requests.
          </Empty>
        )}
        {sources.length > 0 && (
          <Section title="Sources">
            <SourceList {...{ sources, timeZone }} />
          </Section>
        )}
        {targets.length > 0 && (
          <Section title="Targets">
            <TargetList {...{ targets, timeZone }} />
          </Section>
        )}
        {requests.total > 0 && (
          <Section title={isOthers ? "Requests that wait for others" : "Requests"}>
            <RequestList key={query.whose} requests={requests.rows} approve={approveAction} decline={declineAction} />
            <Pager page={requests.page} total={requests.total} />
          </Section>
        )}
        {reviews.total > 0 && (
          <Section title="Reviews">
            <ReviewLinks reviews={reviews.rows} timeZone={timeZone} />
            <Pager name="reviews" page={reviews.page} total={reviews.total} />
          </Section>
        )}
        {failures.total > 0 && (
          <Section title={access.sysadmin ? "Failures" : "Invitations that have not arrived"}>
            <TroubledJobs
              jobs={failures.rows}
              timeZone={timeZone}
              labelOf={jobLabel}
              dismiss={dismissJobAction}
              retry={access.sysadmin ? retryJobsAction : undefined}
            />
            <Pager name="failures" page={failures.page} total={failures.total} />
          </Section>
        )}
        {own.length > 0 && (
          <Section title="Your requests">
            <OwnRequests requests={own} timeZone={timeZone} withdraw={withdrawAction} />
          </Section>
        )}
        {others.total > 0 && (
          <Link href={isOthers ? "/inbox" : "/inbox?whose=others"} className="link w-fit py-1 text-[13px]">
            {isOthers
              ? "Back to what waits for you"
              : `${counted(others.total, "request waits", "requests wait")} for others, which you may decide too`}
          </Link>
        )}
      </div>
    </div>
  );
}
