import { OperatorError } from "@/db/errors";
import { loadAccess } from "@/lib/access/access";
import { signInLink } from "@/lib/auth/links";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import { operator } from "@/lib/model/actor";
import { withDatabase } from "./database";

export async function adminLinkCommand([login, ...rest]: string[]): Promise<number> {
  if (!login || rest.length > 0) throw new OperatorError("Name the person, as in: muster admin-link ada@example.org");
  const link = await withDatabase(async () => signInLink(await loadAccess(operator("cli")), { login }));
  const does = passwordsAreOn()
    ? `set a new password for ${login}, and remove any second factor`
    : `sign in as ${login}`;
  console.log(`Open this link, while Muster is running, to ${does}. It works once:\n\n  ${link}\n`);
  return 0;
}
