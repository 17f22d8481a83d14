import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Name } from "@/components/ui/named";
import { Notice } from "@/components/ui/notice";
import type { TrialResult } from "@/lib/auth/providers/trial";
import { loginOf, nameOf, type Person } from "@/lib/model/person";
import { PROVIDER_REFUSALS } from "@/lib/model/provider-refusals";

const shown = (value: unknown): string =>
  [value]
    .flat()
    .map((each) => (typeof each === "string" ? each : JSON.stringify(each)))
    .join(", ");

/** `person` is whom the claims lead to, whether or not they would be let in. */
export function TrialReport({
  trial,
  person,
}: {
  trial: TrialResult;
  person?: Pick<Person, "id" | "email" | "username" | "firstName" | "lastName" | "displayName">;
}): ReactNode {
  const { match, claims, matchClaim, protocol } = trial;
  const who = person && <Name of={{ type: "person", id: person.id, name: nameOf(person), hint: loginOf(person) }} />;
  const setting = protocol === "oidc" ? "MUSTER_OIDC_MATCH_CLAIM" : "MUSTER_SAML_MATCH_ATTRIBUTE";
  return (
    <div className="grid gap-3">
      {"refused" in match ? (
        <Notice tone="bad">
          <p>
            This sign-in would be refused. {PROVIDER_REFUSALS[match.refused].why} {match.detail}
          </p>
          {who && <p>It leads to {who}.</p>}
          {["noClaim", "unverified", "nobody"].includes(match.refused) && (
            <p>
              {setting} can name another of those below: one that people cannot edit, and that holds their address,
              username or external id here.
            </p>
          )}
        </Notice>
      ) : (
        <Notice tone="good">
          {"create" in match ? (
            <p>
              Nobody here matches, so this would create {match.create.email ?? match.create.username} as a plain user.
            </p>
          ) : (
            <p>
              This would sign in {who},{" "}
              {match.isTied ? "who is tied to this account already" : `found by ${matchClaim}`}.
            </p>
          )}
        </Notice>
      )}
      {Object.keys(claims).length > 0 && (
        <dl aria-label="Claims received" className="divide-y border-y text-[13px] wrap-anywhere">
          {Object.entries(claims).map(([name, value]) => (
            <div key={name} className="grid grid-cols-[2fr_3fr] gap-3 py-1.5">
              <dt className="text-muted">
                {name} {name === matchClaim && <Badge tone="accent">Matched on</Badge>}
              </dt>
              <dd>{shown(value)}</dd>
            </div>
          ))}
        </dl>
      )}
    </div>
  );
}
