// Search and compare.

import { isDue } from "@/lib/base/pacing";
import type { ReplicaView } from "@/lib/read/replica/view";
import type { CompareRequest, LdapFilter, SearchRequest } from "./decode";
import type { SentAttribute } from "./encode";
import type { Entries } from "./entries";
import { fixedEntries, groupEntries, groupWithCn, peopleEntries, personWithUid } from "./entries";
import { matcherOf, placeIn } from "./match";
import type { LdapResult } from "./protocol";
import { failWith } from "./protocol";
import type { AttributeName } from "./schema";
import { attributeNamed, LDAP_ATTRIBUTES } from "./schema";
import type { Branch, Tree } from "./tree";

/** What an operation may use of its connection. */
export type Searching = {
  tree: Tree;
  /** It refuses while the connection is anonymous. */
  getView(): Promise<ReplicaView>;
  sendEntry(dn: string, attributes: SentAttribute[], typesOnly: boolean): Promise<void>;
  /** Lets others have a turn. It throws once the operation is abandoned or out of time. */
  breathe(): Promise<void>;
};

type AnyEntries = Entries<{ id: number }>;
/** Entries of one kind, perhaps only these. */
type Part = { entries: AnyEntries; only?: number[] };

const erased = <Row extends { id: number }>(entries: Entries<Row>): AnyEntries => entries as unknown as AnyEntries;

/** What lies within the scope, in the order in which it is sent. What is hidden is missing. */
async function partsOf({ tree, getView }: Searching, base: string, scope: SearchRequest["scope"]): Promise<Part[]> {
  const place = tree.placeOf(base) ?? failWith("invalidDnSyntax", "That is not a DN.");
  const [hasSelf, hasChildren] = [scope === "base" || scope === "subtree", scope !== "base"];
  const fixed = (...names: (keyof Tree["fixed"])[]): Part => ({
    entries: erased(fixedEntries(names.map((name) => tree.fixed[name]))),
  });
  if (place.at === "schema") return hasSelf ? [fixed("schema")] : [];
  if (place.at === "root" && scope === "base") return [fixed("root")];

  const view = await getView();
  const leaves = (branch: Branch): Part => ({
    entries: branch === "people" ? erased(peopleEntries(tree, view)) : erased(groupEntries(tree, view)),
  });
  if (place.at === "base") {
    const top = fixed(...(hasSelf ? (["base"] as const) : []), ...(hasChildren ? (["people", "groups"] as const) : []));
    return hasChildren && scope !== "one" ? [top, leaves("people"), leaves("groups")] : [top];
  }
  if (place.at === "branch")
    return [...(hasSelf ? [fixed(place.branch)] : []), ...(hasChildren ? [leaves(place.branch)] : [])];
  if (place.at !== "leaf") return failWith("noSuchObject", "There is no such entry.");

  const { entries } = leaves(place.branch);
  const row = (place.branch === "people" ? personWithUid : groupWithCn)(view, place.name);
  if (!row || !entries.isShown(row)) failWith("noSuchObject", "There is no such entry.", tree.fixed[place.branch].dn);
  return hasSelf ? [{ entries, only: [row.id] }] : [];
}

/** The root DSE has little but operational attributes, and clients expect those unasked. */
function selected(asked: string[], isRoot: boolean): AttributeName[] {
  const names = new Set(asked);
  const wantsAll = names.size === 0 || names.has("*");
  const wantsOperational = names.has("+") || (isRoot && wantsAll);
  const named = new Set(asked.map(attributeNamed));
  return LDAP_ATTRIBUTES.filter((each) => (each.operational ? wantsOperational : wantsAll) || named.has(each)).map(
    ({ name }) => name,
  );
}

/** A cookie is the part and the id to go on from, and how many entries have been sent. So it outlasts any change. */
function placeInCookie(cookie = ""): [part: number, id: number, sent: number] {
  if (cookie === "") return [0, 0, 0];
  const [, part, id, sent] =
    /^(\d)\.(\d{1,10})\.(\d{1,10})$/.exec(cookie) ??
    failWith("unwillingToPerform", "That is not a cookie that Muster gave.");
  return [Number(part), Number(id), Number(sent)];
}

export async function search(searching: Searching, request: SearchRequest): Promise<LdapResult> {
  const { base, scope, filter, paging, sizeLimit, typesOnly } = request;
  const parts = await partsOf(searching, base, scope);
  const [firstPart, firstId, sentBefore] = placeInCookie(paging?.cookie);
  const cookie = paging && "";
  if (paging?.size === 0) return { code: "success", cookie };

  const asked = selected(request.attributes, base === "");
  let sent = sentBefore;
  for (const [index, { entries, only }] of parts.entries()) {
    if (index < firstPart) continue;
    const { test, among } = await matcherOf(entries, filter, searching.breathe);
    const names = asked.filter((name) => name in entries.values);
    const ids = only ?? among ?? entries.ids();
    for (let place = index === firstPart ? placeIn(ids, firstId) : 0; place < ids.length; place++) {
      if (isDue()) await searching.breathe();
      const row = entries.get(ids[place] ?? 0);
      if (!row || !test(row) || !entries.isShown(row)) continue;
      if (sizeLimit > 0 && sent >= sizeLimit) return { code: "sizeLimitExceeded", cookie };
      if (sent - sentBefore === paging?.size) return { code: "success", cookie: `${index}.${row.id}.${sent}` };
      const attributes = names.map((name) => ({ name, values: entries.values[name]?.(row) ?? [] }));
      await searching.sendEntry(entries.dnOf(row), attributes, typesOnly);
      sent++;
    }
  }
  return { code: "success", cookie };
}

export async function compare(searching: Searching, { dn, attribute, value }: CompareRequest): Promise<LdapResult> {
  const [{ entries, only }] = (await partsOf(searching, dn, "base")) as [Part];
  const row = entries.get((only ?? entries.ids())[0] ?? 0);
  const holds = async (filter: LdapFilter): Promise<boolean> =>
    !!row && (await matcherOf(entries, filter, searching.breathe)).test(row);
  if (!(await holds({ type: "present", attribute }))) return { code: "noSuchAttribute" };
  return { code: (await holds({ type: "equal", attribute, value })) ? "compareTrue" : "compareFalse" };
}
