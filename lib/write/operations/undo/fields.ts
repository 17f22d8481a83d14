// Which fields of a record an undo sets back.
import { isDeepStrictEqual } from "node:util";
import type { Reversal } from "@/lib/model/intents/undo";
import { holdsStandIn } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";

/** These say together what something is called and where it is, so they go back together or not at all. */
const PLACE = ["name", "displayName", "nameFollows", "folderId", "parentId", "formerPaths"];

const wasErased = (current: unknown, former: unknown): boolean => holdsStandIn(former) && !holdsStandIn(current);

/** The fields that are to be left as they are, and reported: those on which a later change, or an erasure, has the last word. */
function conflicts<Row>(row: Row, { from, to, editedSince = [] }: Reversal<Row>): string[] {
  const fields = Object.keys(to) as (keyof Row & string)[];
  const overlaid = fields.filter(
    (field) =>
      field !== "formerPaths" &&
      !isDeepStrictEqual(row[field], to[field]) &&
      (editedSince.includes(field) || wasErased(row[field], to[field]) || !isDeepStrictEqual(row[field], from[field])),
  );
  const isPlaced = "path" in (row as object) && overlaid.some((field) => PLACE.includes(field));
  // A former address stays for as long as the change of address does.
  const follows = (field: string): boolean =>
    (isPlaced && PLACE.includes(field)) || (field === "otherAddresses" && (overlaid as string[]).includes("email"));
  return fields.filter((field) => overlaid.includes(field) || follows(field));
}

/** The reversal of the fields that can go back. If that is none of them, it refuses. */
export function standing<Row extends { deleted: boolean }>(
  draft: Draft,
  row: Row,
  reversal: Reversal<Row>,
  subject: string,
): Reversal<Row> {
  const left = conflicts(row, reversal);
  const to = Object.fromEntries(Object.entries(reversal.to).filter(([field]) => !left.includes(field))) as Partial<Row>;
  const isGone = left.includes("deleted") || (row.deleted && to.deleted === undefined);
  const isErased = (left as (keyof Row)[]).some((field) => wasErased(row[field], reversal.to[field]));
  const isEmpty = Object.keys(to).length === 0;
  if (isEmpty && isErased) refuse("undo.erased", {});
  if (isGone || isEmpty) refuse("undo.conflict", { subject });
  if (isErased) draft.warn(reason("undo.erased", {}));
  else if (left.length > 0)
    draft.warn(reason("undo.conflict", { subject: `Part of ${subject.replace(/^The /, "the ")}` }));
  return { ...reversal, to };
}

export const reversed = <Row extends { deleted: boolean }>(
  draft: Draft,
  row: Row,
  reversal: Reversal<Row>,
  subject: string,
): Row => ({
  ...row,
  ...standing(draft, row, reversal, subject).to,
});

export function keep({ id, early }: Reversal<unknown>, subject: string, reason: string): number {
  return early ? id : refuse("undo.inUse", { subject, reason });
}
