import { ListChecks } from "lucide-react";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { folderAt } from "@/app/_support/reads";
import type { PageProps } from "@/app/_support/session";
import { idFrom, signedIn } from "@/app/_support/session";
import { startReviewsAction } from "@/app/(console)/reviews/actions";
import { ReviewLinks } from "@/components/reviews/review-links";
import { StartReview } from "@/components/reviews/start-review";
import { Empty } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { ProgressBar } from "@/components/ui/progress";
import { ListQuery } from "@/lib/base/page";
import { showNumber } from "@/lib/base/words";
import { ROOT_ID } from "@/lib/model/folder";
import { folderProgress } from "@/lib/workflows/reviews/list";

export default async function FolderReviewsPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, { id, displayName, reviewMonths, may }] = await Promise.all([
    signedIn(),
    idFrom(params).then(folderAt),
  ]);
  if (!may.admin) notFound();
  const { rows, page, total, completed, overdue, unreviewed } = await folderProgress(
    access,
    id,
    ListQuery.parse(await searchParams).page,
  );
  const isTop = id === ROOT_ID;
  const start = (
    <StartReview
      of={{ folderId: id }}
      name={isTop ? "every group" : displayName}
      months={isTop ? undefined : reviewMonths}
      start={startReviewsAction}
    />
  );
  if (total === 0)
    return (
      <Empty icon={ListChecks} title="No group here has been reviewed" actions={start}>
        A review asks each group’s PIs and managers whether each member should stay. Silence removes nobody.
      </Empty>
    );
  const progress = [
    `${showNumber(completed)} of ${showNumber(total)} done`,
    overdue > 0 && `${showNumber(overdue)} overdue`,
    unreviewed > 0 && `${showNumber(unreviewed)} never reviewed`,
  ];
  return (
    <div className="grid max-w-3xl grid-cols-1 gap-5">
      {start}
      <ProgressBar label={progress.filter(Boolean).join(", ")} fraction={completed / total} />
      <div>
        <ReviewLinks withLeaders reviews={rows} timeZone={access.settings.timeZone} />
        <Pager page={page} total={total} />
      </div>
    </div>
  );
}
