// Distinguished names, as directories write them (RFC 4514).

export type Rdn = { type: string; value: string };

export const unescapedInDn = (value: string): string =>
  value.replace(/((?:\\[0-9a-f]{2})+)|\\(.)/gi, (_, hex?: string, plain?: string) =>
    hex ? Buffer.from(hex.replaceAll("\\", ""), "hex").toString() : (plain ?? ""),
  );

/** The parts of a name, from the entry's own to the root's, with their types in lower case. */
export function partsOfDn(dn: string): Rdn[] {
  return [...dn.slice(0, 4000).matchAll(/(?:\\.|[^,\\])+/g)].map(([part]) => {
    const cut = part.indexOf("=");
    return {
      type: part.slice(0, Math.max(0, cut)).trim().toLowerCase(),
      value: unescapedInDn(part.slice(cut + 1).trim()),
    };
  });
}

/**
 * If the cell is a list of names, the first CN of each, and the rest of it in lower case. A name ends at a separator, or
 * where a CN follows its root.
 */
export function groupsInDns(cell: string): { name: string; place: string }[] | undefined {
  if (!/^CN=/i.test(cell)) return undefined;
  return cell
    .split(/(?<!\\)[;|\r\n]\s*|(?<=\b(?:DC|O)=[\w-]{1,63})[, ] ?(?=CN=)/i)
    .filter((dn) => dn.trim() !== "")
    .map((dn) => {
      const [own, ...above] = partsOfDn(dn);
      return { name: own?.value ?? "", place: above.map(({ value }) => value.toLowerCase()).join(", ") };
    });
}
