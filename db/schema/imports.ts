import { foreignKey, index, integer, jsonb, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { bytes, instant } from "./columns";
import { person } from "./people";
import { source } from "./sources";

/** A file on its way through the import form. It lives here so that any instance, and any tab, can pick it up. */
export const upload = pgTable(
  "import_job",
  {
    id: uuid().primaryKey().defaultRandom(),
    /** It is one person's, or else it is what a source last read, for any sysadmin to decide on. */
    personId: integer(),
    sourceId: integer(),
    fileName: text().notNull(),
    createdAt: instant().notNull().defaultNow(),
    options: jsonb().notNull(),
    status: text().notNull(),
    /** Counts the runs. A run that is no longer the latest may write nothing. */
    run: integer().notNull().default(0),
    progress: jsonb(),
    /** A run that stops renewing this has been cut off. */
    aliveAt: instant().notNull().defaultNow(),
    result: jsonb(),
    changeId: integer(),
  },
  (t) => [
    foreignKey({ name: "import_job_person", columns: [t.personId], foreignColumns: [person.id] }),
    foreignKey({ name: "import_job_source", columns: [t.sourceId], foreignColumns: [source.id] }).onDelete("cascade"),
    unique("import_job_of_source").on(t.sourceId),
    index("import_job_by_person").on(t.personId, t.createdAt),
  ],
);

/** The file itself, in pieces. */
export const importChunk = pgTable(
  "import_chunk",
  { uploadId: uuid("job_id").notNull(), position: integer().notNull(), content: bytes().notNull() },
  (t) => [
    primaryKey({ name: "import_chunk_once", columns: [t.uploadId, t.position] }),
    foreignKey({ name: "import_chunk_job", columns: [t.uploadId], foreignColumns: [upload.id] }).onDelete("cascade"),
  ],
);

/** The plan, cut into the pages that the form shows. */
export const importPage = pgTable(
  "import_page",
  { uploadId: uuid("job_id").notNull(), list: text().notNull(), page: integer().notNull(), content: text().notNull() },
  (t) => [
    primaryKey({ name: "import_page_once", columns: [t.uploadId, t.list, t.page] }),
    foreignKey({ name: "import_page_job", columns: [t.uploadId], foreignColumns: [upload.id] }).onDelete("cascade"),
  ],
);

/** How someone last matched the columns of a file with these headers. */
export const importMatch = pgTable(
  "import_match",
  { personId: integer().notNull(), headers: text().notNull(), columns: jsonb().notNull() },
  (t) => [
    primaryKey({ name: "import_match_once", columns: [t.personId, t.headers] }),
    foreignKey({ name: "import_match_person", columns: [t.personId], foreignColumns: [person.id] }),
  ],
);
