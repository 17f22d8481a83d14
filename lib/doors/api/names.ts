// From the words in a path to what they name, among what the caller may see.

import { refuse } from "@/lib/model/problems";
import { type Identity, UUID } from "@/lib/model/refs";
import type { Keys } from "@/lib/read/query/condition";
import { hasKey } from "@/lib/read/query/condition";
import type { ReadContext } from "@/lib/read/query/context";
import type { FolderRecord } from "@/lib/read/query/folders";
import { lookUpFolders } from "@/lib/read/query/folders";
import type { GroupRecord } from "@/lib/read/query/groups";
import { lookUpGroups } from "@/lib/read/query/groups";
import type { PersonRecord } from "@/lib/read/query/people";
import { peopleCalled, searchPeople } from "@/lib/read/query/people";

const uuidIn = (word: string): string | undefined => (UUID.test(word.toLowerCase()) ? word.toLowerCase() : undefined);

const keysIn = (word: string): Keys => ({ paths: [word], uuids: [uuidIn(word) ?? []].flat() });

/** For a write, which finds the person itself and warns of a former address. */
export const personRef = (word: string): Identity =>
  uuidIn(word) ? { uuid: word, username: word, opaque: true } : { username: word };

export async function personNamed(context: ReadContext, word: string): Promise<PersonRecord> {
  const id = (await peopleCalled(context, [word])).get(word)?.id;
  const [person] = id ? (await searchPeople(context, { where: hasKey({ id }) })).rows : [];
  return person ?? refuse("person.notFound", { person: word });
}

export async function groupNamed(context: ReadContext, word: string): Promise<GroupRecord> {
  const found = await lookUpGroups(context, keysIn(word));
  return found.byUuid(word.toLowerCase()) ?? found.byPath(word) ?? refuse("group.notFound", { group: word });
}

export async function folderNamed(context: ReadContext, word: string): Promise<FolderRecord> {
  const found = await lookUpFolders(context, keysIn(word));
  return found.byUuid(word.toLowerCase()) ?? found.byPath(word) ?? refuse("folder.notFound", { folder: word });
}

/** What the reference says of each name that a path may have. */
export const PATH_NAMES: Record<string, string> = {
  person: "A login or a uuid",
  other: "A login or a uuid",
  uuid: "The uuid of a deleted person",
  group: "A path or a uuid",
  memberGroup: "A path or a uuid",
  folder: "A path or a uuid",
  attribute: "Its name",
  id: "The number of the change, the request or the review",
};
