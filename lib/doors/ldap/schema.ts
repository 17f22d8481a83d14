// Every attribute and class that is served, with the identifiers that their standards give them.

const SYNTAXES = {
  text: "EQUALITY caseIgnoreMatch ORDERING caseIgnoreOrderingMatch SUBSTR caseIgnoreSubstringsMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.15",
  number: "EQUALITY integerMatch ORDERING integerOrderingMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.27",
  dn: "EQUALITY distinguishedNameMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.12",
  oid: "EQUALITY objectIdentifierMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.38",
};

type Definition = { oid: string; syntax?: keyof typeof SYNTAXES; alias?: string; single?: true; operational?: true };

const ATTRIBUTES = {
  objectClass: { oid: "2.5.4.0", syntax: "oid" },
  distinguishedName: { oid: "2.5.4.49", syntax: "dn", single: true },
  dc: { oid: "0.9.2342.19200300.100.1.25", alias: "domainComponent", single: true },
  o: { oid: "2.5.4.10", alias: "organizationName" },
  ou: { oid: "2.5.4.11", alias: "organizationalUnitName" },
  uid: { oid: "0.9.2342.19200300.100.1.1", alias: "userid" },
  cn: { oid: "2.5.4.3", alias: "commonName" },
  sn: { oid: "2.5.4.4", alias: "surname" },
  givenName: { oid: "2.5.4.42", alias: "gn" },
  displayName: { oid: "2.16.840.1.113730.3.1.241", single: true },
  mail: { oid: "0.9.2342.19200300.100.1.3" },
  memberOf: { oid: "1.2.840.113556.1.2.102", syntax: "dn" },
  uidNumber: { oid: "1.3.6.1.1.1.1.0", syntax: "number", single: true },
  gidNumber: { oid: "1.3.6.1.1.1.1.1", syntax: "number", single: true },
  gecos: { oid: "1.3.6.1.1.1.1.2", single: true },
  homeDirectory: { oid: "1.3.6.1.1.1.1.3", single: true },
  loginShell: { oid: "1.3.6.1.1.1.1.4", single: true },
  sshPublicKey: { oid: "1.3.6.1.4.1.24552.500.1.1.1.13" },
  description: { oid: "2.5.4.13" },
  member: { oid: "2.5.4.31", syntax: "dn" },
  uniqueMember: { oid: "2.5.4.50", syntax: "dn" },
  memberUid: { oid: "1.3.6.1.1.1.1.12" },
  entryUUID: { oid: "1.3.6.1.1.16.4", single: true, operational: true },
  entryDN: { oid: "1.3.6.1.1.20", syntax: "dn", single: true, operational: true },
  subschemaSubentry: { oid: "2.5.18.10", syntax: "dn", single: true, operational: true },
  namingContexts: { oid: "1.3.6.1.4.1.1466.101.120.5", syntax: "dn", operational: true },
  supportedExtension: { oid: "1.3.6.1.4.1.1466.101.120.7", syntax: "oid", operational: true },
  supportedControl: { oid: "1.3.6.1.4.1.1466.101.120.13", syntax: "oid", operational: true },
  supportedLDAPVersion: { oid: "1.3.6.1.4.1.1466.101.120.15", syntax: "number", operational: true },
  attributeTypes: { oid: "2.5.21.5", operational: true },
  objectClasses: { oid: "2.5.21.6", operational: true },
} satisfies Record<string, Definition>;

export type AttributeName = keyof typeof ATTRIBUTES;
/** `key` is its name in lower case. */
export type LdapAttribute = Definition & { name: AttributeName; key: string };

export const LDAP_ATTRIBUTES = Object.entries(ATTRIBUTES).map(
  ([name, definition]): LdapAttribute => ({ ...definition, name: name as AttributeName, key: name.toLowerCase() }),
);

const BY_NAME = new Map(
  LDAP_ATTRIBUTES.flatMap((each) =>
    [each.key, each.oid, each.alias ?? each.key].map((name) => [name.toLowerCase(), each]),
  ),
);

export const attributeNamed = (name: string): LdapAttribute | undefined => BY_NAME.get(name.toLowerCase());

/** A group's classes are auxiliary but for one, and need no member, so that an empty group is valid. */
const CLASSES = [
  "2.5.6.0 NAME 'top' ABSTRACT MUST objectClass MAY distinguishedName",
  "0.9.2342.19200300.100.4.13 NAME 'domain' SUP top STRUCTURAL MUST dc",
  "2.5.6.4 NAME 'organization' SUP top STRUCTURAL MUST o",
  "2.5.6.5 NAME 'organizationalUnit' SUP top STRUCTURAL MUST ou",
  "2.5.6.6 NAME 'person' SUP top STRUCTURAL MUST ( sn $ cn )",
  "2.5.6.7 NAME 'organizationalPerson' SUP person STRUCTURAL",
  "2.16.840.1.113730.3.2.2 NAME 'inetOrgPerson' SUP organizationalPerson STRUCTURAL MAY ( uid $ displayName $ givenName $ mail $ memberOf )",
  "1.3.6.1.1.1.2.0 NAME 'posixAccount' SUP top AUXILIARY MUST ( cn $ uid $ uidNumber $ gidNumber $ homeDirectory ) MAY ( loginShell $ gecos )",
  "1.3.6.1.4.1.24552.500.1.1.2.0 NAME 'ldapPublicKey' SUP top AUXILIARY MAY ( sshPublicKey $ uid )",
  "2.5.6.9 NAME 'groupOfNames' SUP top STRUCTURAL MUST cn MAY ( member $ memberUid $ description )",
  "2.5.6.17 NAME 'groupOfUniqueNames' SUP top AUXILIARY MUST cn MAY ( uniqueMember $ description )",
  "1.3.6.1.1.1.2.2 NAME 'posixGroup' SUP top AUXILIARY MUST ( cn $ gidNumber ) MAY ( memberUid $ description )",
  "2.5.20.1 NAME 'subschema' AUXILIARY MAY ( attributeTypes $ objectClasses )",
];

export const SCHEMA_DN = "cn=Subschema";

export const PUBLISHED_SCHEMA = {
  objectClasses: CLASSES.map((definition) => `( ${definition} )`),
  attributeTypes: LDAP_ATTRIBUTES.map(({ name, alias, oid, syntax = "text", single, operational }) => {
    const names = alias ? `( '${name}' '${alias}' )` : `'${name}'`;
    return `( ${oid} NAME ${names} ${SYNTAXES[syntax]}${single ? " SINGLE-VALUE" : ""}${operational ? " NO-USER-MODIFICATION USAGE directoryOperation" : ""} )`;
  }),
};
