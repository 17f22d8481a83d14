import { getTableColumns } from "drizzle-orm";
import { expect, test } from "vitest";
import * as folders from "@/db/schema/folders";
import * as groups from "@/db/schema/groups";
import * as memberships from "@/db/schema/memberships";
import * as people from "@/db/schema/people";
import { namesWhere } from "./field";
import { FOLDER_FIELDS } from "./folder";
import { GROUP_FIELDS } from "./group";
import { MEMBERSHIP_FIELDS } from "./membership";
import { PERSON_FIELDS } from "./person";

/** Columns that the store works out for itself. */
const KEPT_BY_STORE =
  /^(search|(path|sort|lastName)Key|lineage|(created|changed|added|removed)(By|At)|(group|person|member|memberGroup)Id)$/;

test.each([
  ["person", PERSON_FIELDS, people.person],
  ["group", GROUP_FIELDS, groups.group],
  ["folder", FOLDER_FIELDS, folders.folder],
  ["membership", MEMBERSHIP_FIELDS, memberships.membership],
])("the %s's table of fields and its table in the database have the same columns", (_, fields, table) => {
  const columns = Object.keys(getTableColumns(table)).filter((name) => !KEPT_BY_STORE.test(name));
  expect(namesWhere(fields, ({ select }) => !select).sort()).toEqual(columns.sort());
});
