// What a row's words say of its person: whether they are a member at all, and in which role.
import { quoted } from "@/lib/base/words";
import type { Role } from "@/lib/model/membership";
import { type Reason, reason } from "@/lib/model/problems";
import type { Cells } from "./cells";
import { OTHER_KINDS } from "./layouts";
import type { RowContext } from "./row";
import type { WordField } from "./words";
import { BLANK, GONE, isDisabledAccount, type Word, wordKey } from "./words";

export type Standing = {
  /** Completes "This entry…". */
  skip?: string;
  /** The row says that its person is out of its groups, which a replace is to act on. */
  hasLeft?: boolean;
  role?: Role;
  fault?: Reason;
};

const RANKS: Record<Role, number> = { member: 1, manager: 2, pi: 3 };

export function standingOf(context: RowContext, cells: Cells): Standing {
  const skip = otherReasonToSkip(context, cells);
  if (skip) return { skip };
  const standing: Standing = {};
  const isRemoval = context.roster.mode === "remove";
  for (const { field, column } of cells.wordColumns) {
    const text = cells.at(column) || (context.unclearBlanks.includes(column) && cells.namesPerson ? BLANK : "");
    const isStatus = field === "status" || field === "leaver";
    if (isRemoval && isStatus) {
      const kept = whetherKept(context, cells, field, column);
      if (kept) return kept;
      continue;
    }
    if (text === "") continue;
    const word = context.words.read(field, column, text);
    const { meaning } = word;
    if (meaning === "skip") return { skip: leftBecause(field, word), hasLeft: true };
    if (!meaning) {
      if (!isRemoval && (context.isGrouped || !isStatus)) standing.fault ??= unknownWord(word, isStatus);
    } else if (!(isStatus && meaning === "member") && RANKS[meaning] > (standing.role ? RANKS[standing.role] : 0))
      standing.role = meaning;
  }
  return standing;
}

/** In a file of removals a status only describes someone, but "Remove" or "Action" says what is to be done with them. */
function whetherKept(
  { words, headers }: RowContext,
  cells: Cells,
  field: WordField,
  column: number,
): Standing | undefined {
  const text = cells.at(column);
  if (field !== "leaver" && (!text || cells.keys[column] !== "action")) return undefined;
  const word = text ? words.read(field, column, text) : undefined;
  if (word?.meaning === null) return { fault: unknownWord(word, true) };
  return word?.meaning === "skip"
    ? undefined
    : { skip: `has ${text ? quoted(text) : "nothing"} under ${quoted(headers[column] ?? "")}, and so is not removed` };
}

function leftBecause(field: string, { word, column }: Word): string {
  if (field === "role") return `has the role ${quoted(word)}, and so is not a member`;
  const isPlain = field === "status" && GONE.has(wordKey(word));
  return `${isPlain ? `is marked ${quoted(word)}` : `has ${quoted(word)} under ${quoted(column)}`}, and so is not a member`;
}

export const unknownWord = ({ word, column }: Word, isStatus: boolean): Reason =>
  isStatus
    ? reason("status.unknown", { value: word, column }, "status")
    : reason("role.unknown", { value: word }, "role");

function otherReasonToSkip({ layout }: RowContext, cells: Cells): string | undefined {
  const kind = cells.first("memberKind");
  if (kind && OTHER_KINDS.test(kind)) return `is of the kind ${quoted(kind)}, which is neither a person nor a group`;
  if (kind && GONE.has(wordKey(kind))) return `is marked ${quoted(kind)}, and so is not a member`;
  if (isDisabledAccount(cells.under("useraccountcontrol"))) return "is a disabled account, and so is not a member";
  if (/^Example: /i.test(cells.first("login"))) return "is the template’s sample row";
  return layout?.skips?.find(({ header, when }) => when.test(cells.under(header)))?.because;
}
