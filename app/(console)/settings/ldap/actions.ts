"use server";

import { act } from "@/app/_support/act";
import { createLdapService, NewService } from "@/lib/auth/ldap-services";
import type { Result } from "@/lib/model/result";

export async function createLdapServiceAction(input: unknown): Promise<Result<{ username: string; token: string }>> {
  return act(NewService, input, createLdapService);
}
