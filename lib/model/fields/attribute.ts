import { z } from "zod";
import {
  ATTRIBUTE_TYPES,
  type AttributeType,
  EDITED_BY,
  type EditedBy,
  SEEN_BY,
  type SeenBy,
} from "@/lib/model/attribute";
import { checkText } from "@/lib/model/values";
import type { FieldSpec, FieldTable } from "./field";
import { DELETED, ID, line, UUID_FIELD, withoutValues } from "./kinds";

function oneOf<Word extends string>(labels: Record<Word, string>, blank: Word, what: string, about: string) {
  return {
    blank,
    input: z.enum(Object.keys(labels) as [Word, ...Word[]]),
    history: (before: Word, after: Word) => `${what} ${labels[before]} → ${labels[after]}`,
    exported: "all",
    about,
  } satisfies FieldSpec;
}

export const ATTRIBUTE_FIELDS = {
  id: ID,
  uuid: UUID_FIELD,
  /** What filters, files and scripts know it by, and so it never changes. */
  name: { blank: "", exported: "all" },
  displayName: line("label"),
  type: oneOf<AttributeType>(ATTRIBUTE_TYPES, "text", "type", "A list holds several texts"),
  choices: {
    blank: [] as string[],
    input: z.array(z.string()).max(1000),
    check: (choices: string[], name: string) => [
      ...new Set(choices.map((choice) => checkText(name, choice, { label: "choice", required: true }))),
    ],
    history: withoutValues("choices"),
    exported: "all",
    omitBlank: true,
    about: "The only values that a text or a list takes. Empty is any",
  },
  seenBy: oneOf<SeenBy>(
    SEEN_BY,
    "admins",
    "seen by",
    "Besides the person. Leaders are PIs, lab managers and folder admins",
  ),
  editedBy: oneOf<EditedBy>(EDITED_BY, "sysadmins", "edited by", "Each includes those before it"),
  deleted: DELETED,
} satisfies FieldTable;
