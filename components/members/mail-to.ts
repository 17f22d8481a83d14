export const mailTo = (addresses: string[], subject?: string): string =>
  `mailto:${addresses.map((address) => encodeURIComponent(address).replace("%40", "@")).join(",")}${subject ? `?subject=${encodeURIComponent(subject)}` : ""}`;
