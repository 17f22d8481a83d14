import type { MirrorKind } from "@/lib/sync/targets/kind";
import { ldap } from "./ldap";
import { scim } from "./scim";
import { webhook } from "./webhook";

export type TargetKind = MirrorKind | typeof webhook;

export const TARGET_KINDS = { scim, ldap, webhook } satisfies Record<string, TargetKind>;
