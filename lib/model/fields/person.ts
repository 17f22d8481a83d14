import { z } from "zod";
import type { SiteRole } from "@/lib/model/person";
import { SITE_ROLE_LABELS, SITE_ROLES } from "@/lib/model/person";
import { checkEmail } from "@/lib/model/values";
import type { FieldTable } from "./field";
import { DELETED, EXTERNAL_ID, EXTRAS, ID, identifier, line, UUID_FIELD } from "./kinds";

export const PERSON_FIELDS = {
  id: ID,
  uuid: UUID_FIELD,
  email: { ...identifier("email"), check: checkEmail },
  username: identifier("username", 254),
  firstName: { ...line("first name"), own: true },
  lastName: { ...line("last name"), own: true },
  /** Blank unless it is something other than the two names together. */
  displayName: { ...line("name"), own: true, omitBlank: true },
  externalId: { ...EXTERNAL_ID, confidential: true, exported: "admins" },
  siteRole: {
    blank: "user" as SiteRole,
    input: z.enum(SITE_ROLES),
    history: (before: SiteRole, after: SiteRole) =>
      `site role ${SITE_ROLE_LABELS[before]} → ${SITE_ROLE_LABELS[after]}`,
    exported: "admins",
  },
  active: {
    blank: true as boolean,
    input: z.boolean(),
    history: (_: boolean, after: boolean) => (after ? "reactivated" : "deactivated"),
    exported: "admins",
  },
  deleted: DELETED,
  extras: { ...EXTRAS, confidential: true },
} satisfies FieldTable;
