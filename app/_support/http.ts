import type { Access } from "@/lib/access/access";
import { guarded, refusalResponse } from "@/lib/doors/api/responses";
import { reason } from "@/lib/model/problems";
import { currentAccess } from "./session";

/** For the console's uploads and downloads: the cookie. */
export function asSignedIn(respond: (access: Access) => Promise<Response>): Promise<Response> {
  return guarded(async () => {
    const access = await currentAccess();
    return access ? respond(access) : refusalResponse(reason("auth.missing", {}));
  });
}
