import { z } from "zod";
import { Terms } from "@/lib/model/fields/membership";
import { GroupRef, MemberRef, PersonRef } from "@/lib/model/refs";

const pair = { group: GroupRef, member: MemberRef };

/** A sysadmin who makes a plain user the PI of a lab gives them the PI site role too. */
const promote = z.boolean().optional();

export const memberIntents = [
  Terms.extend({ type: z.literal("member.add"), ...pair, promote }),
  /** For a membership that is on record, even an ended one. */
  Terms.extend({ type: z.literal("member.update"), ...pair, promote }),
  z.object({ type: z.literal("member.remove"), ...pair }),
  z.object({
    /** The second half of a replace: removes the direct members that no earlier `member.add` of the request named. */
    type: z.literal("member.prune"),
    group: GroupRef,
    /** The kinds of member that the caller's format can name. */
    people: z.boolean(),
    groups: z.boolean(),
    /** The three guards of an import. The APIs' replace has none. */
    guards: z.object({ keepLeaders: z.boolean(), force: z.boolean() }).optional(),
  }),
  /** Adds `to`, as a plain member, wherever `from` is a direct member and the actor may edit members. */
  z.object({ type: z.literal("member.copyGroups"), from: PersonRef, to: PersonRef }),
] as const;
