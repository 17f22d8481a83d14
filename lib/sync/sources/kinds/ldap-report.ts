// What a directory's read passed over, and whether that leaves a doubt about who has left.

import { countedPeople, listed, quoted, showNumber } from "@/lib/base/words";
import type { SourceFile } from "@/lib/sync/sources/kind";
import { idOf, listsNobody, type Wanted } from "./ldap-entries";
import type { Gathering } from "./ldap-gather";

const SHOWN = 5;
/** Active Directory gives these for every search from a domain's root, and they hold no people. */
const HARMLESS = /\/(DC=(Domain|Forest)DnsZones|(CN=Schema,)?CN=Configuration),DC=/i;

/** The sentence, if there is anything to name in it. */
function naming(sentence: string, given: Iterable<string>): string[] {
  const names = [...given].sort();
  const more = names.length > SHOWN ? [`${showNumber(names.length - SHOWN)} more`] : [];
  return names.length > 0 ? [`${sentence}: ${listed([...names.slice(0, SHOWN).map(quoted), ...more])}.`] : [];
}

export function reportOn(
  { groups, people, referrals, passedOver }: Gathering,
  settings: Wanted & { missingAreGone?: boolean },
): Pick<SourceFile, "notes" | "unproven"> {
  const dynamic = [...groups.values()].filter((group) => group.values.has("memberurl"));
  const dnsOf = (entries: { dn: string }[]): string[] => entries.map(({ dn }) => dn);
  // To LDAP, an entry that is hidden from this account looks just like one that was deleted.
  const missing = [
    ...naming("These could not be read as one person with a login, and were left out", passedOver.missing),
    ...naming(
      "The search was referred to other servers, which were not asked",
      [...referrals].filter((referral) => !HARMLESS.test(referral)),
    ),
  ];
  const hidden = [
    ...naming("This account may not read the members of these groups", passedOver.hidden),
    ...naming(
      "These groups are defined by a search, and the directory lists no members",
      dnsOf(dynamic.filter(listsNobody)),
    ),
  ];
  const { idAttribute = "none" } = settings;
  const withoutId = /^none$/i.test(idAttribute) ? [] : [...people.values()].filter((one) => !idOf(one, settings));
  const notes = [
    ...hidden,
    ...missing,
    ...naming("These are neither people nor groups, and were left out", passedOver.other),
    ...naming(
      "These groups are defined by a search, and have only the members that the directory lists",
      dnsOf(dynamic.filter((group) => !listsNobody(group))),
    ),
    ...naming(`${quoted(idAttribute)} is missing for ${countedPeople(withoutId.length)}`, dnsOf(withoutId)),
  ];
  return { notes, unproven: [...hidden, ...(settings.missingAreGone ? [] : missing)].join(" ") || undefined };
}
