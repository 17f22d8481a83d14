import { z } from "zod";
import { Terms } from "@/lib/model/fields/membership";
import { GroupRef, MemberRef, PersonRef } from "@/lib/model/refs";

const pair = { group: GroupRef, member: MemberRef };

/** A sysadmin who makes a plain user the PI of a lab gives them the PI site role too. */
const promote = z.boolean().optional();

/** Months are counted from the present last day, or from today if that has passed. */
export const Extension = z.union([z.object({ months: z.int().min(1).max(1200) }), z.object({ until: z.string() })]);
export type Extension = z.infer<typeof Extension>;

export const memberIntents = [
  Terms.extend({
    type: z.literal("member.add"),
    ...pair,
    promote,
    /** For a door that has no dates, whose caller must get a member: one who has yet to start, starts now. */
    atOnce: z.boolean().optional(),
    /** An end that was only offered. It is for a person who is not a member yet, so that it shortens nobody's stay. */
    endsIfNew: z.string().optional(),
  }),
  /** For a membership that is on record, even an ended one. */
  Terms.extend({ type: z.literal("member.update"), ...pair, promote }),
  /** Never shortens: a membership without an end keeps none. */
  z.object({ type: z.literal("member.extend"), ...pair, by: Extension }),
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

/** As a lab's PI or another group's manager, from now and with no end. */
export const appointing = ({
  groupId,
  personId,
  isLab,
}: {
  groupId: number;
  personId: number;
  isLab: boolean;
}): Extract<z.infer<(typeof memberIntents)[number]>, { type: "member.add" }> => ({
  type: "member.add",
  group: { id: groupId },
  member: { id: personId },
  role: isLab ? "pi" : "manager",
  starts: null,
  ends: null,
  promote: true,
});
