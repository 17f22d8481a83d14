// PostgreSQL's `lower` follows the database's locale: in C it leaves “É” as it is, and in Turkish “I” becomes “ı”.
import { type SQL, sql } from "drizzle-orm";
import { connected, db } from "./connection";
import { onlyRow, rows, texts } from "./sql";

/** Those that know every letter and no language's exceptions, as systems variously name them. */
const COLLATIONS = ["pg_c_utf8", "C.utf8", "C.UTF-8", "en_US.utf8", "en_US.UTF-8", "und-x-icu"];

function lowerBy(collation: string | undefined, text: SQL): SQL {
  if (!collation) return sql`lower(${text})`;
  // ICU would make two characters of the first, and lower the second by its place in the word.
  return sql`(lower(translate(${text}, 'İΣ', 'iσ') collate ${sql.identifier(collation)}) collate "C")`;
}

/** In lower case, a letter at a time, whatever the database's locale. */
export const lower = (text: SQL): SQL => lowerBy(connected().caseCollation, text);

/** Chooses what `lower` uses. Where no collation will do, that stays the database's own. */
export async function learnLetterCase(): Promise<void> {
  const works = (collation?: string): Promise<boolean> =>
    onlyRow<{ text: string }>(db(), sql`select ${lowerBy(collation, sql`'IÉİΟΣ'`)} as text`).then(
      ({ text }) => text === "iéiοσ",
    );
  if (await works()) return;
  const present = await rows<{ name: string }>(
    db(),
    sql`select name from unnest(${texts(COLLATIONS)}) name where to_regcollation(quote_ident(name)) is not null`,
  );
  for (const { name } of present) {
    // The catalogue may list a locale that the system has since lost.
    if (!(await works(name).catch(() => false))) continue;
    connected().caseCollation = name;
    return;
  }
}
