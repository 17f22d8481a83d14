// From a verified assertion's subject and attributes to an identity.
import type { Profile } from "@node-saml/node-saml";
import { z } from "zod";
import { domainOf, type Identity, type Refused, valuesOf } from "./identity";
import type { SamlProvider } from "./saml-provider";

/** Each attribute's short name, and then its others. */
const NAMES = [
  ["subject-id", "urn:oasis:names:tc:SAML:attribute:subject-id"],
  ["pairwise-id", "urn:oasis:names:tc:SAML:attribute:pairwise-id"],
  [
    "eppn",
    "eduPersonPrincipalName",
    "urn:oid:1.3.6.1.4.1.5923.1.1.1.6",
    "urn:mace:dir:attribute-def:eduPersonPrincipalName",
  ],
  ["eduPersonUniqueId", "urn:oid:1.3.6.1.4.1.5923.1.1.1.13"],
  ["mail", "urn:oid:0.9.2342.19200300.100.1.3", "urn:mace:dir:attribute-def:mail"],
  ["uid", "urn:oid:0.9.2342.19200300.100.1.1"],
  ["employeeNumber", "urn:oid:2.16.840.1.113730.3.1.3"],
  ["givenName", "urn:oid:2.5.4.42"],
  ["sn", "urn:oid:2.5.4.4"],
  ["displayName", "urn:oid:2.16.840.1.113730.3.1.241"],
] as const;

const SHORT = new Map<string, string>(
  NAMES.flatMap((names) => names.map((name) => [name.toLowerCase(), names[0]] as const)),
);
const shortName = (name: string): string => SHORT.get(name.toLowerCase()) ?? name;

const SCOPED = ["subject-id", "pairwise-id", "eppn", "eduPersonUniqueId"];
const PERSISTENT = "urn:oasis:names:tc:SAML:2.0:nameid-format:persistent";

const isScope = ({ scopes }: SamlProvider, domain: string): boolean =>
  scopes.some(({ scope, isPattern }) =>
    isPattern ? new RegExp(`^(?:${scope})$`, "i").test(domain) : scope.toLowerCase() === domain,
  );

/** A mailbox may be in a part of the provider's domain. */
const isWithinScope = (provider: SamlProvider, domain = ""): boolean =>
  domain.split(".").some((_, from, labels) => isScope(provider, labels.slice(from).join(".")));

export function identityOfAssertion(
  profile: Profile,
  provider: SamlProvider,
  matchAttribute?: string,
): Identity | Refused {
  const held = new Map<string, string[]>();
  for (const [name, value] of Object.entries(z.record(z.string(), z.unknown()).catch({}).parse(profile.attributes)))
    held.set(shortName(name), [...new Set([...(held.get(shortName(name)) ?? []), ...valuesOf(value)])]);
  const all = (name: string): string[] => held.get(name) ?? [];
  const claims = {
    ...Object.fromEntries(held),
    ...(profile.nameID && { [`NameID (${profile.nameIDFormat?.split(":").at(-1) ?? "unspecified"})`]: profile.nameID }),
  };

  for (const name of SCOPED) {
    const [value, another] = all(name);
    if (another) return { refused: "unreadable", detail: `${name} has more than one value.`, claims };
    const [, scope = ""] = /^[^@]+@([^@]+)$/.exec(value ?? "") ?? [];
    if (value && !isScope(provider, scope.toLowerCase())) return { refused: "scope", detail: `It is ${name}.`, claims };
  }
  // Each under its kind, so that one kind's value can never pass for another's.
  const scoped = (name: string): string[] => all(name).map((value) => `${name} ${value.toLowerCase()}`);
  const persistent =
    profile.nameIDFormat === PERSISTENT ? valuesOf(profile.nameID).map((value) => `NameID ${value}`) : [];
  const [subject] = [...scoped("subject-id"), ...persistent, ...scoped("eppn"), ...scoped("pairwise-id")];
  if (!subject) return { refused: "noSubject", claims };

  const claim = shortName(matchAttribute ?? "mail");
  const [[firstName], [lastName]] = [all("givenName"), all("sn")];
  return {
    issuer: provider.entityId,
    subject,
    claims,
    match: { claim, values: all(claim), named: !!matchAttribute },
    verified: all("mail").filter((address) => isWithinScope(provider, domainOf(address))),
    names: firstName || lastName ? { firstName, lastName } : { displayName: all("displayName")[0] },
    domains: [],
  };
}
