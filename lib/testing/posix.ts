import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { editGroup, exported, newPerson } from "./site";

export const user = (name, fields = {}) => newPerson(name, { username: name, ...fields });
export const optIn = (path, fields = {}) => editGroup(path, { posixName: path.split(":").at(-1), ...fields });

/** "uid gid home shell" of the live person with this username or address, or null if they have no number. */
export async function accountOf(name) {
  const { account } = await firstRow(
    db(),
    sql`select case when uid_number is not null then concat_ws(' ', uid_number, gid_number, home_directory, login_shell) end as account
        from person where (username = ${name} or email = ${`${name}@example.org`}) and not deleted`,
  );
  return account;
}

export const uidOf = async (name) => Number((await accountOf(name))?.split(" ")[0]) || null;

export const linesOf = async (format, scope = {}) => (await exported({ format, ...scope })).split("\n").filter(Boolean);
