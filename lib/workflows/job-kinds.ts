import { INVITATION_MAIL, RESET_MAIL } from "@/lib/auth/link-mail";
import type { JobKind } from "@/lib/jobs/queue";
import { ENDING_MAIL, FIND_ENDINGS } from "./ending-notices";
import { HOUSEKEEPING } from "./housekeeping";

/** Every kind of job that the server runs. */
export const JOB_KINDS: JobKind[] = [INVITATION_MAIL, RESET_MAIL, ENDING_MAIL, FIND_ENDINGS, HOUSEKEEPING];

export const jobLabel = (name: string): string => JOB_KINDS.find((kind) => kind.name === name)?.label ?? name;
