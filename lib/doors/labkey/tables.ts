// The tables of LabKey's `core` schema that `selectRows` reads.
import { mapItems } from "@/lib/base/pacing";
import { loginOf, nameOf } from "@/lib/model/person";
import { isId } from "@/lib/model/refs";
import { briefMemberships } from "@/lib/read/query/brief";
import type { Call } from "./call";
import { projectUuidIn } from "./container-reads";
import { ADMINISTRATORS, groupsUsableIn } from "./groups";
import { peopleIn } from "./user-lists";

export type Cell = number | string | boolean | null;
export type Row = Record<string, Cell>;
export type Column = { name: string; type: "int" | "string" | "boolean" };

export type Table = {
  name: string;
  columns: Column[];
  /** `only` gives the values that the filters allow in a column, if they list them. A table may use it to read less. */
  rows: (call: Call, only: (column: string) => Cell[] | undefined) => Promise<Row[]>;
};

const ofType = (type: Column["type"], ...names: string[]): Column[] => names.map((name) => ({ name, type }));

export const TABLES: Table[] = [
  {
    name: "Users",
    columns: [
      ...ofType("int", "UserId"),
      ...ofType("string", "Email", "DisplayName", "FirstName", "LastName"),
      ...ofType("boolean", "Active"),
    ],
    rows: async (call) =>
      mapItems(await peopleIn(call), (person) => ({
        UserId: person.id,
        Email: loginOf(person),
        DisplayName: nameOf(person),
        FirstName: person.firstName || null,
        LastName: person.lastName || null,
        Active: person.active,
      })),
  },
  {
    name: "Groups",
    columns: [...ofType("int", "UserId"), ...ofType("string", "Name", "Type", "Container")],
    async rows({ access, container }) {
      const project = await projectUuidIn(access, container);
      return (await groupsUsableIn(access, container)).map(({ id, name, projectId }) => ({
        UserId: id,
        Name: name,
        Type: "g",
        Container: projectId ? project : null,
      }));
    },
  },
  {
    name: "Members",
    columns: ofType("int", "UserId", "GroupId"),
    async rows(call, only) {
      const groupIds = only("GroupId") && new Set(only("GroupId"));
      const groups = (await groupsUsableIn(call.access, call.container)).filter(({ id }) => groupIds?.has(id) ?? true);
      const sysadmins = groups.includes(ADMINISTRATORS) ? await peopleIn(call, ADMINISTRATORS) : [];
      const memberships = await briefMemberships(
        call.access,
        groups.flatMap(({ stored }) => stored ?? []),
        only("UserId")?.map(Number).filter(isId),
      );
      return [
        ...sysadmins.map(({ id }) => ({ UserId: id, GroupId: ADMINISTRATORS.id })),
        ...(await mapItems(memberships, ({ memberId, groupId }) => ({ UserId: memberId, GroupId: groupId }))),
      ];
    },
  },
];
