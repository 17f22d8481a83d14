import { sql } from "drizzle-orm";
import { ints, rows, texts } from "@/db/sql";
import { listsBy } from "@/lib/base/maps";
import type { Claim } from "@/lib/model/posix";
import type { Loader } from "@/lib/write/store/load-records";

// Neither takes a lock: a change that loses a race for a name or a number finds out as it writes, and is planned again.

export const loadPosixNames: Loader = async ({ tx, stored }) => {
  const names = stored.posixNames.takePending();
  if (names.length === 0) return false;
  const found = await rows<{ id: number; posixName: string }>(
    tx,
    sql`select id, posix_name from grp where posix_name = any(${texts(names)}) and not deleted`,
  );
  for (const { id, posixName } of found) stored.posixNames.put(posixName, id);
  for (const name of names) stored.posixNames.put(name, null);
  return true;
};

export const loadPosixClaims: Loader = async ({ tx, stored }) => {
  const numbers = stored.posixClaims.takePending();
  if (numbers.length === 0) return false;
  // Of the many who may share a primary group, one is enough to know of.
  const found = await rows<Claim>(
    tx,
    sql`select distinct on (number, kind) number, kind, holder_id from posix_number where number = any(${ints(numbers)}) order by 1, 2, 3`,
  );
  const byNumber = listsBy(found, ({ number }) => number);
  for (const number of numbers) stored.posixClaims.put(number, byNumber.get(number) ?? []);
  return true;
};
