import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { SecurityQuery } from "@/lib/auth/security-log";
import { ReportQuery } from "@/lib/history/access-report";
import { HistoryQuery } from "@/lib/history/list";
import { refuse } from "@/lib/model/problems";
import { GroupQuery } from "@/lib/read/groups/list";
import { EndingQuery } from "@/lib/read/members/ending";
import { MemberQuery } from "@/lib/read/members/list";
import { parseAt } from "@/lib/read/parse-at";
import { PersonGroupsQuery } from "@/lib/read/people/groups-of";
import { PeopleQuery } from "@/lib/read/people/list";
import { historySheet, reportSheet } from "./history-sheets";
import { endingSheet, groupsOfSheet, membersSheet } from "./member-sheets";
import { groupsSheet, peopleSheet } from "./record-sheets";
import { securitySheet } from "./security-sheet";
import type { Sheet } from "./sheet";

const Asked = z.object({
  list: z.enum(["members", "ending", "groupsOf", "people", "groups", "history", "report", "security"]),
  /** The group or the person whose list it is. */
  of: z.coerce.number().int().min(0).max(2147483647).default(0),
  at: z.string().optional(),
});
export type ListName = z.infer<typeof Asked>["list"];

/** `params` are those of the list's own address, with `list` and perhaps `of`. */
export async function sheetOf(access: Access, params: unknown): Promise<Sheet> {
  const { list, of, at } = Asked.safeParse(params).data ?? refuse("route.notFound", {});
  const sheets: Record<ListName, () => Promise<Sheet>> = {
    members: () => membersSheet(access, of, { ...MemberQuery.parse(params), at: parseAt(access, at) }),
    ending: () => endingSheet(access, EndingQuery.parse(params)),
    groupsOf: () => groupsOfSheet(access, of, PersonGroupsQuery.parse(params)),
    people: () => peopleSheet(access, PeopleQuery.parse(params)),
    groups: () => groupsSheet(access, GroupQuery.parse(params)),
    history: () => historySheet(access, HistoryQuery.parse(params)),
    report: () => reportSheet(access, ReportQuery.parse(params)),
    security: () => securitySheet(access, SecurityQuery.parse(params)),
  };
  return sheets[list]();
}
