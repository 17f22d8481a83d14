// How each of the two profiles spells ids, addresses and `meta`.

import { publicUrl } from "@/lib/base/environment";
import { Id, UUID } from "@/lib/model/refs";
import type { Field, Key, Versioned } from "@/lib/read/query/condition";
import type { Naming } from "@/lib/read/query/named-members";
import type { Kind } from "./attributes";
import type { Entries } from "./values";

export type Profile = {
  door: "scim" | "odm";
  base: string;
  idOf(kind: Kind, row: Pick<Versioned, "id" | "uuid">): string;
  idField: Field;
  /** Which of its labels is a group's `displayName`. */
  naming: Naming;
  /** Undefined when the text is not shaped like an id of this kind. */
  keyOf(kind: Kind, id: string): Key | undefined;
  refOf(kind: Kind, id: string): string;
  metaOf(kind: Kind, row: Tagged): Entries;
};

/** `digest` stands for whatever the resource shows that can change without its own record doing so. */
export type Tagged = Versioned & { digest?: string };

export const etagOf = ({ version, digest }: Tagged): string => `W/"${version}${digest ? `-${digest}` : ""}"`;

export const addressOf = ({ base }: Profile, path: string): string => `${publicUrl()}${base}/${path}`;

export const STANDARD: Profile = {
  door: "scim",
  base: "/scim/v2",
  idOf: (_kind, { uuid }) => uuid,
  idField: { column: "uuid" },
  naming: "soleLabel",
  keyOf: (_kind, id) => (UUID.test(id) ? { uuid: id } : undefined),
  refOf: (kind, id) => addressOf(STANDARD, `${kind}s/${id}`),
  metaOf: (kind, row) => ({
    resourceType: kind,
    created: row.createdAt,
    lastModified: row.changedAt,
    location: STANDARD.refOf(kind, row.uuid),
    version: etagOf(row),
  }),
};

const inSeconds = (instant: string): string => `${instant.slice(0, 19)}Z`;

export const ODM: Profile = {
  door: "odm",
  base: "/api/v1/scim",
  idOf: (kind, { id }) => (kind === "User" ? String(id) : `GSG${String(id).padStart(6, "0")}`),
  idField: { column: "id" },
  naming: "label",
  keyOf(kind, text) {
    const digits = (kind === "User" ? /^(\d+)$/ : /^GSG(\d{6,})$/).exec(text)?.[1];
    if (digits === undefined) return undefined;
    const id = Number(digits);
    // Nobody has the id 0, which stands for any that is well-formed but cannot have been given out.
    return { id: Id.safeParse(id).success && ODM.idOf(kind, { id, uuid: "" }) === text ? id : 0 };
  },
  refOf: (kind, id) => `/${kind}s/${id}`,
  metaOf: (kind, row) => ({
    resourceType: kind,
    created: inSeconds(row.createdAt),
    lastModified: inSeconds(row.changedAt),
  }),
};
