import type { FieldTable } from "./field";
import { DELETED, DESCRIPTION, ID, line, NAME_FIELD, PATH, REVIEW_MONTHS, UUID_FIELD } from "./kinds";

export const FOLDER_FIELDS = {
  id: ID,
  uuid: UUID_FIELD,
  parentId: { blank: null as number | null },
  name: NAME_FIELD,
  /** Names joined by colons. The root's is empty. */
  path: PATH,
  displayName: line("name"),
  description: DESCRIPTION,
  /** For every group beneath. */
  reviewMonths: REVIEW_MONTHS,
  deleted: DELETED,
} satisfies FieldTable;
