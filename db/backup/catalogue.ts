import { getTableName, is } from "drizzle-orm";
import { PgSequence, PgTable } from "drizzle-orm/pg-core";
import * as changes from "@/db/schema/changes";
import * as columns from "@/db/schema/columns";
import * as credentials from "@/db/schema/credentials";
import * as folders from "@/db/schema/folders";
import * as grants from "@/db/schema/grants";
import * as groups from "@/db/schema/groups";
import * as imports from "@/db/schema/imports";
import * as inbox from "@/db/schema/inbox";
import * as jobs from "@/db/schema/jobs";
import * as memberships from "@/db/schema/memberships";
import * as people from "@/db/schema/people";
import * as posix from "@/db/schema/posix";
import * as site from "@/db/schema/site";
import * as sources from "@/db/schema/sources";
import * as targets from "@/db/schema/targets";

// From the schema and not from the server's catalogue, because the database may hold other programs' tables too.
const defined: unknown[] = [
  changes,
  columns,
  credentials,
  folders,
  grants,
  groups,
  imports,
  inbox,
  jobs,
  people,
  // After groups and people, since its trigger checks each load as it ends.
  memberships,
  posix,
  site,
  sources,
  targets,
].flatMap(Object.values);

export const TABLES = defined.flatMap((each) => (is(each, PgTable) ? [getTableName(each)] : []));

/** Those that belong to no one column. */
export const SEQUENCES = defined.flatMap((each) => (is(each, PgSequence) ? (each.seqName ?? []) : []));
