import { z } from "zod";
import { PRIVILEGES } from "@/lib/model/grant";
import { FolderRef, GroupRef, MemberRef } from "@/lib/model/refs";

const grant = {
  on: z.union([z.strictObject({ group: GroupRef }), z.strictObject({ folder: FolderRef })]),
  holder: z.union([z.literal("everyone"), MemberRef]),
  privilege: z.enum(PRIVILEGES),
};

export const grantIntents = [
  z.object({ type: z.literal("grant.give"), ...grant }),
  z.object({ type: z.literal("grant.take"), ...grant }),
] as const;
