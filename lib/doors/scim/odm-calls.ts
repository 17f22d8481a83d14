// Every call of ODM's profile, and what it does with each parameter that ODM defines.
import type { DeclaredCall } from "@/lib/files/http/calls";
import { because, GIVEN_BY_MUSTER, MEMBER_DETAILS, NO_PASSWORD, OPERATIONS, SCHEMAS, writable } from "./calls";
import { ODM } from "./profile";
import { ODM_USER } from "./schemas";

export type OdmCalls = {
  all: Record<"GET" | "POST", DeclaredCall>;
  one: Record<"GET" | "PATCH" | "DELETE", DeclaredCall>;
};

const LISTING = ["filter", "startIndex", "count"];
const [USERS, GROUPS] = [`${ODM.base}/Users`, `${ODM.base}/Groups`];

export const ODM_USER_CALLS: OdmCalls = {
  all: {
    GET: { name: `GET ${USERS}`, does: "Lists active users.", honoured: LISTING },
    POST: {
      name: `POST ${USERS}`,
      does: "Creates a user, or updates whoever has the address.",
      honoured: writable(ODM_USER),
      harmless: {
        ...SCHEMAS,
        ...GIVEN_BY_MUSTER,
        ...because("The one address is always the primary one, for work.", "emails.type", "emails.primary"),
      },
    },
  },
  one: {
    GET: { name: `GET ${USERS}/{id}`, does: "Reads an active user.", honoured: [] },
    PATCH: {
      name: `PATCH ${USERS}/{id}`,
      does: "Edits a user.",
      honoured: OPERATIONS,
      harmless: SCHEMAS,
      refused: NO_PASSWORD,
    },
    DELETE: { name: `DELETE ${USERS}/{id}`, does: "Deactivates a user.", honoured: [] },
  },
};

export const ODM_GROUP_CALLS: OdmCalls = {
  all: {
    GET: { name: `GET ${GROUPS}`, does: "Lists your groups.", honoured: [...LISTING, "excludedAttributes"] },
    POST: {
      name: `POST ${GROUPS}`,
      does: "Creates a group, with you as its manager.",
      honoured: ["displayName", "externalId"],
      harmless: { ...SCHEMAS, ...GIVEN_BY_MUSTER },
      refused: { members: { why: "As in ODM, it must be empty. Add them with PATCH afterwards." } },
    },
  },
  one: {
    GET: { name: `GET ${GROUPS}/{id}`, does: "Reads a group.", honoured: ["excludedAttributes"] },
    PATCH: {
      name: `PATCH ${GROUPS}/{id}`,
      does: "Edits a group.",
      honoured: OPERATIONS,
      harmless: { ...SCHEMAS, ...MEMBER_DETAILS },
    },
    DELETE: { name: `DELETE ${GROUPS}/{id}`, does: "Deletes a group.", honoured: [] },
  },
};

export const ODM_CALLS: DeclaredCall[] = [ODM_USER_CALLS, ODM_GROUP_CALLS].flatMap(({ all, one }) => [
  ...Object.values(all),
  ...Object.values(one),
]);
