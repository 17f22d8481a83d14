/** A harmless first call for each API that Muster answers. */
export function curlLines(address: string, token: string): { api: string; line: string }[] {
  const bearer = `-H "Authorization: Bearer ${token}"`;
  return [
    { api: "Muster: export", line: `curl ${bearer} "${address}/api/muster/v1/export?format=csv"` },
    {
      api: "Muster: preview an import",
      line: `curl ${bearer} --data-binary @roster.csv "${address}/api/muster/v1/imports?dryRun=true"`,
    },
  ];
}
