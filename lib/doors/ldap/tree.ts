// The shape of the tree: a base, with the people and the groups each in one flat branch beneath it.

import { OperatorError } from "@/db/errors";
import type { Rdn } from "@/lib/files/import/table/dn";
import { escapedInDn, keyOfDn, parseDn } from "./dn";
import { OID } from "./protocol";
import type { AttributeName } from "./schema";
import { PUBLISHED_SCHEMA, SCHEMA_DN } from "./schema";

export type Branch = "people" | "groups";

/** Where a DN leads. `name` is that of a person or a group, who need not exist. */
export type Place =
  | { at: "root" | "schema" | "base" | "nowhere" }
  | { at: "branch"; branch: Branch }
  | { at: "leaf"; branch: Branch; name: string };

const NAMED_BY = { people: "uid", groups: "cn" };
const BASE_CLASSES: Record<string, string> = { dc: "domain", o: "organization", ou: "organizationalUnit" };

/** An entry that is always there. */
export type FixedEntry = { id: number; dn: string; values: Partial<Record<AttributeName, string[]>> };

export class Tree {
  readonly base: string;
  private readonly rdns: Rdn[];
  private readonly key: string;
  readonly fixed: Record<"root" | "schema" | "base" | Branch, FixedEntry>;

  constructor(base: string, hasTls: boolean) {
    this.rdns = parseDn(base) ?? [];
    const [{ type = "", value = "" } = {}] = this.rdns;
    const baseClass = Object.hasOwn(BASE_CLASSES, type) && BASE_CLASSES[type];
    if (!baseClass)
      throw new OperatorError(
        `MUSTER_LDAP_BASE must be a DN that begins with dc, o or ou, such as dc=example,dc=org, not "${base}".`,
      );
    this.base = this.rdns.map((rdn) => `${rdn.type}=${escapedInDn(rdn.value)}`).join();
    this.key = keyOfDn(this.rdns);

    const branch = (id: number, name: Branch): FixedEntry => ({
      id,
      dn: `ou=${name},${this.base}`,
      values: { objectClass: ["top", "organizationalUnit"], ou: [name] },
    });
    const root = {
      objectClass: ["top"],
      namingContexts: [this.base],
      supportedLDAPVersion: ["3"],
      supportedControl: [OID.paging],
      supportedExtension: hasTls ? [OID.whoAmI, OID.startTls] : [OID.whoAmI],
    };
    this.fixed = {
      root: { id: 1, dn: "", values: root },
      schema: {
        id: 2,
        dn: SCHEMA_DN,
        values: { objectClass: ["top", "subschema"], cn: ["Subschema"], ...PUBLISHED_SCHEMA },
      },
      base: { id: 3, dn: this.base, values: { objectClass: ["top", baseClass], [type]: [value] } },
      people: branch(4, "people"),
      groups: branch(5, "groups"),
    };
  }

  dnOf(branch: Branch, name: string): string {
    return `${NAMED_BY[branch]}=${escapedInDn(name)},${this.fixed[branch].dn}`;
  }

  /** Undefined for what is no DN. */
  placeOf(dn: string): Place | undefined {
    const rdns = parseDn(dn);
    if (!rdns) return undefined;
    if (rdns.length === 0) return { at: "root" };
    const depth = rdns.length - this.rdns.length;
    if (depth < 0 || depth > 2 || keyOfDn(rdns.slice(depth)) !== this.key)
      return { at: keyOfDn(rdns) === "cn=subschema" ? "schema" : "nowhere" };
    if (depth === 0) return { at: "base" };

    const branch = (["people", "groups"] as const).find(
      (name) => keyOfDn(rdns.slice(depth - 1, depth)) === `ou=${name}`,
    );
    if (branch && depth === 1) return { at: "branch", branch };
    return branch && rdns[0]?.type === NAMED_BY[branch]
      ? { at: "leaf", branch, name: rdns[0].value }
      : { at: "nowhere" };
  }

  /** The name in a DN of this branch. */
  nameIn(branch: Branch, dn: string): string | undefined {
    const place = this.placeOf(dn);
    return place?.at === "leaf" && place.branch === branch ? place.name : undefined;
  }
}
