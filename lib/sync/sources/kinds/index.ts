import type { SourceKind } from "@/lib/sync/sources/kind";
import { file } from "./file";
import { ldap } from "./ldap";
import { sql } from "./sql";
import { url } from "./url";

export const SOURCE_KINDS = { url, file, ldap, sql } satisfies Record<string, SourceKind>;
