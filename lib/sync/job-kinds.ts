import { INVITATION_MAIL, RESET_MAIL } from "@/lib/auth/link-mail";
import type { JobKind } from "@/lib/jobs/queue";
import { ENDING_MAIL, FIND_ENDINGS } from "@/lib/workflows/ending-notices";
import { HOUSEKEEPING } from "@/lib/workflows/housekeeping";
import { DIGEST_MAIL, FIND_NEWS } from "@/lib/workflows/inbox/digest";
import { INBOX_SCHEDULE } from "@/lib/workflows/inbox/schedule";
import { ANSWER_MAIL, REQUEST_MAIL } from "@/lib/workflows/requests/mail";
import { PROOF_MAIL } from "@/lib/workflows/requests/newcomer";
import { SOURCE_MAIL } from "./sources/record";
import { SOURCE_RUN } from "./sources/run";
import { TARGET_MAIL } from "./targets/record";
import { TARGET_PUSH } from "./targets/run";

/** Every kind of job that the server runs. */
export const JOB_KINDS: JobKind[] = [
  INVITATION_MAIL,
  RESET_MAIL,
  ENDING_MAIL,
  REQUEST_MAIL,
  ANSWER_MAIL,
  PROOF_MAIL,
  DIGEST_MAIL,
  SOURCE_MAIL,
  TARGET_MAIL,
  SOURCE_RUN,
  TARGET_PUSH,
  FIND_ENDINGS,
  FIND_NEWS,
  INBOX_SCHEDULE,
  HOUSEKEEPING,
];

export const jobLabel = (name: string): string => JOB_KINDS.find((kind) => kind.name === name)?.label ?? name;
