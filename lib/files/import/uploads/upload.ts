import type { ImportProblem } from "@/lib/files/import/import";
import type { ImportOptions, Mode } from "@/lib/files/import/options";
import type { About } from "@/lib/files/import/parsed";
import type { Summary } from "@/lib/model/summary";
import type { Impact } from "@/lib/write/impact";
import type { Progress } from "@/lib/write/submit";

/** `interrupted` and `failed` both mean that nothing was applied. */
export type UploadStatus = "planning" | "planned" | "applying" | "applied" | "interrupted" | "failed";

/** The parts of a plan that can be paged through. */
export const PLAN_LISTS = ["groups", "people", "added", "changed", "removed", "other", "problems"] as const;
export type PlanList = (typeof PLAN_LISTS)[number];

export type UploadResult = {
  about: About;
  mode: Mode;
  summary: Summary;
  /** Why the file could not be planned at all. */
  stop?: ImportProblem;
  fingerprint?: string;
  impact?: Impact;
  sizes: Record<PlanList, number>;
  /** Rows with an error, each counted once. */
  badRows: number;
  /** Errors that belong to no row, other than a removal that needs confirming. */
  otherErrors: number;
  /** The errors that "same" would answer. */
  questions?: number;
  /** There is an error, or a warning that may change what the user wants to do. */
  needsAttention: boolean;
  /** The removals that need confirming, in words. */
  toConfirm: string[];
  /** Why a source's run would wait for someone's yes, in words. To apply the plan is to give it. */
  holds?: string[];
  /** The one group that the file is about, if that exists already. */
  onlyGroup?: { id: number; displayName: string };
  /** The directory had moved when Apply was pressed, so this is a new plan. */
  wasStale?: boolean;
};

export type Upload = {
  id: string;
  /** Present where it is what a source read, and not someone's own file. */
  sourceId: number | null;
  fileName: string;
  createdAt: string;
  options: ImportOptions;
  status: UploadStatus;
  run: number;
  progress: Progress | null;
  result: UploadResult | null;
  changeId: number | null;
  undoneBy: number | null;
};

/** A problem as the form lists it, with the text of its cell when that can be mended in place. */
export type ListedProblem = ImportProblem & { value?: string; rowText?: string };
