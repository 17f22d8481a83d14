import type { Access } from "@/lib/access/access";
import { ListQuery } from "@/lib/base/page";
import { type PlanPage, readPlanPage } from "@/lib/files/import/uploads/pages";
import { PLAN_LISTS, type PlanList, type Upload } from "@/lib/files/import/uploads/upload";
import type { PageProps } from "./session";

/** The part of an upload's plan that the address asks for. */
export const shownOf = (
  access: Access,
  upload: Upload,
  search: Awaited<PageProps["searchParams"]>,
): Promise<PlanPage> => readPlanPage(access, upload, listToShow(upload, search.list), ListQuery.parse(search).page);

/** The one asked for; otherwise the problems, if any needs attention; otherwise the first that has anything. */
function listToShow({ status, result }: Upload, asked: unknown): PlanList {
  if (!result || status === "applied") return "problems";
  const filled = PLAN_LISTS.filter((list) => result.sizes[list] > 0);
  return filled.find((list) => list === asked) ?? (result.needsAttention ? "problems" : (filled[0] ?? "problems"));
}
