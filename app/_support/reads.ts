// A layout, its page and its title each need the same record. These read it once for the request.

import { cache } from "react";
import { readFolder } from "@/lib/read/folders/read";
import { readGroup } from "@/lib/read/groups/read";
import { sizesOf } from "@/lib/read/groups/sizes";
import { attributesOf, readPerson } from "@/lib/read/people/read";
import { countInbox } from "@/lib/workflows/inbox/counts";
import { orNotFound, signedIn } from "./session";

export const groupAt = cache(async (id: number) => orNotFound(readGroup(await signedIn(), { id })));
/** Undefined for a group whose members the reader may not see. */
export const sizeAt = cache(async (id: number) => (await sizesOf(await signedIn(), [id])).get(id));
export const folderAt = cache(async (id: number) => orNotFound(readFolder(await signedIn(), { id })));
export const personAt = cache(async (id: number) => orNotFound(readPerson(await signedIn(), id)));

/** The page itself deals with a failure. Thrown here, it would leave the window without a title. */
export function titleOr<T>(read: Promise<T>, title: (found: T) => string): Promise<{ title: string }> {
  return read.then(
    (found) => ({ title: title(found) }),
    () => ({ title: "Not found" }),
  );
}

export const attributesAt = cache(async (id: number) => attributesOf(await signedIn(), await personAt(id)));

export const inboxCounts = cache(async () => countInbox(await signedIn()));
