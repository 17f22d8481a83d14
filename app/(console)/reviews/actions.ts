"use server";

import { z } from "zod";
import { act, actOnDirectory } from "@/app/_support/act";
import { Months } from "@/lib/model/fields/kinds";
import { Id } from "@/lib/model/refs";
import type { Result } from "@/lib/model/result";
import { completeReview, Decision, decide } from "@/lib/workflows/reviews/decide";
import { reviewPlanOf } from "@/lib/workflows/reviews/list";
import { cancelReview, startReviews } from "@/lib/workflows/reviews/start";
import type { Report } from "@/lib/write/report";
import { requireApplied } from "@/lib/write/submit";

const Start = z.object({
  of: z.union([z.object({ groupId: Id }), z.object({ folderId: Id })]),
  due: z.string().optional(),
  everyMonths: Months.nullish(),
});

/** Gives how many started, and for a group the id of its open review. */
export async function startReviewsAction(input: unknown): Promise<Result<{ started: number; id?: number }>> {
  return act(Start, input, async (access, starting) => {
    const { started } = requireApplied(await startReviews(access, starting, {}));

    return {
      started,
      id: "groupId" in starting.of ? (await reviewPlanOf(access, starting.of.groupId)).latest?.id : undefined,
    };
  });
}

export async function decideAction(input: unknown): Promise<Result<void>> {
  return act(Decision.extend({ id: Id }), input, (access, { id, ...decision }) => decide(access, id, [decision]));
}

export async function completeReviewAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(z.object({ id: Id, seen: Id }), input, options, (access, { id, seen }, run) =>
    completeReview(access, id, { seen }, run),
  );
}

export async function cancelReviewAction(input: unknown): Promise<Result<void>> {
  return act(Id, input, (access, id) => cancelReview(access, id));
}
