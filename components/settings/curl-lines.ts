const FIND_TOP_FOLDERS =
  "wsLiteObjectType=WsRestFindStemsLiteRequest&stemQueryFilterType=FIND_BY_PARENT_STEM_NAME&parentStemName=:";

/** A harmless first call for each API that Muster answers. */
export function curlLines(address: string, token: string): { api: string; line: string }[] {
  const bearer = `-H "Authorization: Bearer ${token}"`;
  return [
    { api: "Muster: export", line: `curl ${bearer} "${address}/api/muster/v1/export?format=csv"` },
    {
      api: "Muster: preview an import",
      line: `curl ${bearer} --data-binary @roster.csv "${address}/api/muster/v1/imports?dryRun=true"`,
    },
    { api: "LabKey", line: `curl -H "apikey: ${token}" "${address}/labkey/login-whoami.api"` },
    { api: "Grouper", line: `curl ${bearer} "${address}/grouper-ws/servicesRest/v4_0_000/stems?${FIND_TOP_FOLDERS}"` },
    { api: "RSpace", line: `curl -H "apiKey: ${token}" "${address}/api/v1/userDetails/whoami"` },
    { api: "Oracle EPM", line: `curl -X POST ${bearer} "${address}/interop/rest/security/v1/groups/list"` },
    {
      api: "Genestack ODM",
      line: `curl -H "Genestack-API-Token: ${token}" "${address}/api/v1/scim/Groups?excludedAttributes=members"`,
    },
    { api: "SCIM", line: `curl ${bearer} "${address}/scim/v2/Me"` },
  ];
}
